package script

import "github.com/trellis/trellis/datagraph/value"

var (
	mapMethods       = table{} // of maps and trees
	mapChangeMethods = table{}
	entryMethods     = table{}
)

func init() {
	defineMapReads()
	defineMapChanges()
	field(entryMethods, "getKey", func(e *entry) any { return e.key })
	field(entryMethods, "getValue", func(e *entry) any { return e.value })

	defineClasses("java.util.", "HashMap LinkedHashMap Map$Entry")
	constructors.static("HashMap LinkedHashMap", "m", func(c call) (any, error) { return c.toDict(c.arg(0)) })
	constructors.static("HashMap LinkedHashMap", "i?", func(c call) (any, error) { return c.newDict(), nil })
	defineClass("java.util.Map").static("of", "a*", mapOf)
	constants["Map"]["Entry"] = classes["Entry"]
	collections := defineClass("java.util.Collections")
	collections.static("emptyMap", "", mapOf)
	collections.static("singletonMap", "aa", mapOf)
}

func mapOf(c call) (any, error) {
	if len(c.args)%2 != 0 {
		return nil, errAs("IllegalArgumentException", "%s() takes a value for each key", c.name)
	}
	d := c.newDict()
	for i := 0; i < len(c.args); i += 2 {
		if err := c.put(d, c.args[i], c.args[i+1]); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func (r *run) toDict(entries any) (*dict, error) {
	d := r.newDict()
	return d, r.each(entries, func(e any) error { return r.collect(d, e) })
}

// onMap defines a method that reads a map, or a tree as the map of its subtrees.
func onMap(names, takes string, do func(c call, d *dict) (any, error)) {
	on(mapMethods, names, takes, func(c call, self any) (any, error) {
		if tree, ok := self.(*value.Tree); ok {
			self = c.thaw(tree.Map())
		}
		return do(c, self.(*dict))
	})
}

func defineMapReads() {
	onMap("get getAt", "a", func(c call, d *dict) (any, error) { return c.get(d, c.arg(0)) })
	onMap("getOrDefault", "aa", func(c call, d *dict) (any, error) {
		if v, found, err := c.lookUp(d, c.arg(0)); found || err != nil {
			return v, err
		}
		return c.arg(1), nil
	})
	onMap("containsKey", "a", func(c call, d *dict) (any, error) { return c.contains(d, c.arg(0)) })
	onMap("containsValue", "a", func(c call, d *dict) (any, error) { return c.contains(&list{items: d.pairs.Values()}, c.arg(0)) })
	onMap("keySet", "", func(c call, d *dict) (any, error) {
		keys, err := c.toSet(c.thaw(d.pairs.Keys()))
		keys.view = d
		return keys, err
	})
	onMap("values entrySet", "", func(c call, d *dict) (any, error) {
		items, err := c.mapItems(d, func(e any) (any, error) {
			if c.name == "values" {
				return e.(*entry).value, nil
			}
			return e, nil
		})
		items.view = d
		return items, err
	})
	onMap("clone asImmutable asUnmodifiable", "", func(c call, d *dict) (any, error) { return c.toDict(d) })
	onMap("plus", "m", func(c call, d *dict) (any, error) { return c.union(d, c.arg(0)) })
	onMap("minus", "m", func(c call, d *dict) (any, error) {
		return c.filter(d, false, func(item any) (bool, error) {
			other, found, err := c.lookUp(c.arg(0).(*dict), item.(*entry).key)
			if !found || err != nil {
				return false, err
			}
			return c.equal(other, item.(*entry).value)
		})
	})
	onMap("subMap", "c", func(c call, d *dict) (any, error) {
		part := c.newDict()
		return part, c.each(c.arg(0), func(key any) error {
			v, found, err := c.lookUp(d, key)
			if !found || err != nil {
				return err
			}
			return c.put(part, key, v)
		})
	})
	onMap("withDefault", "f", func(c call, d *dict) (any, error) {
		copied, err := c.toDict(d)
		copied.fallback = c.closure()
		return copied, err
	})
}

// viewed returns the map of which a container is the keySet(), values() or entrySet().
func viewed(container any) *dict {
	switch c := container.(type) {
	case *set:
		return c.view
	case *list:
		return c.view
	}
	return nil
}

// removeFromViewed removes from a map the entry that an item of its view stands for.
func (r *run) removeFromViewed(view, item any) error {
	d, key := viewed(view), item
	if e, ok := item.(*entry); ok {
		key = e.key
	} else if _, ofValues := view.(*list); ofValues {
		i, err := r.indexOf(&list{items: d.pairs.Values()}, func(v any) (bool, error) { return r.equal(v, item) })
		if i < 0 || err != nil {
			return err
		}
		key = d.pairs.Keys()[i]
	}
	_, err := r.invoke(d, "remove", []any{key})
	return err
}

func defineMapChanges() {
	t := mapChangeMethods
	on(t, "merge", "aaf", func(c call, d *dict) (any, error) {
		v, _, err := c.lookUp(d, c.arg(0))
		if v == nil {
			v = c.arg(1)
		} else {
			v, err = c.apply(c.closure(), v, c.arg(1))
		}
		switch {
		case err != nil:
			return nil, err
		case v == nil:
			_, err = c.invoke(d, "remove", c.args[:1])
			return nil, err
		}
		return v, c.put(d, c.arg(0), v)
	})
	on(t, "put putAt putIfAbsent", "aa", func(c call, d *dict) (any, error) {
		old, _, err := c.lookUp(d, c.arg(0))
		if err != nil || old != nil && c.name == "putIfAbsent" {
			return old, err
		}
		return old, c.put(d, c.arg(0), c.arg(1))
	})
	// Groovy's get with a default also stores it.
	on(t, "get computeIfAbsent", "aa", func(c call, d *dict) (any, error) {
		v, found, err := c.lookUp(d, c.arg(0))
		if found || err != nil {
			return v, err
		}
		if v = c.arg(1); c.name == "computeIfAbsent" && c.closure() != nil {
			if v, err = c.apply(c.closure(), c.arg(0)); err != nil {
				return nil, err
			}
		}
		return v, c.put(d, c.arg(0), v)
	})
	on(t, "putAll leftShift", "a", func(c call, d *dict) (any, error) { return d, c.collect(d, c.arg(0)) })
	on(t, "remove", "a", func(c call, d *dict) (any, error) {
		key, err := c.freeze(c.arg(0))
		if err != nil {
			return nil, err
		}
		old, _ := d.pairs.Get(key)
		c.changing(d)
		d.pairs.Delete(key)
		return old, nil
	})
}
