package value

import (
	"bytes"
	"hash/maphash"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/internal/values/valuebase"
)

// Same reports whether dedup(), group() and map keys take a and b for one value.
// Unlike Equal it promotes nothing, so 1 is not 1L, and NaN is the same as NaN.
// Elements are the same when their ids are.
func Same(a, b any) bool {
	switch x := a.(type) {
	case string:
		y, ok := b.(string)
		return ok && x == y
	case nil, bool, int8, int16, int32, int64, Char, uuid.UUID, Date, Timestamp, Duration, Class:
		return a == b
	case float64:
		y, ok := b.(float64)
		return ok && floatBits(x) == floatBits(y)
	case float32:
		y, ok := b.(float32)
		return ok && floatBits(float64(x)) == floatBits(float64(y))
	case valuebase.Attached:
		return a == b || sameStructure(x.Structure(), a, b)
	case *Vertex, *Edge, *VertexProperty, *Property:
		return sameStructure(structureOf(a), a, b)
	case Enum:
		return a == b
	case *big.Int:
		y, ok := b.(*big.Int)
		return ok && x.Cmp(y) == 0
	case Decimal:
		y, ok := b.(Decimal)
		return ok && x.Scale() == y.Scale() && x.d.Equal(y.d)
	case []byte:
		y, ok := b.([]byte)
		return ok && bytes.Equal(x, y)
	case time.Time:
		y, ok := b.(time.Time)
		return ok && compareTimes(x, y) == 0
	}
	return sameComposite(a, b)
}

func sameStructure(structure valuebase.Structure, a, b any) bool {
	if structure != structureOf(b) {
		return false
	}
	if structure == valuebase.IsProperty {
		x, y := propertyEntry(a), propertyEntry(b)
		return Same(x.Key, y.Key) && Same(x.Value, y.Value)
	}
	return sameID(idOf(a), idOf(b))
}

func sameComposite(a, b any) bool {
	switch x := a.(type) {
	case []any:
		y, ok := b.([]any)
		return ok && slices.EqualFunc(x, y, Same)
	case Entry:
		y, ok := b.(Entry)
		return ok && Same(x.Key, y.Key) && Same(x.Value, y.Value)
	case *Set:
		y, ok := b.(*Set)
		return ok && x.Len() == y.Len() && !slices.ContainsFunc(x.Items(), func(v any) bool { return !y.Has(v) })
	case *BulkSet:
		y, ok := b.(*BulkSet)
		return ok && x.Len() == y.Len() && !slices.ContainsFunc(x.Distinct(), func(v any) bool { return x.Bulk(v) != y.Bulk(v) })
	case *Map, *Tree:
		m, _ := AsMap(a)
		n, ok := AsMap(b)
		return ok && sameMaps(m, n)
	case *Path:
		y, ok := b.(*Path)
		return ok && samePaths(x, y)
	case *Graph:
		return a == b
	case Extension:
		y, ok := b.(Extension)
		return ok && x.TypeName() == y.TypeName() && x.String() == y.String()
	}
	return reflect.DeepEqual(a, b) // not a value, but such as a predicate in an option's map
}

func sameMaps(a, b *Map) bool {
	if a.Len() != b.Len() {
		return false
	}
	for key, v := range a.All() {
		if other, ok := b.Get(key); !ok || !Same(v, other) {
			return false
		}
	}
	return true
}

func samePaths(a, b *Path) bool {
	if !slices.EqualFunc(a.Objects, b.Objects, Same) {
		return false
	}
	for i := range a.Objects {
		x, y := a.labelsAt(i), b.labelsAt(i)
		if len(x) != len(y) || slices.ContainsFunc(x, func(label string) bool { return !slices.Contains(y, label) }) {
			return false
		}
	}
	return true
}

// floatBits gives every NaN the same bits.
func floatBits(f float64) uint64 {
	if math.IsNaN(f) {
		f = math.NaN()
	}
	return math.Float64bits(f)
}

// Hashes differ from process to process, so that no data set collides by design.
var (
	textSeed   = maphash.MakeSeed()
	numberSeed = rand.Uint64()
)

func hashString(s string) uint64 { return maphash.String(textSeed, s) }

// mix is SplitMix64's finalizer.
func mix(n uint64) uint64 {
	n += numberSeed
	n = (n ^ n>>30) * 0xbf58476d1ce4e5b9
	n = (n ^ n>>27) * 0x94d049bb133111eb
	return n ^ n>>31
}

// hashOf returns a hash that is equal for values that are Same. It must not be stored.
func hashOf(v any) uint64 {
	switch v := v.(type) {
	case string:
		return hashString(v)
	case int64:
		return mix(uint64(v))
	case int32:
		return mix(uint64(v))
	}
	return hashValue(v, false)
}

// equalHash returns a hash that is equal for values that are Equal. It must not
// be stored.
func equalHash(v any) uint64 { return hashValue(v, true) }

// hashValue hashes for Equal when promote is set, and otherwise for Same.
func hashValue(v any, promote bool) uint64 {
	switch x := v.(type) {
	case nil:
		return 0
	case string:
		return hashString(x)
	case int8, int16, int32, int64, float32, float64, *big.Int, Decimal:
		return hashNumber(v, promote)
	case bool:
		return maphash.Comparable(textSeed, x)
	case valuebase.Attached, *Vertex, *Edge, *VertexProperty, *Property:
		if structureOf(v) == valuebase.IsProperty {
			return hashEntry(propertyEntry(v), promote)
		}
		return hashID(idOf(v))
	case time.Time, Date, Timestamp:
		t, _ := Time(v)
		return mix(mix(uint64(t.Unix())) + uint64(t.Nanosecond()))
	case uuid.UUID:
		return maphash.Comparable(textSeed, x)
	case []byte:
		return maphash.Bytes(textSeed, x)
	case Char, Duration, Class, *Graph:
		return maphash.Comparable(textSeed, v)
	case Enum:
		return hashString(x.String())
	case Extension:
		return hashString(x.String())
	}
	return hashComposite(v, promote)
}

func hashNumber(v any, promote bool) uint64 {
	if promote {
		f := nearestFloat(v)
		if f == 0 {
			f = 0 // not -0
		}
		return mix(floatBits(f))
	}
	switch x := v.(type) {
	case *big.Int:
		return maphash.Bytes(textSeed, x.Bytes())
	case Decimal:
		return maphash.Bytes(textSeed, x.Unscaled().Bytes()) + uint64(x.Scale())
	}
	if n, ok := valuebase.FixedInt(v); ok {
		return mix(uint64(n))
	}
	return mix(floatBits(nearestFloat(v)))
}

func hashEntry(e Entry, promote bool) uint64 {
	return mix(mix(hashValue(e.Key, promote)) + hashValue(e.Value, promote))
}

// hashComposite sums the members of what has no order.
func hashComposite(v any, promote bool) (hash uint64) {
	switch x := v.(type) {
	case []any, *Path:
		items, _ := Items(v)
		for _, item := range items {
			hash = mix(hash + hashValue(item, promote))
		}
	case Entry:
		return hashEntry(x, promote)
	case *Set:
		for _, item := range x.Items() {
			hash += mix(hashValue(item, promote))
		}
	case *BulkSet:
		for item, bulk := range x.All() {
			hash += mix(hashValue(item, promote)) * uint64(bulk)
		}
	case *Map, *Tree:
		m, _ := AsMap(v)
		for key, item := range m.All() {
			hash += hashEntry(Entry{key, item}, promote)
		}
	}
	return hash
}
