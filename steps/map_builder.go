package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
)

// mapBuilder makes maps whose keys are strings and tokens. One that has the keys
// of the last, as most do, shares their table.
type mapBuilder struct {
	keys   []any // those of the last map, overwritten as the next is made
	values []any
	// shape has the keys, each once. It is nil once they have changed.
	shape *value.Map
}

// begin starts a map with room for n entries.
func (b *mapBuilder) begin(n int) { b.values = make([]any, 0, n) }

func (b *mapBuilder) add(key, v any) {
	if i := len(b.values); i >= len(b.keys) || b.keys[i] != key {
		b.keys, b.shape = append(b.keys[:i], key), nil
	}
	b.values = append(b.values, v)
}

// addNamed is add, but boxes the key only if it is new.
func (b *mapBuilder) addNamed(key string, v any) {
	if i := len(b.values); i < len(b.keys) {
		if known, ok := b.keys[i].(string); ok && known == key {
			b.values = append(b.values, v)
			return
		}
	}
	b.add(key, v)
}

// finish returns the map. Where a key came twice, join makes one value of the two.
func (b *mapBuilder) finish(join func(earlier, later any) any) *value.Map {
	if b.shape != nil && len(b.keys) == len(b.values) {
		return valueop.WithValues(b.shape, b.values)
	}
	b.keys, b.shape = b.keys[:len(b.values)], nil
	m := valueop.NewMapSized(len(b.keys))
	for i, key := range b.keys {
		before := m.Len()
		if slot := valueop.Slot(m, key); m.Len() > before {
			*slot = b.values[i]
		} else {
			*slot = join(*slot, b.values[i])
		}
	}
	if m.Len() < len(b.keys) {
		return m
	}
	b.shape = m
	return valueop.WithValues(m, b.values)
}

func keepLater(_, later any) any { return later }

func joinLists(earlier, later any) any {
	list, _ := earlier.([]any)
	more, _ := later.([]any)
	return append(list, more...)
}
