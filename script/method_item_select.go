package script

import "slices"

// defineSelections adds the methods that part items by a closure.
func defineSelections() {
	t := itemMethods
	on(t, "findResults", "f", func(c call, items any) (any, error) {
		results := c.newList()
		return results, c.eachProjected(items, func(_, result any) error {
			if result == nil {
				return nil
			}
			return c.push(results, result)
		})
	})
	on(t, "findResult", "f", func(c call, items any) (found any, err error) {
		err = c.eachProjected(items, func(_, result any) error {
			if found = result; found != nil {
				return errEnough
			}
			return nil
		})
		return found, err
	})
	on(t, "takeWhile", "f", func(c call, items any) (any, error) {
		return c.filter(items, true, func(item any) (bool, error) {
			passed, err := c.passes(item)
			if !passed && err == nil {
				err = errEnough
			}
			return passed, err
		})
	})
	on(t, "dropWhile", "f", func(c call, items any) (any, error) {
		dropping := true
		return c.filter(items, false, func(item any) (_ bool, err error) {
			if dropping {
				dropping, err = c.passes(item)
			}
			return dropping, err
		})
	})
	on(collectionMethods, "split", "f", func(c call, items any) (any, error) {
		passing, failing := c.emptyLike(items), c.emptyLike(items)
		return c.listOf(passing, failing), c.each(items, func(item any) error {
			switch passed, err := c.passes(item); {
			case err != nil:
				return err
			case passed:
				return c.collect(passing, item)
			}
			return c.collect(failing, item)
		})
	})
	on(collectionMethods, "disjoint", "c", func(c call, items any) (any, error) {
		other, err := c.operand()
		if err != nil {
			return nil, err
		}
		i, err := c.indexOf(items, c.memberOf(other))
		return i < 0, err
	})
}

// definePositions adds the methods that go by an item's place.
func definePositions() {
	onItems("reverseEach", "f", func(c call, items []any) (any, error) {
		reversed, err := c.copyOf(items)
		if err != nil {
			return nil, err
		}
		c.keep(reversed)
		slices.Reverse(reversed.items)
		return c.self, c.visit(reversed)
	})
	onItems("lastIndexOf", "a", func(c call, items []any) (any, error) {
		for i, item := range slices.Backward(items) {
			if equal, err := c.equal(item, c.arg(0)); equal || err != nil {
				return whole(i), err
			}
		}
		return whole(-1), nil
	})
	on(collectionMethods, "indexed", "", func(c call, items any) (any, error) {
		indexed := c.newDict()
		return indexed, c.each(items, func(item any) error { return c.put(indexed, whole(indexed.pairs.Len()), item) })
	})
	on(collectionMethods, "transpose", "", func(c call, items any) (any, error) {
		rows, err := c.mapItems(items, func(row any) (any, error) { return c.asList(row) })
		if err != nil || len(rows.items) == 0 {
			return rows, err
		}
		width := len(rows.items[0].(*list).items)
		for _, row := range rows.items {
			width = min(width, len(row.(*list).items))
		}
		return c.mapItems(&span{step: 1, size: int64(width), long: true}, func(i any) (any, error) {
			return c.mapItems(rows, func(row any) (any, error) { return row.(*list).items[i.(int64)], nil })
		})
	})
}
