package steps

import (
	"math/bits"
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

const (
	// directDensity is how many places a numTable may spend on each key, to be an
	// array that the keys index directly.
	directDensity = 32
	smallestTable = 32
)

// numTable maps element numbers to positive numbers, and remembers the order in
// which they came. It hashes while they are few, and since Nums are dense, turns
// into a plain array once they are many.
type numTable struct {
	keys    []pgraph.Num
	largest pgraph.Num
	// At most one of these is in use.
	direct []int64
	hashed []numEntry
}

type numEntry struct {
	key   pgraph.Num
	value int64
}

// slot returns where a key's value is kept, until the next call. For a new key
// that is 0, and the caller must make it positive.
func (t *numTable) slot(key pgraph.Num) *int64 {
	if key >= pgraph.Num(len(t.direct)) {
		return t.slowSlot(key)
	}
	slot := &t.direct[key]
	if *slot == 0 {
		t.keys = append(t.keys, key)
	}
	return slot
}

// addToEach adds a bulk to the value of each key.
func (t *numTable) addToEach(keys []pgraph.Num, bulk int64) {
	direct := t.direct
	for _, key := range keys {
		if key < pgraph.Num(len(direct)) && direct[key] != 0 {
			direct[key] = addBulks(direct[key], bulk)
			continue
		}
		slot := t.slot(key)
		*slot, direct = addBulks(*slot, bulk), t.direct
	}
}

func (t *numTable) slowSlot(key pgraph.Num) *int64 {
	if 2*len(t.keys) >= len(t.hashed) {
		if t.grow(key); key < pgraph.Num(len(t.direct)) {
			return t.slot(key)
		}
	}
	entry := t.probe(key)
	if entry.value == 0 {
		entry.key, t.keys, t.largest = key, append(t.keys, key), max(t.largest, key)
	}
	return &entry.value
}

func (t *numTable) probe(key pgraph.Num) *numEntry {
	mask := len(t.hashed) - 1
	for i := int(uint64(key)*goldenRatio>>33) & mask; ; i = (i + 1) & mask {
		if entry := &t.hashed[i]; entry.value == 0 || entry.key == key {
			return entry
		}
	}
}

// get takes a key that is there.
func (t *numTable) get(key pgraph.Num) int64 {
	if t.direct != nil {
		return t.direct[key]
	}
	return t.probe(key).value
}

// grow makes room for one more key.
func (t *numTable) grow(key pgraph.Num) {
	old := *t
	t.largest, t.direct, t.hashed = max(t.largest, key), nil, nil
	if t.largest < pgraph.Num(directDensity*len(t.keys)) {
		t.direct = make([]int64, 1<<bits.Len64(uint64(t.largest)))
		t.largest = pgraph.Num(len(t.direct) - 1)
		for _, key := range t.keys {
			t.direct[key] = old.get(key)
		}
		return
	}
	t.hashed = make([]numEntry, max(smallestTable, 4<<bits.Len(uint(len(t.keys)))))
	for _, key := range t.keys {
		*t.probe(key) = numEntry{key, old.get(key)}
	}
}

// sort puts the keys in ascending order.
func (t *numTable) sort() {
	if t.direct == nil || len(t.direct) > directDensity*len(t.keys) {
		slices.Sort(t.keys)
		return
	}
	t.keys = t.keys[:0]
	for key, v := range t.direct {
		if v != 0 {
			t.keys = append(t.keys, pgraph.Num(key))
		}
	}
}

// clear takes time in proportion to the keys, however large the table has been.
func (t *numTable) clear() {
	switch {
	case t.direct != nil:
		for _, key := range t.keys {
			t.direct[key] = 0
		}
	case len(t.keys) == 0:
	case len(t.hashed) > smallestTable*len(t.keys):
		t.hashed = nil
	default:
		clear(t.hashed)
	}
	t.keys = t.keys[:0]
}
