package bolt

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime/debug"

	"github.com/trellis/trellis/internal/fault"
)

// errStorage reports that the disk refused to let us verb the file at path.
func errStorage(verb, path string, cause error) error {
	if named, ok := errors.AsType[*fs.PathError](cause); ok && named.Path == path {
		cause = named.Err
	}
	return fault.New(fault.Storage, "cannot %s %s: %w", verb, path, cause)
}

func errCorrupt(path, format string, args ...any) error {
	return fault.New(fault.Corrupt, "%s is damaged: %s; restore the graph from a backup", path, fmt.Sprintf(format, args...))
}

// guarded runs work, which must call nothing of the store's user, and turns a
// panic into an error. bbolt trusts its pages: on a damaged one it panics, or
// reads outside the file.
func guarded(path string, work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = errUnreadable(path, cause)
		}
	}()
	return work()
}

func errUnreadable(path string, cause any) error {
	return errCorrupt(path, "a page cannot be read (%v)", cause)
}
