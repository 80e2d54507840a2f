package store

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/trellis/trellis/internal/fault"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// checksum covers the key too, so that a value under the wrong key is noticed.
func checksum(key, payload []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, payload)
}

// PutSealed stores a payload with its checksum. It takes over both slices.
func PutSealed(w Writer, key, payload []byte) {
	w.Put(key, binary.LittleEndian.AppendUint32(payload, checksum(key, payload)))
}

// Unseal returns the payload of a stored value.
func Unseal(key, sealed []byte) ([]byte, error) {
	end := len(sealed) - crc32.Size
	if end < 0 || binary.LittleEndian.Uint32(sealed[end:]) != checksum(key, sealed[:end]) {
		return nil, Damaged(key, "fails its checksum")
	}
	return sealed[:end:end], nil
}

// Damaged returns the error for an entry. what goes on from "the entry".
func Damaged(key []byte, what string) error {
	return fault.New(fault.Corrupt,
		"the graph's file is damaged: the entry %x %s; run trellis check, and restore a backup", key, what)
}
