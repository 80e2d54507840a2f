package bolt

import (
	"bytes"

	"github.com/tidwall/btree"

	"github.com/trellis/trellis/datagraph/store"
	"github.com/trellis/trellis/internal/fault"
)

// maxValueLength keeps a page, which bbolt does not split below five values,
// within the 2 GB that it can address.
const maxValueLength = 256 << 20

// writer is a snapshot whose active table is a private fork of the newest one.
type writer struct {
	snapshot
	hint    btree.PathHint // writes mostly arrive in key order
	record  []byte         // the writes as the log holds them, until they are large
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
	if w.weight == 0 {
		w.active = fork(w.active)
	}
	w.active.SetHint(e, &w.hint)
	w.weight += e.weight()
	if w.large() {
		w.record = nil
	} else {
		w.record = appendEntry(w.record, e)
	}
}

func (w *writer) large() bool { return w.weight > w.store.tuning.largeUpdate }
