package script

import (
	"cmp"
	"slices"
)

// itemMethods are Groovy's methods for anything that has items: collections,
// iterators, traversals, and maps, whose items are their entries.
var itemMethods = table{}

func init() {
	defineVisits()
	defineSearches()
	defineGroups()
	defineReductions()
	defineSelections()
	definePositions()
}

// visit calls the call's closure for each item.
func (c call) visit(items any) error {
	return c.each(items, func(item any) error {
		_, err := c.apply(c.closure(), item)
		return err
	})
}

// project gives the closure's result for an item, or without a closure the item.
func (c call) project(item any) (any, error) {
	if f := c.closure(); f != nil {
		return c.apply(f, item)
	}
	return item, nil
}

func (c call) passes(item any) (bool, error) {
	v, err := c.project(item)
	if err != nil {
		return false, err
	}
	return c.truth(v)
}

// eachProjected visits each item together with its projection.
func (c call) eachProjected(items any, visit func(item, projected any) error) error {
	return c.each(items, func(item any) error {
		defer c.dropKept(len(c.kept))
		projected, err := c.project(item)
		if err != nil {
			return err
		}
		return visit(item, projected)
	})
}

// filter returns the items for which passes gives the wanted answer.
func (r *run) filter(items any, wanted bool, passes func(item any) (bool, error)) (any, error) {
	kept := r.emptyLike(items)
	return kept, r.each(items, func(item any) error {
		if passed, err := passes(item); passed != wanted || err != nil {
			return err
		}
		return r.collect(kept, item)
	})
}

func defineVisits() {
	t := itemMethods
	on(t, "each forEach forEachRemaining", "f", func(c call, items any) (any, error) { return items, c.visit(items) })
	on(t, "eachWithIndex", "f", func(c call, items any) (any, error) {
		i := -1
		return items, c.each(items, func(item any) (err error) {
			i++
			if e, ok := item.(*entry); ok && c.closure().arity() == 3 {
				_, err = c.apply(c.closure(), e.key, e.value, whole(i))
			} else {
				_, err = c.apply(c.closure(), item, whole(i))
			}
			return err
		})
	})
	on(t, "collect", "f?", func(c call, items any) (any, error) { return c.mapItems(items, c.project) })
	on(t, "collectMany", "f", func(c call, items any) (any, error) {
		all := c.newList()
		return all, c.eachProjected(items, func(_, some any) error { return c.addAll(all, some) })
	})
	on(t, "collectEntries", "f?", func(c call, items any) (any, error) {
		d := c.newDict()
		return d, c.eachProjected(items, func(_, pair any) error { return c.collect(d, pair) })
	})
	on(t, "iterator", "", func(c call, items any) (any, error) {
		l, err := c.toList(items)
		return c.cursorOver(l), err
	})
	on(t, "size", "", func(c call, items any) (any, error) {
		size, err := c.size(items)
		return whole(size), err
	})
	getter(t, "isEmpty", func(c call, items any) (any, error) {
		size, err := c.size(items)
		return size == 0, err
	})
	on(t, "take drop", "i", func(c call, items any) (any, error) {
		kept, seen := c.emptyLike(items), int64(0)
		if c.name == "take" && c.int(0) <= 0 {
			return kept, nil
		}
		return kept, c.each(items, func(item any) error {
			if seen++; c.name == "drop" && seen <= c.int(0) {
				return nil
			}
			if err := c.collect(kept, item); err != nil || c.name == "drop" || seen < c.int(0) {
				return err
			}
			return errEnough
		})
	})
}

func defineSearches() {
	t := itemMethods
	on(t, "findAll grep", "f?", func(c call, items any) (any, error) { return c.filter(items, true, c.passes) })
	on(t, "find", "f?", func(c call, items any) (found any, err error) {
		i, err := c.indexOf(items, func(item any) (bool, error) {
			found = item
			return c.passes(item)
		})
		if i < 0 {
			return nil, err
		}
		return found, err
	})
	on(t, "findIndexOf", "f", func(c call, items any) (any, error) {
		i, err := c.indexOf(items, c.passes)
		return whole(i), err
	})
	on(t, "any", "f?", func(c call, items any) (any, error) {
		i, err := c.indexOf(items, c.passes)
		return i >= 0, err
	})
	on(t, "every", "f?", func(c call, items any) (any, error) {
		i, err := c.indexOf(items, func(item any) (bool, error) {
			passed, err := c.passes(item)
			return !passed, err
		})
		return i < 0, err
	})
	on(t, "count", "a", func(c call, items any) (any, error) {
		passes, count := c.passes, 0
		if c.closure() == nil {
			passes = func(item any) (bool, error) { return c.equal(item, c.arg(0)) }
		}
		err := c.each(items, func(item any) error {
			passed, err := passes(item)
			if passed {
				count++
			}
			return err
		})
		return whole(count), err
	})
}

func defineGroups() {
	on(itemMethods, "groupBy", "f", func(c call, items any) (any, error) {
		groups := c.newDict()
		return groups, c.eachProjected(items, func(item, key any) error {
			group, found, err := c.lookUp(groups, key)
			if !found && err == nil {
				group = c.emptyLike(items)
				err = c.put(groups, key, group)
			}
			if err != nil {
				return err
			}
			return c.collect(group, item)
		})
	})
	on(itemMethods, "countBy", "f", func(c call, items any) (any, error) {
		counts := c.newDict()
		return counts, c.eachProjected(items, func(_, key any) error {
			count, _, err := c.lookUp(counts, key)
			if err != nil {
				return err
			}
			n, _ := count.(int32)
			return c.put(counts, key, n+1)
		})
	})
	on(itemMethods, "sort toSorted", "b?f?", func(c call, items any) (any, error) {
		sorted, err := c.sorted(items)
		if err != nil {
			return nil, err
		}
		if l, ok := items.(*list); ok && c.name == "sort" && c.arg(0) != false {
			return c.replaceItems(l, sorted), nil
		}
		if _, ok := items.(*dict); ok {
			return c.toDict(sorted)
		}
		return sorted, nil
	})
}

func defineReductions() {
	t := itemMethods
	on(t, "inject", "f", func(c call, items any) (any, error) { return c.reduce(items, nil, c.combine) })
	on(t, "inject", "af", func(c call, items any) (any, error) { return c.reduce(items, c.args[:1], c.combine) })
	sum := func(c call, items any, start []any) (any, error) {
		terms, err := c.mapItems(items, c.project)
		if err != nil {
			return nil, err
		}
		return c.reduce(terms, start, func(total, term any) (any, error) { return c.binary(total, "+", term) })
	}
	on(t, "sum", "f?", func(c call, items any) (any, error) { return sum(c, items, nil) })
	on(t, "sum", "af?", func(c call, items any) (any, error) { return sum(c, items, c.args[:1]) })
	on(t, "average", "f?", func(c call, items any) (any, error) {
		all, err := c.toList(items)
		if err != nil || len(all.items) == 0 {
			return nil, err
		}
		total, err := sum(c, all, nil)
		if err != nil {
			return nil, err
		}
		return c.binary(total, "/", whole(len(all.items)))
	})
	on(t, "min max", "f?", func(c call, items any) (any, error) {
		return c.reduce(items, nil, func(best, item any) (any, error) {
			order, err := c.compareItems(item, best)
			if order != 0 && order < 0 == (c.name == "min") {
				return item, err
			}
			return best, err
		})
	})
}

func (c call) combine(total, item any) (any, error) {
	if e, ok := item.(*entry); ok && c.closure().arity() == 3 {
		return c.apply(c.closure(), total, e.key, e.value)
	}
	return c.apply(c.closure(), total, item)
}

// reduce starts from start's one value, or without that from the first item.
func (r *run) reduce(items any, start []any, combine func(total, item any) (any, error)) (any, error) {
	total := r.newList()
	total.items = append(total.items, start...)
	err := r.each(items, func(item any) (err error) {
		defer r.dropKept(len(r.kept))
		if len(total.items) == 0 {
			return r.push(total, item)
		}
		total.items[0], err = combine(total.items[0], item)
		return err
	})
	if err != nil || len(total.items) == 0 {
		return nil, err
	}
	return total.items[0], nil
}

// comparator returns the call's closure if it takes two items.
func (c call) comparator() *closure {
	if f := c.closure(); f != nil && f.arity() == 2 {
		return f
	}
	return nil
}

// compareItems orders by the comparator, or else by the items' projections.
func (c call) compareItems(a, b any) (int, error) {
	if f := c.comparator(); f != nil {
		answer, err := c.apply(f, a, b)
		if err != nil {
			return 0, err
		}
		return c.order(answer, int32(0))
	}
	a, err := c.project(a)
	if err == nil {
		b, err = c.project(b)
	}
	if err != nil {
		return 0, err
	}
	return c.order(a, b)
}

// sorted returns a new list. It projects each item once, and entries by default
// to their keys.
func (c call) sorted(items any) (*list, error) {
	all, err := c.toList(items)
	if err != nil {
		return nil, err
	}
	keys, compare := all, c.compareItems
	if c.comparator() == nil {
		compare = c.order
		keys, err = c.mapItems(all, func(item any) (any, error) {
			if e, ok := item.(*entry); ok && c.closure() == nil {
				return e.key, nil
			}
			return c.project(item)
		})
	}
	positions := make([]int, len(keys.items))
	for i := range positions {
		positions[i] = i
	}
	slices.SortFunc(positions, func(i, j int) (order int) {
		if err == nil {
			err = c.tick()
		}
		if err == nil {
			order, err = compare(keys.items[i], keys.items[j])
		}
		return cmp.Or(order, i-j)
	})
	sorted := make([]any, len(positions))
	for i, from := range positions {
		sorted[i] = all.items[from]
	}
	all.items = sorted
	return all, err
}
