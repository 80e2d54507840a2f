package script

import (
	"math"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
)

// list is a script's list. Unlike Gremlin's, it changes and has an identity.
type list struct {
	items []any
	// array marks what would be a Java array, which can stand for variable arguments.
	array bool
	// view is the map whose values or entries these are, if any.
	view  *dict
	stamp stamp
	mark  mark
}

// set is a script's set. Its members are frozen.
type set struct {
	members *value.Set
	// view is the map whose keys these are, if any.
	view  *dict
	stamp stamp
	mark  mark
}

// dict is a script's map. Its keys are frozen, and its values are not.
type dict struct {
	pairs *value.Map
	// fallback, from withDefault, makes the value of a key that is missing.
	fallback *closure
	stamp    stamp
	mark     mark
}

// entry is one key of a map with its value.
type entry struct {
	key, value any
	mark       mark
}

// span is a range of whole numbers, which takes no room.
type span struct {
	first, end int64 // as written
	step, size int64
	open       bool // end is left out
	long       bool // its numbers are Longs and not Integers
}

func newSpan(first, end int64, open, long bool) (*span, error) {
	s := &span{first: first, end: end, step: 1, size: end - first, open: open, long: long}
	if end < first {
		s.step, s.size = -1, first-end
	}
	if s.size < 0 || s.size == math.MaxInt64 && !open {
		return nil, errEvaluation("the range %d..%d has more numbers than a Long can count", first, end)
	}
	if !open {
		s.size++
	}
	return s, nil
}

func (s *span) at(i int64) any {
	if s.long {
		return s.first + i*s.step
	}
	return int32(s.first + i*s.step)
}

func (l *list) count(c *census) {
	if c.first(&l.mark) {
		if c.add(l.items...); l.view != nil {
			c.add(l.view)
		}
	}
}

func (s *set) count(c *census) {
	if c.first(&s.mark) {
		if c.add(s.members); s.view != nil {
			c.add(s.view)
		}
	}
}

func (d *dict) count(c *census) {
	if c.first(&d.mark) {
		c.bytes += slotSize * int64(d.pairs.Len())
		c.add(d.pairs.Keys()...)
		c.add(d.pairs.Values()...)
		if d.fallback != nil {
			c.add(d.fallback)
		}
	}
}

func (e *entry) count(c *census) {
	if c.first(&e.mark) {
		c.add(e.key, e.value)
	}
}

// listOf takes over items.
func (r *run) listOf(items ...any) *list {
	r.note(objectSize + slotSize*int64(len(items)))
	return &list{items: items, stamp: r.stamp}
}

// newList, newSet and newDict return a container to fill, which counts against
// the budget even while no variable holds it.
func (r *run) newList() *list {
	l := r.listOf()
	r.keep(l)
	return l
}

func (r *run) newSet() *set {
	s := &set{members: value.NewSet(), stamp: r.stamp}
	r.note(2 * objectSize)
	r.keep(s)
	return s
}

func (r *run) newDict() *dict {
	d := &dict{pairs: value.NewMap(), stamp: r.stamp}
	r.note(2 * objectSize)
	r.keep(d)
	return d
}

// changing must be called before a container is changed.
func (r *run) changing(container any) {
	r.changes++
	switch c := container.(type) {
	case *list:
		if r.firstChange(&c.stamp) {
			old := slices.Clone(c.items)
			r.onFailure(func() { c.items = old })
		}
	case *set:
		if r.firstChange(&c.stamp) {
			old := c.members.Clone()
			r.onFailure(func() { c.members = old })
		}
	case *dict:
		if r.firstChange(&c.stamp) {
			old := c.pairs.Clone()
			r.onFailure(func() { c.pairs = old })
		}
	}
}

// add appends to a list or adds to a set, and reports whether that changed it.
func (r *run) add(collection, item any) (bool, error) {
	r.changing(collection)
	switch c := collection.(type) {
	case *list:
		return true, r.push(c, item)
	case *set:
		member, err := r.key(item)
		return err == nil && c.members.Add(member), err
	}
	return false, errEvaluation("%s cannot be added to; use a list or a set", aType(collection))
}

func (r *run) addAll(collection, items any) error {
	if items == collection {
		copied, err := r.toList(items)
		if err != nil {
			return err
		}
		items = copied
	}
	return r.each(items, func(item any) error {
		_, err := r.add(collection, item)
		return err
	})
}

// push appends to a list that is new, or that changing has been told of.
func (r *run) push(l *list, item any) error {
	l.items = append(l.items, item)
	if text, ok := item.(string); ok {
		r.note(int64(len(text)))
	}
	return r.reserve(slotSize)
}

// key freezes what is to be kept as a map's key or a set's member.
func (r *run) key(v any) (any, error) {
	frozen, w, err := r.freezeAs(plainValue, v)
	if err != nil {
		return nil, err
	}
	return frozen, r.reserve(pairSize + w.bytes)
}

func (r *run) put(d *dict, key, v any) error {
	key, err := r.key(key)
	if err == nil {
		r.changing(d)
		d.pairs.Set(key, v)
	}
	return err
}

func (r *run) lookUp(d *dict, key any) (v any, found bool, err error) {
	if key, err = r.freeze(key); err != nil {
		return nil, false, err
	}
	v, found = d.pairs.Get(key)
	return v, found, nil
}

// get is m[key], which heeds withDefault.
func (r *run) get(d *dict, key any) (any, error) {
	v, found, err := r.lookUp(d, key)
	if found || err != nil || d.fallback == nil {
		return v, err
	}
	if v, err = r.apply(d.fallback, key); err != nil {
		return nil, err
	}
	return v, r.put(d, key, v)
}

// toList returns a new list of what each would visit.
func (r *run) toList(v any) (*list, error) {
	items := r.newList()
	return items, r.each(v, func(item any) error { return r.push(items, item) })
}

// asList is toList that does not copy a list.
func (r *run) asList(v any) (*list, error) {
	if l, ok := v.(*list); ok {
		return l, nil
	}
	return r.toList(v)
}

func (r *run) toArray(v any) (*list, error) {
	items, err := r.toList(v)
	items.array = true
	return items, err
}

// spreadArray replaces an array that is the last argument by its items.
func spreadArray(args []any) (_ []any, spread bool) {
	if last := len(args) - 1; last >= 0 {
		if l, ok := args[last].(*list); ok && l.array {
			return slices.Concat(args[:last], l.items), true
		}
	}
	return args, false
}

func (r *run) toSet(v any) (*set, error) {
	members := r.newSet()
	return members, r.addAll(members, v)
}

// emptyLike returns a container for some of v's items.
func (r *run) emptyLike(v any) any {
	switch v.(type) {
	case *set:
		return r.newSet()
	case *dict:
		return r.newDict()
	}
	return r.newList()
}

// collect adds an item to what emptyLike made.
func (r *run) collect(into, item any) error {
	d, isMap := into.(*dict)
	if !isMap {
		_, err := r.add(into, item)
		return err
	}
	switch item := item.(type) {
	case *entry:
		return r.put(d, item.key, item.value)
	case *dict:
		return r.each(item, func(e any) error { return r.collect(d, e) })
	case *list:
		if len(item.items) == 2 {
			return r.put(d, item.items[0], item.items[1])
		}
	}
	return errEvaluation("a map takes a map, an entry or a [key, value] pair, but was given %s", aType(item))
}

// whole returns n as Java's int, if it fits.
func whole[N int | int64](n N) any {
	if int64(n) == int64(int32(n)) {
		return int32(n)
	}
	return int64(n)
}
