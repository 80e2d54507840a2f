package bolt

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sort"

	"github.com/trellis/trellis/internal/store"
)

// sortedWrites is what a commit to the file takes: a table, or a bulk.
type sortedWrites interface {
	// Ascend visits the writes from a key on, until visit returns false.
	Ascend(from entry, visit func(entry) bool)
}

// bulk is the writes of a large update. A load writes each space of keys, which
// is those with one first byte, in order. Such writes are kept end to end, in
// half the memory of a table and with nothing for the collector to trace.
type bulk struct {
	table *table
	runs  []*run // in order of space. Each overrides the table
}

// run is writes to one space in ascending order, encoded as the log has them.
type run struct {
	chunks      [][]byte
	first, last []byte
}

const chunkBytes = 32 << 10

func (r *run) add(e entry) {
	size, end := len(e.key)+len(e.value)+2*binary.MaxVarintLen32, len(r.chunks)-1
	if end < 0 || cap(r.chunks[end])-len(r.chunks[end]) < size {
		// Chunks start small, since a run that is soon broken wastes the rest.
		r.chunks, end = append(r.chunks, make([]byte, 0, max(size, min(chunkBytes, 32<<min(len(r.chunks), 10))))), end+1
	}
	r.chunks[end], r.last = appendEntry(r.chunks[end], e), e.key
}

// ascend reports whether visit took every entry.
func (r *run) ascend(from []byte, visit func(entry) bool) bool {
	start := sort.Search(len(r.chunks), func(i int) bool {
		first, _, _ := cutEntry(r.chunks[i])
		return bytes.Compare(first.key, from) > 0
	})
	for i, chunk := range r.chunks[max(start, 1)-1:] {
		for len(chunk) > 0 {
			var e entry
			if e, chunk, _ = cutEntry(chunk); (i > 0 || bytes.Compare(e.key, from) >= 0) && !visit(e) {
				return false
			}
		}
	}
	return true
}

func (b *bulk) add(e entry) {
	i, found := slices.BinarySearchFunc(b.runs, e.key[0], func(r *run, space byte) int { return int(r.first[0]) - int(space) })
	switch {
	case !found:
		b.runs = slices.Insert(b.runs, i, &run{first: e.key})
	case bytes.Compare(e.key, b.runs[i].last) <= 0:
		b.spill(b.runs[i])
		b.runs[i] = &run{first: e.key}
	}
	b.runs[i].add(e)
}

func (b *bulk) spill(r *run) {
	r.ascend(nil, func(e entry) bool {
		b.table.Set(e)
		return true
	})
}

// expose moves into the table the runs that a read of a span could meet.
func (b *bulk) expose(span store.Span) {
	b.runs = slices.DeleteFunc(b.runs, func(r *run) bool {
		if bytes.Compare(r.last, span.Start) < 0 || span.End != nil && bytes.Compare(r.first, span.End) >= 0 {
			return false
		}
		b.table = fork(b.table) // an enclosing scan may be walking it
		b.spill(r)
		return true
	})
}

// Ascend implements sortedWrites.
func (b *bulk) Ascend(from entry, visit func(entry) bool) {
	var older tableCursor
	older.start(b.table, store.Span{Start: from.key})
	defer older.stop()
	merge := func(e entry) bool {
		for ; older.key != nil && bytes.Compare(older.key, e.key) <= 0; older.advance() {
			if !bytes.Equal(older.key, e.key) && !visit(older.entry) {
				return false
			}
		}
		return visit(e)
	}
	for _, r := range b.runs {
		if !r.ascend(from.key, merge) {
			return
		}
	}
	for older.key != nil && visit(older.entry) {
		older.advance()
	}
}
