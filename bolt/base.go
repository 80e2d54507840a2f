package bolt

import (
	"sync"
	"unsafe"

	"go.etcd.io/bbolt"
)

// base is one committed state of the file. A read transaction changes nothing
// of its own, so all snapshots share one, each with its own cursors.
type base struct {
	path     string
	tx       *bbolt.Tx
	label    label
	start    uintptr // of the map
	size     int64   // of the pages in use
	inline   bool    // the data is so small that bbolt may have copied it out of the map
	scanners sync.Pool
	holders  int // guarded by fileStore.mu
}

// scanner is the reusable state of a scan, or of a run of gets.
type scanner struct {
	file           *bbolt.Cursor
	active, frozen tableCursor
}

func (f *file) newBase() (*base, error) {
	b := &base{path: f.path, label: f.label, holders: 1}
	err := guarded(f.path, func() (err error) {
		if b.tx, err = f.db.Begin(false); err != nil {
			return errStorage("read", f.path, err)
		}
		data := b.tx.Bucket(dataBucket)
		b.start, b.size, b.inline = f.db.Info().Data, b.tx.Size(), data.Root() == 0
		b.scanners.New = func() any { return &scanner{file: data.Cursor()} }
		return nil
	})
	if err != nil {
		if b.tx != nil {
			_ = b.tx.Rollback()
		}
		return nil, err
	}
	return b, nil
}

func (b *base) release() {
	if b.holders--; b.holders == 0 {
		// Rollback can block until a growing map is rid of every other base too.
		go func() { _ = b.tx.Rollback() }()
	}
}

// maps reports whether bytes lie within the pages in use.
func (b *base) maps(bytes []byte) bool {
	offset := uint64(uintptr(unsafe.Pointer(unsafe.SliceData(bytes))) - b.start)
	return offset <= uint64(b.size) && offset+uint64(len(bytes)) <= uint64(b.size)
}

// sound reports whether a pair from a cursor is safe to hand out. A damaged
// page can point beyond the file, where a mere read would kill the process.
func (b *base) sound(key, value []byte) bool {
	return value != nil && (b.inline || b.maps(key) && b.maps(value))
}

func (b *base) errUnsound() error {
	return errCorrupt(b.path, "a page holds an entry that is not within the file")
}

// setBase makes b, which may be nil, the base of new snapshots. It needs mu.
func (s *fileStore) setBase(b *base) {
	if s.base != nil {
		s.base.release()
	}
	s.base = b
}
