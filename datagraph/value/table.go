package value

import (
	"math/bits"
	"slices"
)

// smallTable is the most keys for which a scan beats hashing.
const smallTable = 8

// table numbers distinct keys in the order of their arrival. It is what Map,
// Set, BulkSet and Tree share. Reading never changes it.
type table struct {
	keys   []any
	hashes []uint64 // beside keys; nil while the table is small
	slots  []int32  // open addressing: a key's position plus one, or 0
}

// find returns the key's position, or -1.
func (t *table) find(key any) int {
	if t.slots == nil {
		return t.scan(key)
	}
	position, _ := t.probe(key, hashOf(key))
	return position
}

func (t *table) scan(key any) int {
	if text, ok := key.(string); ok {
		for i, k := range t.keys {
			if other, ok := k.(string); ok && other == text {
				return i
			}
		}
		return -1
	}
	for i, k := range t.keys {
		if Same(key, k) {
			return i
		}
	}
	return -1
}

// probe returns the key's position, or -1 and the free slot that it would take.
func (t *table) probe(key any, hash uint64) (position int, slot uint64) {
	mask := uint64(len(t.slots) - 1)
	for slot = hash & mask; t.slots[slot] != 0; slot = (slot + 1) & mask {
		position = int(t.slots[slot] - 1)
		if t.hashes[position] == hash && Same(key, t.keys[position]) {
			return position, slot
		}
	}
	return -1, slot
}

// insert returns the key's position, and whether it had to be added.
func (t *table) insert(key any) (position int, added bool) {
	if t.slots == nil {
		return t.insertSmall(key)
	}
	hash := hashOf(key)
	position, slot := t.probe(key, hash)
	if position >= 0 {
		return position, false
	}
	t.keys, t.hashes = append(t.keys, key), append(t.hashes, hash)
	t.slots[slot] = int32(len(t.keys))
	if 2*len(t.keys) > len(t.slots) {
		t.reindex()
	}
	return len(t.keys) - 1, true
}

func (t *table) insertSmall(key any) (position int, added bool) {
	if position = t.scan(key); position >= 0 {
		return position, false
	}
	if t.keys == nil {
		t.keys = make([]any, 0, smallTable/2)
	}
	t.keys = append(t.keys, key)
	if len(t.keys) > smallTable {
		t.hashes = make([]uint64, len(t.keys), cap(t.keys))
		for i, k := range t.keys {
			t.hashes[i] = hashOf(k)
		}
		t.reindex()
	}
	return len(t.keys) - 1, true
}

func (t *table) reindex() {
	t.slots = make([]int32, 2<<bits.Len(uint(len(t.keys))))
	mask := uint64(len(t.slots) - 1)
	for i, hash := range t.hashes {
		slot := hash & mask
		for t.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		t.slots[slot] = int32(i + 1)
	}
}

// remove returns the position that the key had, or -1. It takes linear time,
// and leaves alone the slice of keys that a caller may be ranging over.
func (t *table) remove(key any) int {
	position := t.find(key)
	if position < 0 {
		return -1
	}
	t.keys = without(t.keys, position)
	if t.slots != nil {
		t.hashes = slices.Delete(t.hashes, position, position+1)
		t.reindex()
	}
	return position
}

func without[E any](s []E, position int) []E {
	return slices.Concat(s[:position], s[position+1:])
}

func (t *table) clone() table {
	return table{slices.Clone(t.keys), slices.Clone(t.hashes), slices.Clone(t.slots)}
}

// pairs yields each key with the item at its position.
func pairs[E any](keys []any, items []E, yield func(any, E) bool) {
	for i, key := range keys {
		if !yield(key, items[i]) {
			return
		}
	}
}
