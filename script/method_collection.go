package script

import (
	"math/rand/v2"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
)

var (
	collectionMethods = table{} // of all that isCollection
	changeMethods     = table{} // of lists and sets
	listMethods       = table{}
	spanMethods       = table{}
)

func init() {
	defineCollectionReads()
	defineCollectionCopies()
	defineCollectionAlgebra()
	defineCollectionChanges()
	defineListChanges()
	defineCollectionClasses()
}

// onItems defines a method that works on the items of any collection, which it
// must not change.
func onItems(names, takes string, do func(c call, items []any) (any, error)) {
	on(collectionMethods, names, takes, func(c call, collection any) (any, error) {
		l, err := c.asList(collection)
		if err != nil {
			return nil, err
		}
		return do(c, l.items)
	})
}

func checkedAt(items []any, i int64) (any, error) {
	if i < 0 || i >= int64(len(items)) {
		return nil, errIndex(i, len(items))
	}
	return items[i], nil
}

func defineCollectionReads() {
	t := collectionMethods
	onItems("get", "i", func(c call, items []any) (any, error) { return checkedAt(items, c.int(0)) })
	onItems("first head last getFirst getLast", "", func(c call, items []any) (any, error) {
		switch {
		case len(items) == 0:
			return nil, errAs("NoSuchElementException", "an empty collection has no %s()", c.name)
		case c.name == "last" || c.name == "getLast":
			return items[len(items)-1], nil
		}
		return items[0], nil
	})
	on(t, "getAt", "a", func(c call, items any) (any, error) { return c.index(items, c.arg(0)) })
	on(t, "contains", "a", func(c call, items any) (any, error) { return c.contains(items, c.arg(0)) })
	on(t, "containsAll", "c", func(c call, items any) (any, error) {
		missing, err := c.filter(c.arg(0), false, c.memberOf(items))
		if err != nil {
			return nil, err
		}
		return c.unary("!", missing)
	})
	on(t, "indexOf", "a", func(c call, items any) (any, error) {
		i, err := c.indexOf(items, func(item any) (bool, error) { return c.equal(item, c.arg(0)) })
		return whole(i), err
	})
	on(t, "join", "s?", func(c call, items any) (any, error) { return c.join(items, c.str(0)) })
	getter(listMethods, "length", func(_ call, l *list) (any, error) { return whole(len(l.items)), nil }) // lists stand for arrays
	on(spanMethods, "step", "i", func(c call, s *span) (any, error) {
		if c.int(0) <= 0 {
			return nil, errAs("IllegalArgumentException", "step() takes a positive number, not %d", c.int(0))
		}
		positions := &span{step: c.int(0), size: min(s.size, (s.size-1)/c.int(0)+1), long: true}
		return c.mapItems(positions, func(i any) (any, error) { return s.at(i.(int64)), nil })
	})
}

func (r *run) memberOf(collection any) func(item any) (bool, error) {
	return func(item any) (bool, error) { return r.contains(collection, item) }
}

// copyOf returns a new list of items.
func (r *run) copyOf(items []any) (*list, error) {
	if err := r.reserveEach(int64(len(items)), slotSize); err != nil {
		return nil, err
	}
	return &list{items: slices.Clone(items), stamp: r.stamp}, nil
}

func defineCollectionCopies() {
	t := collectionMethods
	on(t, "toArray", "", func(c call, items any) (any, error) { return c.toArray(items) })
	on(t, "toList asList", "", func(c call, items any) (any, error) { return c.toList(items) })
	on(t, "toSet", "", func(c call, items any) (any, error) { return c.toSet(items) })
	on(t, "clone asImmutable asUnmodifiable", "", func(c call, items any) (any, error) { return c.union(items, nil) })
	onItems("reverse reversed", "", func(c call, items []any) (any, error) {
		reversed, err := c.copyOf(items)
		if err == nil {
			slices.Reverse(reversed.items)
		}
		return reversed, err
	})
	onItems("tail", "", func(c call, items []any) (any, error) { return c.copyOf(items[min(1, len(items)):]) })
	onItems("init", "", func(c call, items []any) (any, error) { return c.copyOf(items[:max(len(items)-1, 0)]) })
	onItems("takeRight", "i", func(c call, items []any) (any, error) {
		return c.copyOf(items[len(items)-int(min(max(c.int(0), 0), int64(len(items)))):])
	})
	onItems("dropRight", "i", func(c call, items []any) (any, error) {
		return c.copyOf(items[:len(items)-int(min(max(c.int(0), 0), int64(len(items))))])
	})
	onItems("subList", "ii", func(c call, items []any) (any, error) {
		if c.int(0) < 0 || c.int(0) > c.int(1) || c.int(1) > int64(len(items)) {
			return nil, errAs("IndexOutOfBoundsException", "subList(%d, %d) is out of range for a size of %d", c.int(0), c.int(1), len(items))
		}
		return c.copyOf(items[c.int(0):c.int(1)])
	})
	onItems("collate", "i", func(c call, items []any) (any, error) {
		if c.int(0) <= 0 {
			return nil, errAs("IllegalArgumentException", "collate() takes a positive size, not %d", c.int(0))
		}
		chunks := c.newList()
		for chunk := range slices.Chunk(items, int(min(c.int(0), int64(len(items)+1)))) {
			if err := c.push(chunks, c.listOf(slices.Clone(chunk)...)); err != nil {
				return nil, err
			}
		}
		return chunks, nil
	})
	on(t, "withIndex", "", func(c call, items any) (any, error) {
		i := -1
		return c.mapItems(items, func(item any) (any, error) { i++; return c.listOf(item, whole(i)), nil })
	})
	on(t, "flatten", "", func(c call, items any) (any, error) {
		flat := c.emptyLike(items)
		return flat, c.flatten(flat, items)
	})
	on(t, "unique toUnique", "b?f?", func(c call, items any) (any, error) {
		seen := c.newSet()
		unique, err := c.filter(items, true, func(item any) (bool, error) {
			key, err := c.project(item)
			if err != nil {
				return false, err
			}
			return c.add(seen, key)
		})
		if l, ok := items.(*list); ok && err == nil && c.name == "unique" && c.arg(0) != false {
			return c.replaceItems(l, unique), nil
		}
		return unique, err
	})
}

func (r *run) flatten(into, items any) error {
	if err := r.descend(); err != nil {
		return err
	}
	defer func() { r.depth-- }()
	return r.each(items, func(item any) error {
		if isCollection(item) {
			return r.flatten(into, item)
		}
		return r.collect(into, item)
	})
}

// union returns a new collection or map, like the first, with the items of both.
func (r *run) union(first, second any) (any, error) {
	both := r.emptyLike(first)
	add := func(item any) error { return r.collect(both, item) }
	if err := r.each(first, add); err != nil {
		return nil, err
	}
	return both, r.each(second, add)
}

// operand is the right side of + or -, where a single item stands for a list.
func (c call) operand() (any, error) {
	switch arg := c.arg(0).(type) {
	case *list, *set, *span:
		return arg, nil
	default:
		if isCollection(arg) {
			return c.toList(arg)
		}
		return c.listOf(arg), nil
	}
}

func defineCollectionAlgebra() {
	on(collectionMethods, "plus minus intersect", "a", func(c call, items any) (any, error) {
		operand, err := c.operand()
		switch {
		case err != nil:
			return nil, err
		case c.name == "plus":
			return c.union(items, operand)
		}
		return c.filter(items, c.name == "intersect", c.memberOf(operand))
	})
	onItems("multiply", "i", func(c call, items []any) (any, error) {
		if err := c.reserveEach(c.int(0), slotSize*int64(len(items))); err != nil {
			return nil, err
		}
		return c.listOf(slices.Repeat(items, int(max(c.int(0), 0)))...), nil
	})
}

// replaceItems gives a container the contents of a new one of its kind.
func (r *run) replaceItems(container, with any) any {
	r.changing(container)
	switch c := container.(type) {
	case *list:
		c.items = with.(*list).items
	case *set:
		c.members = with.(*set).members
	case *dict:
		c.pairs = with.(*dict).pairs
	}
	return container
}

// resized runs change, and reports whether the container's size is another after it.
func (r *run) resized(container any, change func() error) (any, error) {
	before, _ := r.size(container)
	err := change()
	after, _ := r.size(container)
	return before != after, err
}

func (r *run) retain(container any, wanted bool, passes func(item any) (bool, error)) (any, error) {
	return r.resized(container, func() error {
		kept, err := r.filter(container, wanted, func(item any) (bool, error) {
			passed, err := passes(item)
			if passed != wanted && err == nil && viewed(container) != nil {
				err = r.removeFromViewed(container, item)
			}
			return passed, err
		})
		if err == nil {
			r.replaceItems(container, kept)
		}
		return err
	})
}

func defineCollectionChanges() {
	t := changeMethods
	on(t, "add addLast offer", "a", func(c call, items any) (any, error) { return c.add(items, c.arg(0)) })
	on(t, "leftShift", "a", func(c call, items any) (any, error) {
		_, err := c.add(items, c.arg(0))
		return items, err
	})
	on(t, "addAll", "c", func(c call, items any) (any, error) {
		return c.resized(items, func() error { return c.addAll(items, c.arg(0)) })
	})
	on(t, "removeAll retainAll", "c", func(c call, items any) (any, error) {
		operand, err := c.operand()
		if err != nil {
			return nil, err
		}
		return c.retain(items, c.name == "retainAll", c.memberOf(operand))
	})
	on(t, "remove removeElement", "a", func(c call, items any) (any, error) {
		found := false
		return c.retain(items, false, func(item any) (first bool, err error) {
			if !found {
				first, err = c.equal(item, c.arg(0))
				found = first
			}
			return first, err
		})
	})
	for _, t := range []table{changeMethods, mapChangeMethods} {
		on(t, "clear", "", func(c call, items any) (any, error) {
			if d := viewed(items); d != nil {
				c.replaceItems(d, c.newDict())
			}
			c.replaceItems(items, c.emptyLike(items))
			return nil, nil
		})
		on(t, "removeAll removeIf retainAll", "f", func(c call, items any) (any, error) {
			return c.retain(items, c.name == "retainAll", c.passes)
		})
	}
}

func defineListChanges() {
	t := listMethods
	insert := func(c call, l *list, i int64, item any) (any, error) {
		if i < 0 || i > int64(len(l.items)) {
			return nil, errIndex(i, len(l.items))
		}
		c.changing(l)
		l.items = slices.Insert(l.items, int(i), item)
		return nil, c.reserve(slotSize)
	}
	remove := func(c call, l *list, i int64) (any, error) {
		item, err := checkedAt(l.items, i)
		if err == nil {
			c.changing(l)
			l.items = slices.Delete(l.items, int(i), int(i)+1)
		}
		return item, err
	}
	on(t, "add", "ia", func(c call, l *list) (any, error) { return insert(c, l, c.int(0), c.arg(1)) })
	on(t, "push addFirst", "a", func(c call, l *list) (any, error) { return insert(c, l, 0, c.arg(0)) })
	on(t, "remove removeAt", "i", func(c call, l *list) (any, error) {
		if l.view != nil && c.name == "remove" { // a map's values have no positions
			return c.invoke(l, "removeElement", c.args)
		}
		return remove(c, l, c.int(0))
	})
	on(t, "pop removeFirst", "", func(c call, l *list) (any, error) { return remove(c, l, 0) })
	on(t, "removeLast", "", func(c call, l *list) (any, error) { return remove(c, l, int64(len(l.items)-1)) })
	on(t, "putAt", "ia", func(c call, l *list) (any, error) { return nil, c.setIndex(l, c.arg(0), c.arg(1)) })
	on(t, "set", "ia", func(c call, l *list) (any, error) {
		old, err := checkedAt(l.items, c.int(0))
		if err != nil {
			return nil, err
		}
		return old, c.setIndex(l, c.arg(0), c.arg(1))
	})
	on(t, "shuffle", "", func(c call, l *list) (any, error) {
		c.changing(l)
		rand.Shuffle(len(l.items), func(i, j int) { l.items[i], l.items[j] = l.items[j], l.items[i] })
		return nil, nil
	})
}

func defineCollectionClasses() {
	defineClasses("java.util.", "ArrayList LinkedList HashSet LinkedHashSet")
	for _, takes := range []string{"c", "i?"} { // a capacity means nothing here
		contents := func(c call) any {
			if takes == "c" {
				return c.arg(0)
			}
			return nil
		}
		constructors.static("ArrayList LinkedList", takes, func(c call) (any, error) { return c.toList(contents(c)) })
		constructors.static("HashSet LinkedHashSet", takes, func(c call) (any, error) { return c.toSet(contents(c)) })
	}
	constructors.static("BulkSet", "", func(call) (any, error) { return value.NewBulkSet(), nil })
	listOf := func(c call) (any, error) { return c.listOf(c.rest(0)...), nil }
	defineClass("java.util.List").static("of", "a*", listOf)
	defineClass("java.util.Set").static("of", "a*", func(c call) (any, error) { return c.toSet(c.listOf(c.rest(0)...)) })
	defineClass("java.util.Arrays").static("asList", "a*", listOf)
	collections := defineClass("java.util.Collections")
	collections.static("emptyList singletonList", "a?", func(c call) (any, error) { return c.listOf(c.args...), nil })
	collections.static("emptySet singleton", "a?", func(c call) (any, error) { return c.toSet(c.listOf(c.args...)) })
	collections.static("sort shuffle min max", "cf?", func(c call) (any, error) { return c.invoke(c.arg(0), c.name, c.args[1:]) })
	collections.static("reverse", "c", func(c call) (any, error) {
		l, ok := c.arg(0).(*list)
		if !ok {
			return nil, errEvaluation("Collections.reverse() takes a List, not %s", aType(c.arg(0)))
		}
		c.changing(l)
		slices.Reverse(l.items)
		return nil, nil
	})
}
