package codec

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// Append appends the stored form of v to dst. Elements, tokens and a script's
// objects cannot be stored; on an error dst is returned at its old length.
func Append(dst []byte, v any) ([]byte, error) {
	longer, err := appendValue(dst, v, 0)
	if err != nil {
		return dst, err
	}
	return longer, nil
}

func appendValue(dst []byte, v any, depth int) ([]byte, error) {
	be := binary.BigEndian
	switch x := v.(type) {
	case string:
		if len(x) < shortStringLimit {
			return append(append(dst, tagShortString+byte(len(x))), x...), nil
		}
		return append(binary.AppendUvarint(append(dst, tagString), uint64(len(x))), x...), nil
	case int32:
		return appendWhole(dst, int64(x), tagSmallInteger, tagInteger), nil
	case int64:
		return appendWhole(dst, x, tagSmallLong, tagLong), nil
	case float64:
		return be.AppendUint64(append(dst, tagDouble), math.Float64bits(x)), nil
	case float32:
		return be.AppendUint32(append(dst, tagFloat), math.Float32bits(x)), nil
	case nil:
		return append(dst, tagNull), nil
	case bool:
		if x {
			return append(dst, tagTrue), nil
		}
		return append(dst, tagFalse), nil
	case int8:
		return append(dst, tagByte, byte(x)), nil
	case int16:
		return be.AppendUint16(append(dst, tagShort), uint16(x)), nil
	case uuid.UUID:
		return append(append(dst, tagUUID), x[:]...), nil
	case value.Date:
		return be.AppendUint64(append(dst, tagDate), uint64(x)), nil
	case value.Timestamp:
		return be.AppendUint64(append(dst, tagTimestamp), uint64(x)), nil
	case value.Char:
		return be.AppendUint32(append(dst, tagChar), uint32(x)), nil
	case value.Duration:
		return be.AppendUint32(be.AppendUint64(append(dst, tagDuration), uint64(x.Seconds)), uint32(x.Nanos)), nil
	}
	return appendSized(dst, v, depth)
}

// appendWhole writes n in the fewest bytes of two's complement.
func appendWhole(dst []byte, n int64, smallTag, firstTag byte) []byte {
	if n >= 0 && n < smallLimit {
		return append(dst, smallTag+byte(n))
	}
	length := bits.Len64(uint64(n^n>>63))/8 + 1
	dst = append(dst, firstTag+byte(length-1))
	for shift := 8 * (length - 1); shift >= 0; shift -= 8 {
		dst = append(dst, byte(n>>shift))
	}
	return dst
}

// appendSized leaves one byte for the length, and makes room if it needs more.
func appendSized(dst []byte, v any, depth int) ([]byte, error) {
	start := len(dst)
	tag, dst, err := appendPayload(append(dst, 0, 0), v, depth)
	if err != nil {
		return nil, err
	}
	var scratch [binary.MaxVarintLen64]byte
	length := binary.AppendUvarint(scratch[:0], uint64(len(dst)-start-2))
	dst[start] = tag
	return slices.Replace(dst, start+1, start+2, length...), nil
}

func appendPayload(dst []byte, v any, depth int) (tag byte, _ []byte, err error) {
	switch x := v.(type) {
	case []byte:
		return tagBinary, append(dst, x...), nil
	case *big.Int:
		return tagBigInteger, appendBigInt(dst, x), nil
	case value.Decimal:
		return tagDecimal, appendBigInt(binary.AppendVarint(dst, int64(x.Scale())), x.Unscaled()), nil
	case time.Time:
		_, offset := x.Zone()
		for _, part := range [...]int64{x.Unix(), int64(x.Nanosecond()), int64(offset)} {
			dst = binary.AppendVarint(dst, part)
		}
		return tagDateTime, dst, nil
	}
	tag, members, ok := flatten(v)
	if !ok {
		return 0, nil, errUnstorable(v)
	}
	if depth >= valuebase.MaxDepth {
		return 0, nil, fault.New(fault.LimitDepth, "a property's value may nest at most %d collections deep", valuebase.MaxDepth)
	}
	for _, member := range members {
		if dst, err = appendValue(dst, member, depth+1); err != nil {
			return 0, nil, err
		}
	}
	return tag, dst, nil
}

func appendBigInt(dst []byte, n *big.Int) []byte {
	var negative byte
	if n.Sign() < 0 {
		negative = 1
	}
	return append(append(dst, negative), n.Bytes()...)
}

// flatten returns a collection as the values that its payload lists.
func flatten(v any) (tag byte, members []any, ok bool) {
	switch x := v.(type) {
	case []any:
		return tagList, x, true
	case *value.Set:
		return tagSet, x.Items(), true
	case *value.Geoshape:
		return tagGeoshape, flattenGeoshape(x), true
	case value.Entry:
		return tagEntry, []any{x.Key, x.Value}, true
	case *value.Map:
		for key, item := range x.All() {
			members = append(members, key, item)
		}
		return tagMap, members, true
	case *value.Tree:
		_, members, _ = flatten(x.Map())
		return tagTree, members, true
	case *value.BulkSet:
		for item, bulk := range x.All() {
			members = append(members, item, bulk)
		}
		return tagBulkSet, members, true
	case *value.Path:
		for i, object := range x.Objects {
			labels := []any{}
			for j := 0; i < len(x.Labels) && j < len(x.Labels[i]); j++ {
				labels = append(labels, x.Labels[i][j])
			}
			members = append(members, object, labels)
		}
		return tagPath, members, true
	}
	return 0, nil, false
}

func errUnstorable(v any) error {
	remedy := "store its text instead"
	if valueop.StructureOf(v) != 0 {
		remedy = "store its id or value instead, or add an edge"
	}
	return fault.New(fault.Argument, "Property value [%s] is of type %s is not supported; %s",
		value.String(v), value.TypeName(v), remedy)
}
