package bolt

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"testing"

	"go.etcd.io/bbolt"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// closedGraph returns the bytes of a file with a tree of several pages, and its dump.
func closedGraph(t *testing.T) ([]byte, string) {
	s := open(t, newPath(t), tiny())
	must(t, fill(s, 600, "some value"))
	must(t, put(s, "long", strings.Repeat("v", 2*pageSize)))
	content, err := dump(s)
	must(t, err)
	must(t, s.Close())
	return read(t, s.file.path), content
}

func flipped(content []byte, at int) []byte {
	content = bytes.Clone(content)
	content[at] ^= 0x40
	return content
}

func TestDamagedLog(t *testing.T) {
	s := open(t, newPath(t), tiny())
	must(t, put(s, "a", "first"))
	must(t, put(s, "b", "second"))
	must(t, put(s, "c", "third"))
	file, log := files(t, s)
	end := pageSize + int(s.log.used)
	last := bytes.LastIndex(log[:end], s.log.marker[:])

	for at := range end + frameHeaderSize {
		if at >= logHeaderSize && at < pageSize && at%64 != 0 {
			continue
		}
		path := plant(t, file, flipped(log, at))
		survivor, err := openStore(path, openOptions{ReadOnly: true})
		if at < logHeaderSize || at >= pageSize && at < end {
			expectFault(t, err, fault.Corrupt, logPath(path), "--salvage")
			continue
		}
		must(t, err) // padding, the extent or the receipt
		expect(t, survivor, "a=first b=second c=third")
		must(t, survivor.Close())
	}

	expectSalvage := func(path, want string) {
		t.Helper()
		_, err := openStore(path, openOptions{})
		expectFault(t, err, fault.Corrupt, logPath(path), "--salvage")
		for _, wantLoss := range []bool{true, false} {
			if lost, err := Salvage(store.Location{Path: path}); err != nil || lost != wantLoss {
				t.Fatalf("Salvage gave %v, %v", lost, err)
			}
		}
		survivor := open(t, path, nil)
		expect(t, survivor, want)
		must(t, put(survivor, "d", "next"))
		expect(t, afterKill(t, survivor), strings.TrimSpace(want+" d=next"))
	}
	for length, want := range map[int]string{0: "", 20: "", 300: "", pageSize: "", last: "a=first b=second", end - 1: "a=first b=second"} {
		expectSalvage(plant(t, file, log[:length]), want)
	}
	expectSalvage(plant(t, file, flipped(log, last-1)), "a=first")
	expectSalvage(plant(t, file, flipped(log, end-1)), "a=first b=second")
	alone := plant(t, file, log)
	must(t, os.Remove(logPath(alone)))
	expectSalvage(alone, "")
}

func TestALoopInAnyBranchIsRefused(t *testing.T) {
	s := open(t, newPath(t), manual())
	must(t, s.Update(func(w store.Writer) error {
		for i := range 4000 { // with keys so long that the tree is deep and wide
			w.Put(append(numbered(i), make([]byte, 900)...), []byte("v"))
		}
		return nil
	}))
	root := uint64(s.base.tx.Bucket(dataBucket).Root())
	must(t, s.Close())
	file := read(t, s.file.path)
	lastPointer := func(id uint64) []byte {
		page := file[id*pageSize:]
		return page[pageHeaderSize+int(native.Uint16(page[10:])-1)*elementSize+8:][:8]
	}
	depth := 0
	for id := root; native.Uint16(file[id*pageSize+8:]) == branchPage; depth++ {
		below := native.Uint64(lastPointer(id))
		for _, loop := range []uint64{root, id} {
			native.PutUint64(lastPointer(id), loop)
			_, err := openStore(plant(t, file, nil), openOptions{ReadOnly: true})
			expectFault(t, err, fault.Corrupt, "used twice")
		}
		native.PutUint64(lastPointer(id), below)
		id = below
	}
	if depth < 5 {
		t.Errorf("the tree has only %d levels of branches", depth)
	}
}

func TestLogOfAnotherFile(t *testing.T) {
	s := open(t, newPath(t), tiny())
	older := read(t, s.file.path)
	must(t, fill(s, 100, "large"))
	must(t, put(s, "a", "1"))
	var backup bytes.Buffer
	must(t, s.Backup(&backup))
	_, log := files(t, s)
	must(t, s.Close())
	s = open(t, s.file.path, tiny())
	must(t, s.ensureLog())
	_, emptyLog := files(t, s)

	orphan := plant(t, nil, log)
	must(t, os.Remove(orphan))
	for path, phrase := range map[string]string{
		plant(t, backup.Bytes(), log): "remove the log",
		orphan:                        "remove the log",
		plant(t, older, log):          "older copy",
		plant(t, older, append(emptyLog, 0, 0, 0)): "older copy",
	} {
		_, err := openStore(path, openOptions{})
		expectFault(t, err, fault.Corrupt, logPath(path), phrase)
	}
}

func TestCutOrForeignFile(t *testing.T) {
	file, _ := closedGraph(t)
	foreign := newPath(t)
	db, err := bbolt.Open(foreign, 0o600, nil)
	must(t, err)
	must(t, db.Close())
	newest, _, err := readMeta(bytes.NewReader(file))
	must(t, err)
	damaged := [][]byte{
		read(t, foreign), bytes.Repeat([]byte("text"), 9000), make([]byte, len(file)),
		flipped(file, 40), flipped(file, pageSize+40), flipped(file, int(newest.freelist)*pageSize+8),
	}
	damaged = append(damaged, withLoop(t, file))
	for length := 0; length < int(newest.pages)*pageSize; length += 3001 {
		damaged = append(damaged, file[:length])
	}
	for _, content := range damaged {
		path := plant(t, content, nil)
		for _, readOnly := range []bool{false, true} {
			_, err := openStore(path, openOptions{ReadOnly: readOnly})
			expectFault(t, err, fault.Corrupt, path)
		}
		if !bytes.Equal(content, read(t, path)) {
			t.Error("a refused file was changed")
		}
	}
}

// withLoop returns the file with the root of its data as a child of itself.
func withLoop(t *testing.T, file []byte) []byte {
	root := uint64(open(t, plant(t, file, nil), nil).base.tx.Bucket(dataBucket).Root())
	file = bytes.Clone(file)
	native.PutUint64(file[root*pageSize+pageHeaderSize+elementSize+8:], root)
	return file
}

func TestFileCutWhileOpen(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file be cut")
	}
	file, _ := closedGraph(t)
	s, err := openStore(plant(t, file, nil), openOptions{})
	must(t, err)
	defer s.Close()
	must(t, os.Truncate(s.file.path, 2*pageSize))
	view, err := s.Snapshot()
	must(t, err)
	defer view.Close()
	_, err = view.Get(numbered(1))
	expectFault(t, err, fault.Corrupt, s.file.path)
	_, err = dump(s)
	expectFault(t, err, fault.Corrupt, s.file.path)
}

// TestRandomDamage overwrites bytes anywhere. Nothing may crash, and whatever
// changes an answer must be found by Check and refused by Backup.
func TestRandomDamage(t *testing.T) {
	file, want := closedGraph(t)
	random, found := rand.New(rand.NewPCG(3, 4)), 0
	corruptOrNil := func(err error) {
		t.Helper()
		if err != nil {
			expectFault(t, err, fault.Corrupt)
		}
	}
	for range 300 {
		damaged := bytes.Clone(file)
		at := random.IntN(len(file)/pageSize)*pageSize + random.IntN(1<<(4+random.IntN(9)))
		damaged[at] = byte(random.Uint32())
		s, err := openStore(plant(t, damaged, nil), openOptions{tuning: tiny()})
		if corruptOrNil(err); err != nil {
			continue
		}
		got, err := dump(s)
		corruptOrNil(err)
		problems := 0
		must(t, s.Check(func(string) { problems++ }))
		if err != nil || got != want {
			found++
			if problems == 0 {
				t.Errorf("Check missed the damage at byte %d", at)
			}
			expectFault(t, s.Backup(io.Discard), fault.Corrupt, s.file.path)
		}
		if problems > 0 {
			corruptOrNil(s.Update(func(w store.Writer) error {
				for i := range 300 {
					w.Delete(numbered(i))
				}
				return nil
			}))
			corruptOrNil(fill(s, 600, "written over the damage"))
		}
		corruptOrNil(s.Close())
	}
	if found < 20 {
		t.Errorf("only %d changes did harm", found)
	}
}
