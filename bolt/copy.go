package bolt

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// Backup writes a graph file that holds one snapshot, while updates go on.
//
// The copy is first built beside the graph, or in the system's temporary folder
// if that fails. So it is compact and verified, holds no deleted data, and a
// slow w pins no snapshot.
func (s *fileStore) Backup(w io.Writer) error {
	folder := filepath.Dir(s.file.path)
	draft, err := s.draftCopy(folder)
	for tries := 1; tries < 3 && (fault.Is(err, fault.Conflict) || fault.Is(err, fault.Storage)); tries++ {
		if fault.Is(err, fault.Storage) {
			folder = os.TempDir()
		}
		draft, err = s.draftCopy(folder)
	}
	if err != nil {
		return err
	}
	defer os.Remove(draft)
	source, err := os.Open(draft)
	if err != nil {
		return errStorage("read", draft, err)
	}
	defer source.Close()
	if _, err := io.Copy(w, source); err != nil {
		return errStorage("write the backup of", s.file.path, err)
	}
	return nil
}

// Compact rewrites the graph at path with full pages and no free ones, and
// returns the bytes that it took before and takes now. The graph must not be
// open. A crash leaves either the old file or the new one. It is not API.
func Compact(at store.Location) (before, after int64, err error) {
	path := at.Path
	info, err := os.Stat(path)
	if err != nil && !exists(path) {
		return 0, 0, errNoGraph(path)
	} else if err != nil {
		return 0, 0, errStorage("open", path, err)
	}
	before = info.Size() + sizeOf(logPath(path))
	s, err := openStore(path, openOptions{})
	if err != nil {
		return 0, 0, err
	}
	if err := cmp.Or(s.replaceWithCopy(info.Mode()), s.Close()); err != nil {
		return 0, 0, err
	}
	return before, sizeOf(path), nil
}

func (s *fileStore) replaceWithCopy(mode os.FileMode) error {
	s.turn.Lock()
	err := s.retireLog() // the copy is another file, to which no log belongs
	s.turn.Unlock()
	if err != nil {
		return err
	}
	path := s.file.path
	draft, err := s.draftCopy(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer os.Remove(draft)
	if runtime.GOOS == "windows" { // which cannot replace an open file
		if err := s.Close(); err != nil {
			return err
		}
	}
	_ = os.Chmod(draft, mode) // not every file system has modes
	if err := os.Rename(draft, path); err != nil {
		return errStorage("replace", path, err)
	}
	return syncFolderOf(path)
}

// draftCopy copies a snapshot to a draft in folder. The copy has an id of its
// own, so a log that is left over from the original is never replayed into it.
func (s *fileStore) draftCopy(folder string) (string, error) {
	view, err := s.Snapshot()
	if err != nil {
		return "", err
	}
	defer view.Close()
	return writeDraft(folder, s.file.path, newLabel(), view.(*snapshot).copyTo)
}

func (v *snapshot) copyTo(draft *file) error {
	const batchWeight = 8 << 20
	tables := []*table{v.frozen, v.active}
	v.frozen, v.active = nil, nil // the base goes first and alone, to verify its sum

	var failed error
	batch, weight := fork(nil), 0
	commit := func(writes *table) bool {
		if writes != nil && failed == nil {
			_, failed = draft.commit(writes, 0, false, fullPages)
		}
		return failed == nil
	}
	if err := v.Scan(store.Span{}, func(key, value []byte) bool {
		e := entry{key, value}
		if store.CheckKey(key) != nil {
			return false // the sum will tell
		}
		batch.Load(e)
		if weight += e.weight(); weight < batchWeight {
			return true
		}
		full := batch
		batch, weight = fork(nil), 0
		return commit(full)
	}); err != nil {
		return err
	}
	if commit(batch) && draft.label.sum != v.base.label.sum {
		return errCorrupt(v.base.path, "%s", wrongSum)
	}
	for _, t := range tables {
		commit(t)
	}
	return failed
}
