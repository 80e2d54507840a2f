package valueop

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// Detach returns v with every Attached in it, at any depth, replaced by its
// copy, so that it outlives the transaction. What holds none is returned as it is.
func Detach(v any, withProperties bool) any {
	detached, _ := replaceLeaves(v, func(leaf any) (any, bool) {
		if attached, ok := leaf.(valuebase.Attached); ok {
			return attached.Detach(withProperties), true
		}
		return leaf, false
	})
	return detached
}

// Replace returns v with replace applied to all in it that is not a collection,
// map keys included. replace reports whether it changed its argument, and only
// the collections around a change are copied.
func Replace(v any, replace func(leaf any) (any, bool)) any {
	replaced, _ := replaceLeaves(v, replace)
	return replaced
}

func replaceLeaves(v any, replace func(any) (any, bool)) (any, bool) {
	switch x := v.(type) {
	case []any:
		if items, changed := replaceItems(x, replace); changed {
			return items, true
		}
	case *value.Set:
		if items, changed := replaceItems(x.Items(), replace); changed {
			return value.NewSet(items...), true
		}
	case *value.Path:
		if objects, changed := replaceItems(x.Objects, replace); changed {
			return &value.Path{Labels: x.Labels, Objects: objects}, true
		}
	case *value.BulkSet:
		if items, changed := replaceItems(x.Distinct(), replace); changed {
			set := value.NewBulkSet()
			i := 0
			for _, bulk := range x.All() {
				set.Add(items[i], bulk)
				i++
			}
			return set, true
		}
	case value.Entry:
		if pair, changed := replaceItems([]any{x.Key, x.Value}, replace); changed {
			return value.Entry{Key: pair[0], Value: pair[1]}, true
		}
	case *value.Map:
		return replaceInMap(x, replace)
	case *value.Tree:
		if branches, changed := replaceInMap(x.Map(), replace); changed {
			tree := value.NewTree()
			*tree.Map() = *branches
			return tree, true
		}
	default:
		return replace(v)
	}
	return v, false
}

func replaceItems(items []any, replace func(any) (any, bool)) (_ []any, copied bool) {
	for i, item := range items {
		if replaced, changed := replaceLeaves(item, replace); changed {
			if !copied {
				items, copied = slices.Clone(items), true
			}
			items[i] = replaced
		}
	}
	return items, copied
}

func replaceInMap(m *value.Map, replace func(any) (any, bool)) (*value.Map, bool) {
	keys, keysChanged := replaceItems(m.Keys(), replace)
	values, valuesChanged := replaceItems(m.Values(), replace)
	if !keysChanged && !valuesChanged {
		return m, false
	}
	replaced := NewMapSized(len(keys))
	for i, key := range keys {
		replaced.Set(key, values[i])
	}
	return replaced, true
}
