package graphio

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
	if info, err := os.Stat(path); err == nil && info.IsDir() && !isFolder(path) {
		return path + "/"
	}
	return path
}

// Output writes files under temporary names, so that a failure leaves neither
// half a file nor harm to an older one. The zero Output is ready for use.
type Output struct {
	// Private keeps new files from other users of the machine.
	Private bool
	drafts  []outputDraft
}

type outputDraft struct {
	file *os.File
	// path is what the file will be called. It is empty for a device or a pipe.
	path string
}

// Create begins a file, and makes its folder if need be.
func (o *Output) Create(path string) (io.Writer, error) {
	draft, err := o.create(path)
	if err != nil {
		return nil, unwritable(path, err)
	}
	o.drafts = append(o.drafts, draft)
	return draft.file, nil
}

func (o *Output) create(path string) (outputDraft, error) {
	mode := fs.FileMode(0o666)
	if o.Private {
		mode = 0o600
	}
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() { // renaming would replace the device itself
			file, err := os.OpenFile(path, os.O_WRONLY, 0)
			return outputDraft{file: file}, err
		}
		mode = info.Mode().Perm()
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return outputDraft{}, err
		}
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return outputDraft{}, err
	}
	file, err := os.OpenFile(filepath.Join(filepath.Dir(path), ".trellis-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return outputDraft{file, path}, err
}

// Keep makes the files durable, and gives them their names.
func (o *Output) Keep() error {
	for _, d := range o.drafts {
		if d.path == "" {
			continue
		}
		if err := errors.Join(d.file.Sync(), d.file.Close()); err != nil {
			return unwritable(d.path, err)
		}
	}
	for _, d := range o.drafts {
		if d.path == "" {
			continue
		}
		if err := os.Rename(d.file.Name(), d.path); err != nil {
			return unwritable(d.path, err)
		}
	}
	o.Discard()
	return nil
}

// Discard removes what has not been kept.
func (o *Output) Discard() {
	for _, d := range o.drafts {
		if d.file.Close(); d.path != "" {
			os.Remove(d.file.Name())
		}
	}
	o.drafts = nil
}

func unwritable(path string, err error) error {
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	return fault.New(fault.Storage, "%s cannot be written: %w", path, err)
}
