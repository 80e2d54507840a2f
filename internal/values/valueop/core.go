package valueop

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// core reaches the rules that package value keeps unexported, as its containers need them too.
var core = value.Internals(valuebase.Key{})

// FamilyOf returns the family of v.
func FamilyOf(v any) valuebase.Family { return core.FamilyOf(v) }

// StructureOf tells which part of a graph v is, attached or not. It returns 0
// for any other value.
func StructureOf(v any) valuebase.Structure { return core.StructureOf(v) }

// ElementID returns the id of a vertex, edge or vertex property, attached or not.
func ElementID(v any) (any, bool) { return core.ElementID(v) }

// IDText returns the text that identifies an id: 8, 8L, 8.0 and '8' all give
// "8". An element stands for its id. It reports false for what cannot be an id.
func IDText(id any) (string, bool) { return core.IDText(id) }

// SameID reports whether two ids name the same element.
func SameID(a, b any) bool { return core.SameID(a, b) }

// Hash returns a hash that is equal for values that are Same. It must not be stored.
func Hash(v any) uint64 { return core.Hash(v) }

// EqualHash returns a hash that is equal for values that are Equal. It must not
// be stored.
func EqualHash(v any) uint64 { return core.EqualHash(v) }

// Members returns what a collection is compared by: the items of a list or path,
// and in Order the items of a set or the entries of a map. The caller must not
// change the slice.
func Members(collection any) []any { return core.Members(collection) }

// Contains reports whether a list, set or bulk set has a member that is Equal to v.
func Contains(collection, v any) bool { return core.Contains(collection, v) }

// JavaClass returns the class that v has in Gremlin Server, such as
// java.util.ArrayList, for the messages that clients match.
func JavaClass(v any) string { return core.JavaClass(v) }

// AppendString appends String(v) to dst.
func AppendString(dst []byte, v any) []byte { return core.AppendString(dst, v) }

// NormalizeWith is Normalize, but first offers v and everything in it to
// special, which reports whether it has taken the conversion upon itself.
func NormalizeWith(v any, special func(any) (any, bool, error)) (any, error) {
	return core.NormalizeWith(v, special)
}

// WithValues returns a map with the keys of m, at no cost for each. It keeps
// values, which must hold one for each key. From then on m must not be changed.
func WithValues(m *value.Map, values []any) *value.Map { return core.WithValues(m, values) }

// Slot returns where the key's value is kept in m, adding the key with null if
// need be, so that a value can be updated with one look-up. The pointer is good
// until a key is added or deleted.
func Slot(m *value.Map, key any) *any { return core.Slot(m, key) }

// NewMapSized returns an empty map with room for n keys.
func NewMapSized(n int) *value.Map { return core.NewMapSized(n) }
