package value

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/trellis/trellis/internal/values/valuebase"
)

// Internals gives internal/values/valueop the rules that the containers and the
// comparisons here share with the engine. Calls through it are inlined. It is not API.
func Internals(valuebase.Key) internals { return internals{} } //nolint:revive // the type must have no name outside

type internals struct{}

func (internals) FamilyOf(v any) valuebase.Family       { return familyOf(v) }
func (internals) StructureOf(v any) valuebase.Structure { return structureOf(v) }
func (internals) ElementID(v any) (any, bool)           { return elementID(v) }
func (internals) IDText(id any) (string, bool)          { return idText(id) }
func (internals) SameID(a, b any) bool                  { return sameID(a, b) }
func (internals) Hash(v any) uint64                     { return hashOf(v) }
func (internals) EqualHash(v any) uint64                { return equalHash(v) }
func (internals) Members(collection any) []any          { return membersOf(collection) }
func (internals) Contains(collection, v any) bool       { return contains(collection, v) }
func (internals) JavaClass(v any) string                { return javaClass(v) }
func (internals) AppendString(dst []byte, v any) []byte { return appendString(dst, v) }
func (internals) NormalizeWith(v any, special func(any) (any, bool, error)) (any, error) {
	return normalizeWith(v, special)
}
func (internals) WithValues(m *Map, values []any) *Map { return m.withValues(values) }
func (internals) AppendDateTime(dst []byte, t time.Time, keepSeconds bool) []byte {
	return appendDateTime(dst, t, keepSeconds)
}
func (internals) ToDecimal(number any) Decimal    { return toDecimal(number) }
func (internals) Exact(d Decimal) decimal.Decimal { return d.d }
func (internals) Slot(m *Map, key any) *any       { return m.slot(key) }
func (internals) NewMapSized(n int) *Map          { return newMapSized(n) }
