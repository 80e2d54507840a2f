package value

import (
	"iter"
	"slices"
)

// Entry is one key of a map with its value.
type Entry struct {
	Key, Value any
}

// Map keeps its keys in the order of their arrival. Any value may be a key, and
// keys are told apart by Same. The zero Map is empty, and a nil *Map reads as empty.
type Map struct {
	table  table
	values []any
	// borrowed says that table is another map's, and must be copied to be changed.
	borrowed bool
}

// NewMap returns an empty map.
func NewMap() *Map { return &Map{} }

// newMapSized returns an empty map with room for n keys.
func newMapSized(n int) *Map {
	both := make([]any, 2*n)
	return &Map{table: table{keys: both[:0:n]}, values: both[n:n]}
}

// MapOf returns the map of key, value, key, value… A last key on its own gets null.
func MapOf(keysAndValues ...any) *Map {
	m := newMapSized((len(keysAndValues) + 1) / 2)
	for i := 0; i < len(keysAndValues); i += 2 {
		var v any
		if i+1 < len(keysAndValues) {
			v = keysAndValues[i+1]
		}
		m.Set(keysAndValues[i], v)
	}
	return m
}

// withValues returns a map with the same keys, at no cost for each. It keeps
// values, which must hold one for each key. From then on m must not be changed.
func (m *Map) withValues(values []any) *Map {
	return &Map{table: m.table, values: values[:m.Len():m.Len()], borrowed: true}
}

func (m *Map) ownTable() *table {
	if m.borrowed {
		m.table, m.borrowed = m.table.clone(), false
	}
	return &m.table
}

// Get returns the key's value, and whether the key is there.
func (m *Map) Get(key any) (any, bool) {
	if m != nil {
		if i := m.table.find(key); i >= 0 {
			return m.values[i], true
		}
	}
	return nil, false
}

// Has reports whether the key is there.
func (m *Map) Has(key any) bool { return m != nil && m.table.find(key) >= 0 }

// Set gives the key a value. A key that is there already keeps its place.
func (m *Map) Set(key, v any) { *m.slot(key) = v }

// slot returns where the key's value is kept, adding the key with null if need
// be, so that a value can be updated with one look-up. The pointer is good until
// a key is added or deleted.
func (m *Map) slot(key any) *any {
	i, added := m.ownTable().insert(key)
	if added {
		if m.values == nil {
			m.values = make([]any, 0, smallTable/2)
		}
		m.values = append(m.values, nil)
	}
	return &m.values[i]
}

// Delete removes the key, in linear time, and reports whether it was there.
func (m *Map) Delete(key any) bool {
	i := m.ownTable().remove(key)
	if i >= 0 {
		m.values = without(m.values, i)
	}
	return i >= 0
}

// Len returns the number of keys.
func (m *Map) Len() int { return len(m.Keys()) }

// Keys returns the keys in order. The caller must not change the slice.
func (m *Map) Keys() []any {
	if m == nil {
		return nil
	}
	return slices.Clip(m.table.keys)
}

// Values returns the values in order. The caller must not change the slice.
func (m *Map) Values() []any {
	if m == nil {
		return nil
	}
	return slices.Clip(m.values)
}

// All yields the keys and values in order.
func (m *Map) All() iter.Seq2[any, any] {
	return func(yield func(any, any) bool) { pairs(m.Keys(), m.Values(), yield) }
}

// Entries returns a new list with an Entry for each key.
func (m *Map) Entries() []any {
	entries := make([]any, m.Len())
	for i, key := range m.Keys() {
		entries[i] = Entry{key, m.values[i]}
	}
	return entries
}

// Clone returns a shallow copy.
func (m *Map) Clone() *Map {
	if m == nil {
		return NewMap()
	}
	return &Map{table: m.table.clone(), values: slices.Clone(m.values)}
}

func (m *Map) String() string { return String(m) }
