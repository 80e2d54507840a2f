package datagraph

import (
	"slices"
)

// Names is a set of labels, or a set of keys, that remembers their numbers
// for as long as the catalog stays the same. A nil *Names stands for all.
type Names struct {
	names []string
}

// NewNames returns the set of the names, or nil, for all, if there are none.
func NewNames(names ...string) *Names {
	if len(names) == 0 {
		return nil
	}
	return &Names{names: names}
}

// NoNames returns the set that matches nothing.
func NoNames() *Names { return &Names{} }

// Has reports whether the name is in the set.
func (n *Names) Has(name string) bool { return n == nil || slices.Contains(n.names, name) }

// List returns the names, which must not be changed.
func (n *Names) List() []string {
	if n == nil {
		return nil
	}
	return n.names
}
