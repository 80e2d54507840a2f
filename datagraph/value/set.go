package value

import (
	"iter"
	"math"
	"slices"
)

// Set keeps values that are not Same, in the order of their arrival. The zero
// Set is empty, and a nil *Set reads as empty.
type Set struct {
	table table
}

// NewSet returns the set of the items.
func NewSet(items ...any) *Set {
	s := &Set{}
	for _, item := range items {
		s.Add(item)
	}
	return s
}

// Add adds v, and reports whether it is new.
func (s *Set) Add(v any) bool {
	_, added := s.table.insert(v)
	return added
}

// Has reports whether v is there.
func (s *Set) Has(v any) bool { return s != nil && s.table.find(v) >= 0 }

// Delete removes v, in linear time, and reports whether it was there.
func (s *Set) Delete(v any) bool { return s.table.remove(v) >= 0 }

// Len returns the number of items.
func (s *Set) Len() int { return len(s.Items()) }

// Items returns the items in order. The caller must not change the slice.
func (s *Set) Items() []any {
	if s == nil {
		return nil
	}
	return slices.Clip(s.table.keys)
}

// Clone returns a shallow copy.
func (s *Set) Clone() *Set {
	if s == nil {
		return NewSet()
	}
	return &Set{s.table.clone()}
}

func (s *Set) String() string { return String(s) }

// BulkSet is a multiset, as aggregate() fills: each distinct value with the
// number of times that it occurs. The zero BulkSet is empty.
type BulkSet struct {
	table table
	bulks []int64
	size  int64
}

// NewBulkSet returns an empty multiset.
func NewBulkSet() *BulkSet { return &BulkSet{} }

// Add adds n occurrences of v. Counts stop at the largest Long.
func (b *BulkSet) Add(v any, n int64) {
	if n <= 0 {
		return
	}
	i, added := b.table.insert(v)
	if added {
		b.bulks = append(b.bulks, 0)
	}
	b.bulks[i] += min(n, math.MaxInt64-b.bulks[i])
	b.size += min(n, math.MaxInt64-b.size)
}

// Bulk returns how often v occurs.
func (b *BulkSet) Bulk(v any) int64 {
	if i := b.table.find(v); i >= 0 {
		return b.bulks[i]
	}
	return 0
}

// Has reports whether v occurs.
func (b *BulkSet) Has(v any) bool { return b.table.find(v) >= 0 }

// Len returns the number of distinct values.
func (b *BulkSet) Len() int { return len(b.bulks) }

// Size returns the number of occurrences.
func (b *BulkSet) Size() int64 { return b.size }

// Distinct returns each value once. The caller must not change the slice.
func (b *BulkSet) Distinct() []any { return slices.Clip(b.table.keys) }

// All yields each distinct value with its bulk.
func (b *BulkSet) All() iter.Seq2[any, int64] {
	return func(yield func(any, int64) bool) { pairs(b.table.keys, b.bulks, yield) }
}

// Expand returns a new list of every occurrence. Size may be far more than
// memory holds, so look at it first.
func (b *BulkSet) Expand() []any {
	items := make([]any, 0, min(b.size, 1<<20))
	for v, n := range b.All() {
		for range n {
			items = append(items, v)
		}
	}
	return items
}

// Clone returns a shallow copy.
func (b *BulkSet) Clone() *BulkSet {
	return &BulkSet{b.table.clone(), slices.Clone(b.bulks), b.size}
}

func (b *BulkSet) String() string { return String(b) }
