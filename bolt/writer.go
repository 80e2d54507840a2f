package bolt

import (
	"bytes"
	"slices"

	"github.com/tidwall/btree"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// maxValueLength keeps a page, which bbolt does not split below five values,
// within the 2 GB that it can address.
const maxValueLength = 256 << 20

// writer is a snapshot whose active table is a private fork of the newest one.
type writer struct {
	snapshot
	hint    btree.PathHint // writes mostly arrive in key order
	record  []byte         // the writes as the log holds them, until they are large
	bulk    *bulk          // the writes once they are large, over the active table
	weight  int
	refused error

	after    *group // the last undurable group that it reads, if any
	failures int    // the pipeline's count when it began
}

func (w *writer) Put(key, value []byte) {
	if err := store.CheckKey(key); err != nil {
		w.refused = err
		return
	}
	if len(value) > maxValueLength {
		w.refused = fault.New(fault.Argument, "cannot store a value of %d bytes: the most is %d", len(value), maxValueLength)
		return
	}
	if len(value) == 0 {
		value = []byte{}
	}
	w.write(entry{w.keep(key), w.keep(value)})
}

func (w *writer) Delete(key []byte) {
	if store.CheckKey(key) == nil {
		w.write(entry{key: w.keep(key)})
	}
}

// keep copies bytes that were read from the file, whose page will be reused
// while a table still holds them.
func (w *writer) keep(given []byte) []byte {
	if w.base.maps(given) {
		return bytes.Clone(given)
	}
	return given
}

func (w *writer) write(e entry) {
	if w.bulk != nil {
		w.bulk.add(e)
		return
	}
	if w.weight == 0 {
		w.active = fork(w.active)
	}
	w.active.SetHint(e, &w.hint)
	if w.weight += e.weight(); w.weight > w.store.tuning.largeUpdate {
		w.record, w.bulk = nil, &bulk{table: w.active}
	} else {
		w.record = appendEntry(w.record, e)
	}
}

func (w *writer) Get(key []byte) ([]byte, error) {
	if w.bulk != nil {
		w.expose(store.Span{Start: key, End: append(slices.Clip(key), 0)})
	}
	return w.snapshot.Get(key)
}

func (w *writer) GetMany(keys [][]byte) ([][]byte, error) {
	w.expose(store.Span{})
	return w.snapshot.GetMany(keys)
}

func (w *writer) Scan(span store.Span, visit func(key, value []byte) bool) error {
	w.expose(span)
	return w.snapshot.Scan(span, visit)
}

func (w *writer) expose(span store.Span) {
	if w.bulk != nil {
		w.bulk.expose(span)
		w.active = w.bulk.table
	}
}
