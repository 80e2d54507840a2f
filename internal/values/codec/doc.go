// Package codec is the stored form of Gremlin's values, and their index keys.
// Both are part of the file format: bytes that it has once written must always
// read the same.
//
// A stored value is a tag byte and a payload, whose length the tag tells:
//
//	0x00–0x17  a payload of fixed length: scalars, big-endian
//	0x20–0x2C  a uvarint length, then that many bytes: big numbers, long text, collections
//	0x40–0x5F  the Integers 0 to 31
//	0x60–0x7F  the Longs 0 to 31
//	0x80–0xFF  a String of 0 to 127 bytes
//
// So any value is skipped in constant time. Values keep their exact type.
//
// An index key is the value's family and then bytes that sort as value.Order
// does. Keys forget types, so that 1, 1L and 1.0 share one, and cannot be decoded.
package codec
