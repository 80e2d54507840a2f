package codec

import (
	"encoding/binary"
	"math"
	"math/big"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// Decode returns the first value in b, which shares no memory with b, and what
// follows it. Damaged bytes give a fault.Corrupt.
func Decode(b []byte) (v any, rest []byte, err error) {
	v, rest, ok := decode(b, 0)
	if !ok {
		return nil, nil, errDamaged(b)
	}
	return v, rest, nil
}

// Int returns the first value in b if it is a Byte, Short, Integer or Long.
func Int(b []byte) (int64, bool) {
	if len(b) > 2 && b[0] == tagInteger+1 { // the commonest, in filters that run for each element
		return int64(int16(binary.BigEndian.Uint16(b[1:]))), true
	}
	if len(b) > 1 && b[0] == tagInteger {
		return int64(int8(b[1])), true
	}
	tag, payload, _, ok := split(b)
	switch {
	case !ok || tag >= tagShortString:
	case tag >= tagSmallInteger:
		return int64(tag % smallLimit), true
	case tag == tagByte || tag == tagShort || tag >= tagInteger && tag < tagDate:
		return signed(payload), true
	}
	return 0, false
}

// Float returns the first value in b if it is a Float or Double.
func Float(b []byte) (float64, bool) {
	switch {
	case len(b) > 8 && b[0] == tagDouble:
		return math.Float64frombits(binary.BigEndian.Uint64(b[1:])), true
	case len(b) > 4 && b[0] == tagFloat:
		return float64(math.Float32frombits(binary.BigEndian.Uint32(b[1:]))), true
	}
	return 0, false
}

// Text returns the first value in b if it is a String, as a part of b.
func Text(b []byte) ([]byte, bool) {
	tag, payload, _, ok := split(b)
	if !ok || tag != tagString && tag < tagShortString {
		return nil, false
	}
	return payload, true
}

func signed(payload []byte) int64 {
	n := int64(int8(payload[0]))
	for _, c := range payload[1:] {
		n = n<<8 | int64(c)
	}
	return n
}

func decode(b []byte, depth int) (v any, rest []byte, ok bool) {
	tag, payload, rest, ok := split(b)
	switch {
	case !ok:
	case tag >= tagShortString || tag == tagString:
		v = string(payload)
	case tag >= tagSmallLong:
		v = int64(tag - tagSmallLong)
	case tag >= tagSmallInteger:
		v = int32(tag - tagSmallInteger)
	case tag < tagString:
		v = decodeFixed(tag, payload)
	default:
		v, ok = decodeSized(tag, payload, depth)
	}
	return v, rest, ok
}

func decodeFixed(tag byte, payload []byte) any {
	switch tag {
	case tagNull:
		return nil
	case tagFalse, tagTrue:
		return tag == tagTrue
	case tagByte:
		return int8(payload[0])
	case tagShort:
		return int16(signed(payload))
	case tagFloat:
		return math.Float32frombits(binary.BigEndian.Uint32(payload))
	case tagDouble:
		return math.Float64frombits(binary.BigEndian.Uint64(payload))
	case tagUUID:
		return uuid.UUID(payload)
	case tagDate:
		return value.Date(signed(payload))
	case tagTimestamp:
		return value.Timestamp(signed(payload))
	case tagChar:
		return value.Char(signed(payload))
	case tagDuration:
		return value.Duration{Seconds: signed(payload[:8]), Nanos: int32(signed(payload[8:]))}
	}
	if tag < tagLong {
		return int32(signed(payload))
	}
	return signed(payload)
}

func decodeSized(tag byte, payload []byte, depth int) (any, bool) {
	switch tag {
	case tagBinary:
		return append([]byte{}, payload...), true
	case tagBigInteger:
		return decodeBigInt(payload)
	case tagDecimal:
		return decodeDecimal(payload)
	case tagDateTime:
		return decodeDateTime(payload)
	}
	if depth >= valuebase.MaxDepth {
		return nil, false
	}
	members := []any{}
	for len(payload) > 0 {
		member, rest, ok := decode(payload, depth+1)
		if !ok {
			return nil, false
		}
		members, payload = append(members, member), rest
	}
	return assemble(tag, members)
}

func decodeBigInt(payload []byte) (*big.Int, bool) {
	if len(payload) == 0 || payload[0] > 1 {
		return nil, false
	}
	n := new(big.Int).SetBytes(payload[1:])
	if payload[0] == 1 {
		n.Neg(n)
	}
	return n, true
}

func decodeDecimal(payload []byte) (any, bool) {
	scale, n := binary.Varint(payload)
	if n <= 0 || scale != int64(int32(scale)) {
		return nil, false
	}
	unscaled, ok := decodeBigInt(payload[n:])
	if !ok {
		return nil, false
	}
	d, err := value.NewDecimal(unscaled, int32(scale))
	return d, err == nil
}

func decodeDateTime(payload []byte) (any, bool) {
	var parts [3]int64
	for i := range parts {
		var n int
		if parts[i], n = binary.Varint(payload); n <= 0 {
			return nil, false
		}
		payload = payload[n:]
	}
	seconds, nanos, offset := parts[0], parts[1], parts[2]
	return time.Unix(seconds, nanos).In(valuebase.Zone(int(offset))), len(payload) == 0 && nanos >= 0 && nanos < 1e9
}

// assemble undoes flatten.
func assemble(tag byte, members []any) (any, bool) {
	switch {
	case tag == tagList:
		return members, true
	case tag == tagSet:
		return value.NewSet(members...), true
	case tag == tagGeoshape:
		return assembleGeoshape(members)
	case len(members)%2 != 0:
	case tag == tagMap:
		return value.MapOf(members...), true
	case tag == tagEntry && len(members) == 2:
		return value.Entry{Key: members[0], Value: members[1]}, true
	case tag == tagBulkSet:
		set := value.NewBulkSet()
		return set, eachPair(members, func(item any, bulk int64) bool { set.Add(item, bulk); return bulk > 0 })
	case tag == tagTree:
		tree := value.NewTree()
		return tree, eachPair(members, func(key any, child *value.Tree) bool { tree.Set(key, child); return true })
	case tag == tagPath:
		path := &value.Path{}
		return path, eachPair(members, func(object any, labels []any) bool { return extend(path, object, labels) })
	}
	return nil, false
}

// eachPair reports whether every second member is an E that take accepts.
func eachPair[E any](members []any, take func(any, E) bool) bool {
	for i := 0; i < len(members); i += 2 {
		if second, ok := members[i+1].(E); !ok || !take(members[i], second) {
			return false
		}
	}
	return true
}

func extend(path *value.Path, object any, labels []any) (ok bool) {
	names := make([]string, len(labels))
	for i, label := range labels {
		if names[i], ok = label.(string); !ok {
			return false
		}
	}
	path.Objects, path.Labels = append(path.Objects, object), append(path.Labels, names)
	return true
}
