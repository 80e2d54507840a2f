package staging

import (
	"io"
	"os"

	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/fault"
)

// Spool keeps streams, such as uploads, in temporary files, since a load reads
// a file more than once. The zero Spool is ready for use.
type Spool struct{ folder string }

// Add reads r to its end. The graphio.File lasts until Close.
func (s *Spool) Add(name string, r io.Reader) (graphio.File, error) {
	size, path, err := s.keep(r)
	if err != nil {
		return graphio.File{}, fault.New(fault.Input, "%s could not be copied to a temporary file: %w", name, err)
	}
	return graphio.File{Name: name, Size: size, Open: func() (io.ReadCloser, error) { return os.Open(path) }}, nil
}

func (s *Spool) keep(r io.Reader) (size int64, path string, err error) {
	if s.folder == "" {
		if s.folder, err = os.MkdirTemp("", "trellis-load-"); err != nil {
			return 0, "", err
		}
	}
	file, err := os.CreateTemp(s.folder, "")
	if err != nil {
		return 0, "", err
	}
	size, err = io.Copy(file, r)
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	return size, file.Name(), err
}

// Close removes the temporary files.
func (s *Spool) Close() error { return os.RemoveAll(s.folder) }
