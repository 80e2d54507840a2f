package value

import "iter"

// Path is the objects that a traverser has passed, each with its step labels.
type Path struct {
	Labels  [][]string
	Objects []any
}

func (p *Path) labelsAt(i int) []string {
	if i < len(p.Labels) {
		return p.Labels[i]
	}
	return nil
}

func (p *Path) String() string { return String(p) }

// Tree is paths merged by their common beginnings: a map, in the order of
// arrival, from each object to the tree of what followed it. It equals and
// orders as that map does. The zero Tree is empty.
type Tree struct {
	branches Map
}

// NewTree returns an empty tree.
func NewTree() *Tree { return &Tree{} }

// Child returns the subtree under key, which it adds if need be.
func (t *Tree) Child(key any) *Tree {
	slot := t.branches.slot(key)
	if *slot == nil {
		*slot = NewTree()
	}
	return (*slot).(*Tree)
}

// Get returns the subtree under key, if there is one.
func (t *Tree) Get(key any) (*Tree, bool) {
	child, _ := t.branches.Get(key)
	subtree, ok := child.(*Tree)
	return subtree, ok
}

// Set puts a subtree, which must not be nil, under key.
func (t *Tree) Set(key any, child *Tree) { t.branches.Set(key, child) }

// Merge adds every path of other.
func (t *Tree) Merge(other *Tree) {
	for key, child := range other.All() {
		t.Child(key).Merge(child)
	}
}

// Len returns the number of keys at the top.
func (t *Tree) Len() int { return t.branches.Len() }

// Keys returns the keys at the top. The caller must not change the slice.
func (t *Tree) Keys() []any { return t.branches.Keys() }

// All yields each key at the top with its subtree.
func (t *Tree) All() iter.Seq2[any, *Tree] {
	return func(yield func(any, *Tree) bool) {
		for key, child := range t.branches.All() {
			if !yield(key, child.(*Tree)) {
				return
			}
		}
	}
}

// Map views the tree as a map of subtrees, which the caller must not change.
func (t *Tree) Map() *Map { return &t.branches }

func (t *Tree) String() string { return String(t) }

// Items returns the members of a list, set, bulk set (expanded) or path. The
// caller must not change the slice.
func Items(v any) ([]any, bool) {
	switch v := v.(type) {
	case []any:
		return v, true
	case *Set:
		return v.Items(), true
	case *BulkSet:
		return v.Expand(), true
	case *Path:
		return v.Objects, true
	}
	return nil, false
}

// AsMap returns a map as it is, and a tree as the map of its subtrees.
func AsMap(v any) (*Map, bool) {
	switch v := v.(type) {
	case *Map:
		return v, true
	case *Tree:
		return v.Map(), true
	}
	return nil, false
}
