package bolt

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"go.etcd.io/bbolt"
)

// A draft is a graph file under a temporary name. It gets its real one only
// when it is whole and durable, so that no crash leaves half a graph.
const draftInfix = "-draft-"

// writeDraft makes a draft in folder for the graph at path, and returns its
// name. The draft is empty but for what fill, which may be nil, commits.
func writeDraft(folder, path string, l label, fill func(*file) error) (string, error) {
	handle, err := os.CreateTemp(folder, filepath.Base(path)+draftInfix)
	if err != nil {
		return "", errStorage("create", path, err)
	}
	draft := &file{path: handle.Name(), handle: handle, label: l}
	if err := draft.build(fill); err != nil {
		_ = os.Remove(draft.path)
		return "", err
	}
	return draft.path, nil
}

func (f *file) build(fill func(*file) error) (err error) {
	f.db, err = bbolt.Open(f.path, 0, &bbolt.Options{
		PageSize: pageSize, NoSync: true, NoGrowSync: true,
		OpenFile: func(string, int, os.FileMode) (*os.File, error) { return f.handle, nil },
	})
	if err != nil {
		return errStorage("write", f.path, err)
	}
	defer func() { err = cmp.Or(err, f.close()) }()
	if err := f.db.Update(func(tx *bbolt.Tx) error {
		for _, name := range [][]byte{dataBucket, labelBucket} {
			if _, err := tx.CreateBucket(name); err != nil {
				return err
			}
		}
		return f.label.write(tx)
	}); err != nil {
		return errStorage("write", f.path, err)
	}
	if fill != nil {
		if err := fill(f); err != nil {
			return err
		}
	}
	if err := f.handle.Sync(); err != nil {
		return errStorage("sync", f.path, err)
	}
	return nil
}

// create makes an empty graph at path, unless another process is quicker.
func create(path string) error {
	if sizeOf(logPath(path)) > logHeaderSize && !exists(path) {
		return errForeignLog(path)
	}
	draft, err := writeDraft(filepath.Dir(path), path, newLabel(), nil)
	if err != nil {
		return err
	}
	// Unlike a rename a link replaces nothing, but not every file system has links.
	if os.Link(draft, path) != nil && !exists(path) {
		err = os.Rename(draft, path)
	}
	_ = os.Remove(draft)
	if err != nil {
		return errStorage("create", path, err)
	}
	return syncFolderOf(path)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// removeDrafts clears away what killed processes left beside a locked file.
func removeDrafts(path string) {
	folder := filepath.Dir(path)
	entries, _ := os.ReadDir(folder)
	for _, e := range entries {
		number, ok := strings.CutPrefix(e.Name(), filepath.Base(path)+draftInfix)
		if ok && number != "" && strings.Trim(number, "0123456789") == "" {
			_ = os.Remove(filepath.Join(folder, e.Name()))
		}
	}
}

// syncFolderOf makes the creation, renaming or removal of path durable.
func syncFolderOf(path string) error {
	if runtime.GOOS == "windows" { // which has no such call
		return nil
	}
	folder, err := os.Open(filepath.Dir(path))
	if err == nil {
		err = cmp.Or(folder.Sync(), folder.Close())
	}
	// Some shared file systems cannot sync a folder, and say so with EINVAL.
	if err != nil && !errors.Is(err, syscall.EINVAL) {
		return errStorage("sync the folder of", path, err)
	}
	return nil
}
