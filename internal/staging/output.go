// Package staging keeps files in temporary places on their way into a load or
// out of an export, so that a failure leaves nothing half written.
package staging

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/trellis/trellis/internal/fault"
)

// OutputName returns a path as Export takes it: with a slash if it is a folder.
func OutputName(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() && !os.IsPathSeparator(path[len(path)-1]) {
		return path + "/"
	}
	return path
}

// Output writes files under temporary names, so that a failure leaves neither
// half a file nor harm to an older one. The zero Output is ready for use.
type Output struct {
	// Private keeps new files from other users of the machine.
	Private bool
	// Within, if set, is the folder that paths are relative to, and cannot leave.
	Within *os.Root
	drafts []outputDraft
}

// disk is what an Output needs of os.Root, or of the whole file system.
type disk interface {
	Stat(name string) (fs.FileInfo, error)
	MkdirAll(name string, mode fs.FileMode) error
	OpenFile(name string, flag int, mode fs.FileMode) (*os.File, error)
	Rename(from, to string) error
	Remove(name string) error
}

type wholeDisk struct{}

func (wholeDisk) Stat(name string) (fs.FileInfo, error)        { return os.Stat(name) }
func (wholeDisk) MkdirAll(name string, mode fs.FileMode) error { return os.MkdirAll(name, mode) }
func (wholeDisk) Rename(from, to string) error                 { return os.Rename(from, to) }
func (wholeDisk) Remove(name string) error                     { return os.Remove(name) }
func (wholeDisk) OpenFile(name string, flag int, mode fs.FileMode) (*os.File, error) {
	return os.OpenFile(name, flag, mode)
}

func (o *Output) disk() disk {
	if o.Within != nil {
		return o.Within
	}
	return wholeDisk{}
}

type outputDraft struct {
	file *os.File
	// name is what the file is called, and path what it will be. Both are empty
	// for a device or a pipe.
	name, path string
}

// Create begins a file, and makes its folder if need be.
func (o *Output) Create(path string) (io.Writer, error) {
	draft, err := o.create(path)
	if err != nil {
		return nil, fault.Unwritable(path, err)
	}
	o.drafts = append(o.drafts, draft)
	return draft.file, nil
}

func (o *Output) create(path string) (outputDraft, error) {
	mode := fs.FileMode(0o666)
	if o.Private {
		mode = 0o600
	}
	switch info, err := o.disk().Stat(path); {
	case err != nil:
	case o.Within != nil: // where a link or a pipe is replaced like a file
		mode = info.Mode().Perm()
	case !info.Mode().IsRegular(): // renaming would replace the device itself
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		return outputDraft{file: file}, err
	default:
		mode = info.Mode().Perm()
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return outputDraft{}, err
		}
	}
	if err := o.disk().MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return outputDraft{}, err
	}
	name := filepath.Join(filepath.Dir(path), ".trellis-"+rand.Text())
	file, err := o.disk().OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return outputDraft{file, name, path}, err
}

// Keep makes the files durable, and gives them their names.
func (o *Output) Keep() error {
	for _, d := range o.drafts {
		if d.path == "" {
			continue
		}
		if err := errors.Join(d.file.Sync(), d.file.Close()); err != nil {
			return fault.Unwritable(d.path, err)
		}
	}
	for _, d := range o.drafts {
		if d.path == "" {
			continue
		}
		if err := o.disk().Rename(d.name, d.path); err != nil {
			return fault.Unwritable(d.path, err)
		}
	}
	o.Discard()
	return nil
}

// Discard removes what has not been kept.
func (o *Output) Discard() {
	for _, d := range o.drafts {
		if d.file.Close(); d.path != "" {
			_ = o.disk().Remove(d.name) // it is gone if it was kept
		}
	}
	o.drafts = nil
}
