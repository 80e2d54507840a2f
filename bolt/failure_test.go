package bolt

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// disk stands between a store and its log. It can fail or hold any call, and
// knows which bytes a power cut would leave.
type disk struct {
	logFile
	mu              sync.Mutex
	written, synced []byte
	onWrite, onSync func() error
}

func newDisk(t *tuning) (*disk, *tuning) {
	d := &disk{}
	t.createLog = func(path string) (_ logFile, err error) {
		d.logFile, err = createLogFile(path)
		d.written, d.synced = nil, nil
		return d, err
	}
	return d, t
}

// WriteAt writes half of what it fails to write.
func (d *disk) WriteAt(b []byte, offset int64) (n int, err error) {
	if d.onWrite != nil {
		if err = d.onWrite(); err != nil {
			b = b[:len(b)/2]
		}
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.written = append(d.written, make([]byte, max(0, int(offset)+len(b)-len(d.written)))...)
	copy(d.written[offset:], b)
	n, refused := d.logFile.WriteAt(b, offset)
	return n, errors.Join(err, refused)
}

func (d *disk) Sync() error {
	if d.onSync != nil {
		if err := d.onSync(); err != nil {
			return err
		}
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.synced = bytes.Clone(d.written)
	return nil
}

// afterPowerCut returns the log with a random choice of its unsynced sectors.
func (d *disk) afterPowerCut(random *rand.Rand) []byte {
	const sector = 512
	d.mu.Lock()
	defer d.mu.Unlock()
	image := make([]byte, len(d.written))
	copy(image, d.synced)
	for at := 0; at < len(image); at += sector {
		if random.IntN(4) > 0 {
			copy(image[at:min(at+sector, len(image))], d.written[at:])
		}
	}
	return image
}

func failing(times int, err error) func() error {
	return func() error {
		if times--; times >= 0 {
			return err
		}
		return nil
	}
}

// files returns the file of s as it is between two checkpoints, and its log.
func files(t *testing.T, s *fileStore) (file, log []byte) {
	s.filing.Lock()
	defer s.filing.Unlock()
	return read(t, s.file.path), read(t, logPath(s.file.path))
}

// afterKill opens what a kill -9 would leave of s.
func afterKill(t *testing.T, s *fileStore) *fileStore {
	file, log := files(t, s)
	return open(t, plant(t, file, log), nil)
}

// TestPowerCut cuts the power before every sync, through many turns of the log.
func TestPowerCut(t *testing.T) {
	d, tuning := newDisk(tiny())
	s := open(t, newPath(t), tuning)
	random := rand.New(rand.NewPCG(1, 2))
	var before, after string
	outcomes := map[bool]int{}
	d.onSync = func() error {
		file, _ := files(t, s)
		survivor, err := openStore(plant(t, file, d.afterPowerCut(random)), openOptions{ReadOnly: true})
		must(t, err)
		defer survivor.Close()
		got, err := dump(survivor)
		must(t, err)
		if got != before && got != after {
			t.Fatalf("recovered %.40q, want %.40q or %.40q", got, before, after)
		}
		outcomes[got == after]++
		return nil
	}
	for i := range 150 {
		value := strings.Repeat(fmt.Sprintf("%03d", i), 1+random.IntN(550)) // a few are large
		after = "a=" + value + " z=" + value
		must(t, s.Update(func(w store.Writer) error {
			w.Put([]byte("a"), []byte(value))
			w.Put([]byte("z"), []byte(value))
			return nil
		}))
		before = after
	}
	if outcomes[true] == 0 || outcomes[false] == 0 {
		t.Errorf("frames that survived and were torn: %v", outcomes)
	}
}

func TestFailedCommitStaysFailed(t *testing.T) {
	for name, breakDisk := range map[string]func(*disk){
		"torn write":  func(d *disk) { d.onWrite = failing(1, syscall.EIO) },
		"failed sync": func(d *disk) { d.onSync = failing(1, syscall.EIO) },
		"full disk":   func(d *disk) { d.onWrite = failing(1000, syscall.ENOSPC) },
		"dead disk":   func(d *disk) { d.onSync = failing(1000, syscall.EIO) },
	} {
		for _, size := range []int{10, len(zeros)} { // within the allocated part, and beyond
			t.Run(fmt.Sprint(name, size), func(t *testing.T) {
				d, tuning := newDisk(manual())
				s := open(t, newPath(t), tuning)
				must(t, put(s, "a", "1"))
				breakDisk(d)
				expectFault(t, put(s, "b", strings.Repeat("2", size)), fault.Storage, logPath(s.file.path))
				expect(t, s, "a=1")
				expect(t, afterKill(t, s), "a=1")

				d.onWrite, d.onSync = nil, nil
				must(t, put(s, "c", "3"))
				expect(t, s, "a=1 c=3")
				expect(t, afterKill(t, s), "a=1 c=3")
			})
		}
	}
}

func TestFrameThatCannotBeErasedIsOwnedUpTo(t *testing.T) {
	d, tuning := newDisk(tiny())
	s := open(t, newPath(t), tuning)
	must(t, put(s, "a", "1"))
	d.onSync = failing(1000, syscall.EIO)
	expectFault(t, put(s, "b", "2"), fault.Storage, "may yet appear")
	expectFault(t, fill(s, 100, "large"), fault.Storage)
	must(t, s.Close())
	expect(t, open(t, s.file.path, nil), "a=1")
}

func TestLogThatCannotBeCreated(t *testing.T) {
	tuning := manual()
	tuning.createLog = func(string) (logFile, error) { return nil, fs.ErrPermission }
	s := open(t, newPath(t), tuning)
	expectFault(t, put(s, "a", "1"), fault.Storage, logPath(s.file.path))
	expect(t, s, "")
	tuning.createLog = createLogFile
	must(t, put(s, "b", "2"))
	expect(t, s, "b=2")
}

// behindHeldSync commits a=1 and holds its sync. Meanwhile it runs three updates
// that copy a and one that only reads it, then lets the sync return outcome.
func behindHeldSync(t *testing.T, outcome error) (*fileStore, []error) {
	d, tuning := newDisk(manual())
	s := open(t, newPath(t), tuning)
	must(t, put(s, "a", "0"))
	ran, release := make(chan struct{}), make(chan struct{})
	d.onSync = func() error {
		d.onSync = nil
		ran <- struct{}{}
		<-release
		return outcome
	}
	results := make(chan error, 5)
	go func() { results <- put(s, "a", "1") }()
	<-ran
	for _, key := range []string{"b", "c", "d", ""} {
		go func() {
			results <- s.Update(func(w store.Writer) error {
				value, err := w.Get([]byte("a"))
				if key != "" {
					w.Put([]byte(key), value)
				}
				ran <- struct{}{}
				return err
			})
		}()
		<-ran
	}
	expect(t, s, "a=0")
	if len(results) > 0 {
		t.Error("an update returned before what it read was durable")
	}
	close(release)
	return s, []error{<-results, <-results, <-results, <-results, <-results}
}

func TestWaitingCommitsShareASync(t *testing.T) {
	s, results := behindHeldSync(t, nil)
	must(t, errors.Join(results...))
	expect(t, afterKill(t, s), "a=1 b=1 c=1 d=1")
	if stats := s.Stats(); stats.Commits != 5 || stats.Syncs != 3 {
		t.Errorf("stats are %+v", stats)
	}
}

func TestFailedSyncFailsTheUpdatesThatReadIt(t *testing.T) {
	s, results := behindHeldSync(t, syscall.EIO)
	for _, err := range results {
		expectFault(t, err, fault.Storage)
	}
	must(t, put(s, "e", "2"))
	expect(t, afterKill(t, s), "a=0 e=2")
}

func TestFailedSyncFailsTheUpdateThatIsRunning(t *testing.T) {
	for _, keys := range []int{1, 100} { // logged, and large
		d, tuning := newDisk(tiny())
		s := open(t, newPath(t), tuning)
		must(t, put(s, "a", "0"))
		step, first := make(chan struct{}), make(chan error)
		d.onSync = func() error { d.onSync = nil; step <- struct{}{}; <-step; return syscall.EIO }
		go func() { first <- put(s, "a", "1") }()
		<-step
		expectFault(t, s.Update(func(w store.Writer) error {
			close(step)
			expectFault(t, <-first, fault.Storage)
			for i := range keys {
				w.Put(numbered(i), nil)
			}
			return nil
		}), fault.Storage)
		expect(t, s, "a=0")
	}
}

func TestFileThatCannotGrow(t *testing.T) {
	s := open(t, newPath(t), tiny())
	limitFile := func(size int) {
		s.filing.Lock()
		defer s.filing.Unlock()
		s.file.db.MaxSize = size
	}
	must(t, s.ensureLog())
	limitFile(1)
	expectFault(t, fill(s, 1000, "large"), fault.Storage, s.file.path)
	expect(t, s, "")

	// Commits go on until both halves of the log are full.
	var committed []string
	var err error
	for i := 0; err == nil && i < 100; i++ {
		value := strings.Repeat("v", 1000)
		if err = put(s, string(numbered(i)), value); err == nil {
			committed = append(committed, string(numbered(i))+"="+value)
		}
	}
	expectFault(t, err, fault.Storage, s.file.path)
	want := strings.Join(committed, " ")
	expect(t, s, want)
	expect(t, afterKill(t, s), want)

	limitFile(0)
	must(t, put(s, "z", "1"))
	limitFile(1)
	must(t, put(s, "zz", strings.Repeat("v", 2500)))
	want, err = dump(s)
	must(t, err)
	expectFault(t, s.Close(), fault.Storage)
	expect(t, open(t, s.file.path, nil), want)
}

func TestFileInAnUnknownStateAsksForARestart(t *testing.T) {
	s := open(t, newPath(t), tiny())
	must(t, put(s, "a", "1"))
	must(t, s.file.handle.Close()) // every call on the file fails, but the map lives on
	expectFault(t, fill(s, 100, "large"), fault.Storage, s.file.path, "restart")
	expectFault(t, put(s, "b", "2"), fault.Storage, "restart")
	expect(t, s, "a=1")
	expectFault(t, s.Close(), fault.Storage)
	if _, err := os.Stat(logPath(s.file.path)); err != nil {
		t.Error(err)
	}
	expect(t, afterKill(t, s), "a=1")
}
