package codec

import "encoding/binary"

const (
	memoBits = 10
	// memoAfter spares a transaction that reads little the cost of the table.
	memoAfter = 256
)

// Memo decodes as Decode does, but gives a short scalar that it has lately seen
// without allocating again. Keys such as a country have few values among many
// elements. The zero value is ready, and belongs to one goroutine.
type Memo struct {
	calls int
	table *[1 << memoBits]remembered
}

type remembered struct {
	encoded uint64 // never 0, since a null is not remembered
	value   any
}

// Decode returns the first value in b, and what follows it.
func (m *Memo) Decode(b []byte) (v any, rest []byte, err error) {
	if m.table == nil {
		if m.calls++; m.calls < memoAfter {
			return Decode(b)
		}
		m.table = new([1 << memoBits]remembered)
	}
	tag, payload, rest, ok := split(b)
	const word = 8
	if !ok || len(payload) >= word || tag < tagShortString && (tag < tagInteger || tag >= tagString) {
		return Decode(b)
	}
	var encoded uint64
	if cap(b) >= word {
		encoded = binary.LittleEndian.Uint64(b[:word]) & (1<<(8*(len(payload)+1)) - 1)
	} else {
		var padded [word]byte
		copy(padded[:], b[:len(payload)+1])
		encoded = binary.LittleEndian.Uint64(padded[:])
	}
	slot := &m.table[encoded*0x9E3779B97F4A7C15>>(64-memoBits)]
	if slot.encoded != encoded {
		slot.encoded = encoded
		slot.value, _, _ = decode(b, 0) // a whole scalar always decodes
	}
	return slot.value, rest, nil
}
