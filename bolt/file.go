package bolt

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"syscall"
	"time"

	"go.etcd.io/bbolt"
	bbolterrors "go.etcd.io/bbolt/errors"

	"github.com/trellis/trellis/internal/fault"
)

// readersPatience is how long a writer waits for other processes to finish reading.
const readersPatience = time.Second

// file is a locked and mapped bbolt file.
type file struct {
	path   string
	db     *bbolt.DB
	handle *os.File // db's own
	label  label    // as last committed
}

func openFile(path string, readOnly bool, initialMap int) (*file, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && readOnly:
		return nil, errNoGraph(path)
	case errors.Is(err, fs.ErrNotExist):
		if err := create(path); err != nil {
			return nil, err
		}
	case err != nil:
		return nil, errStorage("open", path, err)
	case info.IsDir():
		return nil, fault.New(fault.Argument, "%s is a folder, where a graph's file was expected", path)
	case info.Size() < 2*pageSize:
		return nil, errCorrupt(path, "it is cut short, at %d bytes", info.Size())
	}
	// To open a file for writing bbolt follows its pointers unchecked, so we look
	// at it read-only first.
	f, err := lockFile(path, bbolt.Options{ReadOnly: true}, (*file).inspect)
	if err != nil || readOnly {
		return f, err
	}
	if err := f.close(); err != nil {
		return nil, err
	}
	// Only readers can be in the way now, and one that follows a change log soon leaves.
	f, err = lockFile(path, bbolt.Options{InitialMmapSize: initialMap, Timeout: readersPatience}, (*file).claim)
	if errors.Is(err, syscall.ENOMEM) { // address space is rationed
		return lockFile(path, bbolt.Options{Timeout: readersPatience}, (*file).claim)
	}
	return f, err
}

func errNoGraph(path string) error {
	return fault.New(fault.NotFound, "there is no graph at %s", path)
}

func errLocked(path string) error {
	return fault.New(fault.Locked, "%s is in use by another process; if a server has it, work through that with --url", path)
}

// lockFile opens an existing file, vets it and reads its label.
func lockFile(path string, options bbolt.Options, vet func(*file) error) (*file, error) {
	f := &file{path: path}
	options.Timeout = max(options.Timeout, time.Nanosecond) // one try, where zero would wait for ever
	options.OpenFile = func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
		f.handle, err = os.OpenFile(name, flag&^os.O_CREATE, mode)
		return f.handle, err
	}
	err := guarded(path, func() (err error) {
		f.db, err = bbolt.Open(path, 0, &options)
		if errors.Is(err, bbolterrors.ErrTimeout) {
			return errLocked(path)
		} else if _, refused := errors.AsType[syscall.Errno](err); refused {
			return errStorage("open", path, err)
		} else if err != nil {
			return errNotAGraph(path)
		}
		if err := vet(f); err != nil {
			return err
		}
		return f.db.View(func(tx *bbolt.Tx) (err error) {
			f.label, err = readLabel(path, tx)
			return err
		})
	})
	if err != nil {
		if f.db != nil {
			_ = f.close()
		}
		return nil, err
	}
	return f, nil
}

// claim readies a file that has just been locked for writing.
func (f *file) claim() error {
	// A compaction may have replaced the file between our open and our lock.
	locked, _ := f.handle.Stat()
	if named, _ := os.Stat(f.path); !os.SameFile(locked, named) {
		return errLocked(f.path)
	}
	f.db.AllocSize = 0 // transactions are few and big, so the file need not grow ahead of them
	removeDrafts(f.path)
	return nil
}

func (f *file) close() error {
	if err := f.db.Close(); err != nil {
		return errStorage("close", f.path, err)
	}
	return nil
}

// commit applies writes in one transaction, which records seq as the last frame
// that the file holds, and whether a log may have more. A failure is retryable if
// it has left the file's state as it was: a retry then writes and syncs every
// page afresh.
func (f *file) commit(writes sortedWrites, seq uint64, logged bool, fill float64) (retryable bool, err error) {
	if err := f.inspectFor(writes); err != nil {
		return false, err
	}
	next := f.label
	next.seq, next.logged = seq, logged
	err = guarded(f.path, func() error {
		tx, err := f.db.Begin(true)
		if err != nil {
			return errStorage("write", f.path, err)
		}
		defer func() { _ = tx.Rollback() }()
		id := tx.ID()
		if err := apply(tx, writes, fill, &next); err != nil {
			return errUnreadable(f.path, err)
		}
		if err = tx.Commit(); err == nil {
			return nil
		}
		_ = tx.Rollback()
		if newest, _, unread := readMeta(f.handle); unread == nil && newest.txid < uint64(id) {
			retryable = true
			return errStorage("write", f.path, err)
		}
		return fault.New(fault.Storage, "%w; it is not known whether the last write took effect", errStorage("sync", f.path, err))
	})
	if err == nil {
		f.label = next
	}
	return retryable, err
}

// apply puts writes into a transaction in key order, without which bbolt takes
// quadratic time, and brings the label up to date.
func apply(tx *bbolt.Tx, writes sortedWrites, fill float64, l *label) (err error) {
	data := tx.Bucket(dataBucket)
	data.FillPercent = fill
	cursor := data.Cursor()
	// old is the file's first entry at or after the last key written. A load
	// mostly fills gaps, and so it seldom has to be sought again.
	var old entry
	old.key, old.value = cursor.First()
	writes.Ascend(entry{}, func(e entry) bool {
		if old.key != nil && bytes.Compare(old.key, e.key) < 0 {
			old.key, old.value = cursor.Seek(e.key)
		}
		present := bytes.Equal(old.key, e.key)
		if present {
			l.sum -= digest(old.key, old.value)
		}
		if e.value != nil {
			l.sum += digest(e.key, e.value)
			err = data.Put(e.key, e.value)
		} else if present {
			err = data.Delete(e.key)
		}
		return err == nil
	})
	if err != nil {
		return err
	}
	return l.write(tx)
}
