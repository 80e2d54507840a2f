package graphio

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/trellis/trellis/internal/fault"
)

// File is something to load.
type File struct {
	// Name is for messages, and its extension tells the format.
	Name string
	// Size is for showing progress, and may be 0.
	Size int64
	// Open may be called more than once, and must give the same bytes each time.
	Open func() (io.ReadCloser, error)
}

// Find returns the files that paths name. A folder stands for the graph files
// in and below it; the others there are returned as skipped.
func Find(paths ...string) (files []File, skipped []string, err error) {
	f := finder{
		stat: os.Stat, readDir: os.ReadDir, join: filepath.Join,
		open: func(name string) (fs.File, error) { return os.Open(name) },
	}
	return f.all(paths)
}

// FindIn is Find in a file system, such as that of an os.Root.
func FindIn(fsys fs.FS, names ...string) (files []File, skipped []string, err error) {
	f := finder{
		open: fsys.Open, join: path.Join,
		stat:    func(name string) (fs.FileInfo, error) { return fs.Stat(fsys, name) },
		readDir: func(name string) ([]fs.DirEntry, error) { return fs.ReadDir(fsys, name) },
	}
	return f.all(names)
}

type finder struct {
	open    func(string) (fs.File, error)
	stat    func(string) (fs.FileInfo, error)
	readDir func(string) ([]fs.DirEntry, error)
	join    func(...string) string

	files   []File
	skipped []string
	// seen lets a file be named twice, as by itself and by its folder.
	seen  map[string]bool
	found int
}

func (f *finder) all(names []string) ([]File, []string, error) {
	f.seen = map[string]bool{}
	for _, name := range names {
		before := f.found
		if err := f.add(name); err != nil {
			return nil, nil, err
		}
		if f.found == before {
			return nil, nil, fault.New(fault.NotFound, "the folder %s has no file that ends in .csv, .graphml, .xml or .json", name)
		}
	}
	return f.files, f.skipped, nil
}

func (f *finder) add(name string) error {
	info, err := f.stat(name)
	switch {
	case err != nil:
		return unreadable(name, err)
	case info.IsDir():
		return f.addFolder(name)
	case !info.Mode().IsRegular():
		return fault.New(fault.Input, "%s is not a file or a folder", name)
	case !f.seen[f.join(name)]:
		f.seen[f.join(name)] = true
		f.files = append(f.files, File{Name: name, Size: info.Size(), Open: func() (io.ReadCloser, error) { return f.open(name) }})
	}
	f.found++
	return nil
}

// addFolder does not follow links to folders, which may go round in a circle.
func (f *finder) addFolder(folder string) error {
	entries, err := f.readDir(folder)
	if err != nil {
		return unreadable(folder, err)
	}
	for _, entry := range entries {
		name := f.join(folder, entry.Name())
		switch {
		case strings.HasPrefix(entry.Name(), "."), entry.Name() == "__MACOSX":
		case entry.IsDir():
			err = f.addFolder(name)
		case formatOfName(name) == "":
			f.skipped = append(f.skipped, name)
		default:
			if info, statErr := f.stat(name); statErr == nil && info.IsDir() {
				f.skipped = append(f.skipped, name)
			} else {
				err = f.add(name)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func unreadable(name string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fault.New(fault.NotFound, "%s does not exist", name)
	}
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	return fault.New(fault.Input, "%s cannot be read: %w", name, err)
}
