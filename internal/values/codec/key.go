package codec

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

const (
	// keyBudget is the length at which a key is cut.
	keyBudget = 256
	// MaxKeyLength is the most that AppendKey appends.
	MaxKeyLength = keyBudget + 24
)

// What follows a member of a collection, or a zero byte in text.
const (
	keyEnd  = 0x01
	keyMore = 0x02 // another member follows, unless the key is cut here
	keyZero = 0xFF // the zero byte is the text's own
)

// AppendKey appends the index key of v to dst.
//
//   - Values that are Equal have the same key.
//   - If one key sorts before another, so does its value in value.Order.
//   - No key is a prefix of another. So keys may be concatenated, and inverting
//     their bytes reverses their order.
//
// If the key is exact, every value with that key is Equal to v. Otherwise the
// caller must look at the values, to filter them and to order them, and a key
// appended after this one says nothing about order. Keys are inexact for long
// text and collections, numbers from 2^53 up, numbers that no Double equals,
// NaN, and what cannot be stored.
func AppendKey(dst []byte, v any) (key []byte, exact bool) {
	return appendKey(dst, v, len(dst)+keyBudget)
}

// KeyFamily returns bounds, low inclusive and high exclusive, on the keys of all
// values that value.Compare can compare with v. Among scalars it can compare
// all within them; among collections, only some.
func KeyFamily(v any) (low, high []byte) {
	family := familyByte(valueop.FamilyOf(v))
	switch {
	case valuebase.IsNaN(v):
		return []byte{family}, []byte{family}
	case valueop.IsNumber(v):
		nan, _ := AppendKey(nil, math.NaN())
		return []byte{family}, nan
	}
	return []byte{family}, []byte{family + 1}
}

// AppendKeyPrefix appends the bytes that begin the key of every string that
// starts with s. For a long s, they also begin some inexact keys of other strings.
func AppendKeyPrefix(dst []byte, s string) []byte {
	dst, whole := appendEscaped(append(dst, familyByte(valuebase.StringFamily)), s, true, len(dst)+keyBudget)
	if !whole {
		return append(dst, 0, keyMore) // only the strings that were cut are long enough
	}
	return dst
}

// familyByte is never 0x00 or 0xFF, which callers may want as sentinels.
func familyByte(family valuebase.Family) byte { return 0x10 + byte(family) }

// appendKey cuts the key once dst has reached the length limit. That depends
// only on the bytes before, so keys with one beginning are cut in one place.
func appendKey(dst []byte, v any, limit int) ([]byte, bool) {
	be := binary.BigEndian
	family := valueop.FamilyOf(v)
	dst = append(dst, familyByte(family))
	switch family {
	case valuebase.NullFamily:
		return dst, true
	case valuebase.BooleanFamily:
		if v.(bool) {
			return append(dst, 1), true
		}
		return append(dst, 0), true
	case valuebase.NumberFamily:
		return appendNumberKey(dst, v)
	case valuebase.DateFamily:
		t, _ := value.Time(v)
		_, offset := t.Zone()
		dst = be.AppendUint32(be.AppendUint64(dst, uint64(t.Unix())^1<<63), uint32(t.Nanosecond()))
		return be.AppendUint32(dst, uint32(offset)^1<<31), true
	case valuebase.StringFamily:
		return appendTextKey(dst, v.(string), true, limit)
	case valuebase.BinaryFamily:
		return appendTextKey(dst, v.([]byte), false, limit)
	case valuebase.UUIDFamily:
		id := v.(uuid.UUID)
		id[0], id[8] = id[0]^0x80, id[8]^0x80 // the halves are signed
		return append(dst, id[:]...), true
	case valuebase.CharFamily:
		return be.AppendUint32(dst, uint32(v.(value.Char))^1<<31), true
	case valuebase.DurationFamily:
		d := v.(value.Duration)
		return be.AppendUint32(be.AppendUint64(dst, uint64(d.Seconds)^1<<63), uint32(d.Nanos)), true
	case valuebase.PathFamily, valuebase.SetFamily, valuebase.ListFamily, valuebase.MapFamily, valuebase.EntryFamily:
		return appendMembersKey(dst, keyMembers(v), limit)
	}
	return dst, false
}

// appendNumberKey writes the nearest Double, and on which side of it the number
// lies. From 2^53 up the side is left out, because there a Long is Equal to its
// nearest Double.
func appendNumberKey(dst []byte, number any) ([]byte, bool) {
	f, _ := value.ToFloat64(number)
	var ordered uint64
	switch {
	case math.IsNaN(f):
		ordered = math.MaxUint64
	case f < 0:
		ordered = ^math.Float64bits(f)
	default:
		ordered = math.Float64bits(f) | 1<<63 // -0 too
	}
	side, small := 0, math.Abs(f) < 1<<53
	if _, isDecimal := number.(value.Decimal); isDecimal && small {
		side = value.Order(number, f)
	}
	return append(binary.BigEndian.AppendUint64(dst, ordered), byte(1+side)), small && side == 0
}

func appendTextKey[S string | []byte](dst []byte, s S, asUTF16 bool, limit int) ([]byte, bool) {
	dst, whole := appendEscaped(dst, s, asUTF16, limit)
	if !whole {
		return append(dst, 0, keyMore), false
	}
	return append(dst, 0, keyEnd), true
}

func appendEscaped[S string | []byte](dst []byte, s S, asUTF16 bool, limit int) (_ []byte, whole bool) {
	for i := range len(s) {
		switch c := s[i]; {
		case len(dst) >= limit:
			return dst, false
		case c == 0:
			dst = append(dst, 0, keyZero)
		case asUTF16:
			dst = append(dst, valuebase.ByteRank(c))
		default:
			dst = append(dst, c)
		}
	}
	return dst, true
}

func keyMembers(collection any) []any {
	switch x := collection.(type) {
	case value.Entry:
		return []any{x.Key, x.Value}
	case *value.BulkSet:
		var items []any
		for _, item := range slices.SortedFunc(slices.Values(x.Distinct()), value.Order) {
			room := int64(keyBudget - len(items)) // no key has room for more
			items = append(items, slices.Repeat([]any{item}, int(min(x.Bulk(item), room)))...)
		}
		return items
	}
	return valueop.Members(collection)
}

// appendMembersKey stops at the first inexact member, since those after it
// could contradict the order that it hides.
func appendMembersKey(dst []byte, members []any, limit int) (_ []byte, exact bool) {
	for _, member := range members {
		if dst = append(dst, keyMore); len(dst) >= limit {
			return dst, false
		}
		if dst, exact = appendKey(dst, member, limit); !exact {
			return dst, false
		}
	}
	if len(dst) >= limit+20 { // the ends of deeply nested collections
		return append(dst, keyEnd), false
	}
	return append(dst, keyEnd), true
}
