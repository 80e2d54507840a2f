package datagraph

import (
	"encoding/binary"
	"math/bits"

	"github.com/trellis/trellis/internal/store"
)

// formatVersion is the version of the layout that this package writes.
const formatVersion = 1

// The first byte of a key says what it holds. docs/format.md has the rest.
const (
	adjacencySpace = 'a'
	countSpace     = 'c'
	formatSpace    = 'f'
	commitSpace    = 'g'
	headSpace      = 'h'
	idSpace        = 'i'
	labelSpace     = 'l'
	pageSpace      = 'r'
	spillSpace     = 'w'
	indexSpace     = 'x'
)

// makeKey returns a key of a space and some numbers, with room for one more.
func makeKey(space byte, parts ...uint64) []byte {
	return appendKey(make([]byte, 0, 4*len(parts)+8), space, parts...)
}

func appendKey(dst []byte, space byte, parts ...uint64) []byte {
	dst = append(dst, space)
	for _, part := range parts {
		dst = appendOrdered(dst, part)
	}
	return dst
}

// appendOrdered appends a number so that bytes sort as numbers do: its length,
// then its big-endian bytes.
func appendOrdered(dst []byte, n uint64) []byte {
	length := (bits.Len64(n) + 7) / 8
	dst = append(dst, byte(length))
	for i := length - 1; i >= 0; i-- {
		dst = append(dst, byte(n>>(8*i)))
	}
	return dst
}

// splitKey fills parts with the numbers that follow a key's space.
func splitKey(key []byte, parts []uint64) (rest []byte, ok bool) {
	rest = key[1:]
	for i := range parts {
		if len(rest) == 0 || rest[0] > 8 || int(rest[0]) >= len(rest) {
			return nil, false
		}
		parts[i] = 0
		for _, b := range rest[1 : 1+rest[0]] {
			parts[i] = parts[i]<<8 | uint64(b)
		}
		rest = rest[1+rest[0]:]
	}
	return rest, true
}

// uvarint reads a number from the front of b. On damaged bytes rest is nil.
func uvarint(b []byte) (n uint64, rest []byte) {
	if len(b) > 0 && b[0] < 0x80 {
		return uint64(b[0]), b[1:]
	}
	n, size := binary.Uvarint(b)
	if size <= 0 {
		return 0, nil
	}
	return n, b[size:]
}

// getSealed returns a key's payload, or nil if the key is absent.
func getSealed(r store.Reader, key []byte) ([]byte, error) {
	sealed, err := r.Get(key)
	if sealed == nil || err != nil {
		return nil, err
	}
	return store.Unseal(key, sealed)
}

// scanSealed visits the payloads in a span until visit returns false or fails.
func scanSealed(r store.Reader, span store.Span, visit func(key, payload []byte) (bool, error)) error {
	var failed error
	err := r.Scan(span, func(key, sealed []byte) bool {
		var payload []byte
		more := false
		if payload, failed = store.Unseal(key, sealed); failed == nil {
			more, failed = visit(key, payload)
		}
		return more && failed == nil
	})
	if failed != nil {
		return failed
	}
	return err
}

// after returns the first key that sorts after key.
func after(key []byte) []byte { return append(append(make([]byte, 0, len(key)+1), key...), 0) }
