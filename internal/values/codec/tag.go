package codec

import (
	"encoding/binary"

	"github.com/trellis/trellis/internal/fault"
)

const (
	tagNull      = 0x00
	tagFalse     = 0x01
	tagTrue      = 0x02
	tagByte      = 0x03
	tagShort     = 0x04
	tagFloat     = 0x05
	tagDouble    = 0x06
	tagUUID      = 0x07
	tagInteger   = 0x08 // to 0x0B, for 1 to 4 bytes
	tagLong      = 0x0C // to 0x13, for 1 to 8 bytes
	tagDate      = 0x14
	tagTimestamp = 0x15
	tagChar      = 0x16
	tagDuration  = 0x17

	tagString     = 0x20
	tagBinary     = 0x21
	tagBigInteger = 0x22 // a sign byte, then the magnitude
	tagDecimal    = 0x23 // a varint scale, then as a BigInteger
	tagDateTime   = 0x24 // varints: seconds, nanoseconds, offset
	tagList       = 0x25
	tagSet        = 0x26
	tagMap        = 0x27 // key, value, key, value…
	tagEntry      = 0x28
	tagBulkSet    = 0x29 // item, bulk, item, bulk…
	tagPath       = 0x2A // object, labels, object, labels…
	tagTree       = 0x2B // key, subtree, key, subtree…
	tagGeoshape   = 0x2C

	tagSmallInteger = 0x40
	tagSmallLong    = 0x60
	tagShortString  = 0x80

	smallLimit       = 32
	shortStringLimit = 128
)

var fixedLengths = [...]uint8{0, 0, 0, 1, 2, 4, 8, 16, 1, 2, 3, 4, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8, 4, 12}

// split cuts the first value's payload from what follows it.
func split(b []byte) (tag byte, payload, rest []byte, ok bool) {
	if len(b) == 0 {
		return 0, nil, nil, false
	}
	tag, b = b[0], b[1:]
	var length uint64
	switch {
	case tag >= tagShortString:
		length = uint64(tag - tagShortString)
	case tag >= tagSmallInteger:
	case int(tag) < len(fixedLengths):
		length = uint64(fixedLengths[tag])
	case tag >= tagString && tag <= tagGeoshape:
		var n int
		if length, n = binary.Uvarint(b); n <= 0 {
			return 0, nil, nil, false
		}
		b = b[n:]
	default:
		return 0, nil, nil, false
	}
	if length > uint64(len(b)) {
		return 0, nil, nil, false
	}
	return tag, b[:length:length], b[length:], true
}

// Skip returns what follows the first value in b, in constant time.
func Skip(b []byte) (rest []byte, err error) {
	_, _, rest, ok := split(b)
	if !ok {
		return nil, errDamaged(b)
	}
	return rest, nil
}

func errDamaged(b []byte) error {
	return fault.New(fault.Corrupt, "a stored value is damaged (it starts with [% x]); run trellis check, and restore a backup",
		b[:min(len(b), 12)])
}
