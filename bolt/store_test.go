package bolt

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/store/storetest"
)

// manual is the default tuning without checkpoints on a timer.
func manual() *tuning {
	t := defaultTuning()
	t.idle = time.Hour
	return t
}

// tiny makes a few small updates fill the log, and a middling one skip it.
func tiny() *tuning {
	t := manual()
	t.logHalf, t.largeUpdate = 8<<10, 3<<10
	return t
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newPath(t testing.TB) string { return filepath.Join(t.TempDir(), "g.db") }

// open opens a store that is checked and closed at the end of the test.
func open(t testing.TB, path string, tuning *tuning) *fileStore {
	t.Helper()
	s, err := openStore(path, openOptions{tuning: tuning})
	must(t, err)
	t.Cleanup(func() {
		if err := s.Check(func(problem string) { t.Error(problem) }); err != nil && !fault.Is(err, fault.Closed) {
			t.Error(err)
		}
		must(t, s.Close())
	})
	return s
}

func put(s *fileStore, key, value string) error {
	return s.Update(func(w store.Writer) error { w.Put([]byte(key), []byte(value)); return nil })
}

func numbered(i int) []byte { return fmt.Appendf(nil, "key%08d", i) }

// fill sets the first n numbered keys in one update.
func fill(s *fileStore, n int, value string) error {
	return s.Update(func(w store.Writer) error {
		for i := range n {
			w.Put(numbered(i), []byte(value))
		}
		return nil
	})
}

func dump(s *fileStore) (string, error) {
	view, err := s.Snapshot()
	if err != nil {
		return "", err
	}
	defer view.Close()
	var words []string
	err = view.Scan(store.Span{}, func(key, value []byte) bool {
		words = append(words, string(key)+"="+string(value))
		return true
	})
	return strings.Join(words, " "), err
}

func expect(t *testing.T, s *fileStore, want string) {
	t.Helper()
	got, err := dump(s)
	must(t, err)
	if got != want {
		t.Fatalf("the store holds %.200q, want %.200q", got, want)
	}
}

func expectFault(t *testing.T, err error, code fault.Code, phrases ...string) {
	t.Helper()
	if !fault.Is(err, code) {
		t.Fatalf("got %v, want an error with the code %s", err, code)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("%q does not mention %q", err, phrase)
		}
	}
}

func read(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return content
}

// plant writes a graph file, and a log unless that is nil, in a new folder.
func plant(t testing.TB, file, log []byte) string {
	path := newPath(t)
	must(t, os.WriteFile(path, file, 0o600))
	if log != nil {
		must(t, os.WriteFile(logPath(path), log, 0o600))
	}
	return path
}

func TestContract(t *testing.T) {
	for name, tuning := range map[string]*tuning{"default": defaultTuning(), "tiny log": tiny()} {
		t.Run(name, func(t *testing.T) {
			storetest.Run(t, func(t *testing.T) store.Store { return open(t, newPath(t), tuning) })
		})
	}
}

func TestClosedGraphIsOneFile(t *testing.T) {
	path := newPath(t)
	must(t, os.WriteFile(path+draftInfix+"123", []byte("left by a kill"), 0o600))
	s := open(t, path, nil)
	must(t, put(s, "a", "1"))
	if stats := s.Stats(); stats.Commits != 1 || stats.Syncs != 1 || stats.LogSize == 0 || stats.FileSize == 0 {
		t.Errorf("stats are %+v", stats)
	}
	must(t, s.Close())
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
	expect(t, open(t, path, nil), "a=1")
}

func TestSecondOpenIsRefused(t *testing.T) {
	path := newPath(t)
	s := open(t, path, nil)
	view, err := s.Snapshot()
	must(t, err)
	for _, readOnly := range []bool{false, true} {
		_, err := openStore(path, openOptions{ReadOnly: readOnly})
		expectFault(t, err, fault.Locked, path, "--url")
	}
	_, _, err = Compact(store.Location{Path: path})
	expectFault(t, err, fault.Locked)
	must(t, s.Close())
	view.Close() // the last holder unlocks
	open(t, path, nil)
}

func TestReadOnlySeesTheLogAndChangesNothing(t *testing.T) {
	s := open(t, newPath(t), manual())
	must(t, put(s, "a", "1"))
	file, log := read(t, s.file.path), read(t, logPath(s.file.path))
	path := plant(t, file, log)
	reader, err := openStore(path, openOptions{ReadOnly: true})
	must(t, err)
	expect(t, reader, "a=1")
	expectFault(t, put(reader, "b", "2"), fault.ReadOnly)
	must(t, reader.Check(func(problem string) { t.Error(problem) }))
	must(t, reader.Close())
	if !bytes.Equal(file, read(t, path)) || !bytes.Equal(log, read(t, logPath(path))) {
		t.Error("the files changed")
	}
	_, err = openStore(newPath(t), openOptions{ReadOnly: true})
	expectFault(t, err, fault.NotFound)
}

func TestLargeUpdateSkipsTheLogAndFillsPages(t *testing.T) {
	const keys, entrySize = 40_000, elementSize + 11 + 50
	s := open(t, newPath(t), manual())
	must(t, put(s, "a", "1"))
	must(t, fill(s, keys, strings.Repeat("v", 50)))
	if stats := s.Stats(); stats.Syncs != 1 || stats.Checkpoints != 2 || s.base.size > keys*entrySize*11/10 {
		t.Errorf("stats are %+v, with %d bytes in use", stats, s.base.size)
	}
	must(t, put(s, "a", "2"))
	want, err := dump(s)
	must(t, err)
	expect(t, open(t, plant(t, read(t, s.file.path), read(t, logPath(s.file.path))), nil), want)
}

func TestBytesReadMayBeWrittenBack(t *testing.T) {
	s := open(t, newPath(t), tiny())
	must(t, fill(s, 100, "old"))
	must(t, s.Update(func(w store.Writer) error {
		value, err := w.Get(numbered(7))
		w.Put([]byte("copy"), value)
		return err
	}))
	if copied, _ := s.active.Get(entry{key: []byte("copy")}); string(copied.value) != "old" || s.base.maps(copied.value) {
		t.Errorf("the table holds %q, in the map: %t", copied.value, s.base.maps(copied.value))
	}
}

func TestIdleStoreEmptiesItsTables(t *testing.T) {
	tuning := defaultTuning()
	tuning.idle = time.Millisecond
	s := open(t, newPath(t), tuning)
	must(t, put(s, "a", "1"))
	eventually(t, func() bool { return s.Stats().Checkpoints == 2 }) // the first only names the log
	file, log := files(t, s)
	expect(t, open(t, plant(t, file, log[:logHeaderSize]), nil), "a=1")
}

func eventually(t *testing.T, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the awaited state never came")
		}
	}
}

func TestGetDoesNotAllocate(t *testing.T) {
	s := open(t, newPath(t), tiny())
	must(t, fill(s, 1000, "filed"))
	must(t, put(s, "logged", "1"))
	view, err := s.Snapshot()
	must(t, err)
	defer view.Close()
	keys := [][]byte{numbered(900), numbered(3), numbered(4), []byte("logged"), []byte("absent")}
	if allocations := testing.AllocsPerRun(100, func() {
		for _, key := range keys {
			_, _ = view.Get(key)
		}
	}); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
