package bolt

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// openOptions says how to open a file. The zero value opens it for writing, and
// creates it if need be.
type openOptions struct {
	// ReadOnly reads the file and its log and changes neither. Readers may share
	// a file with each other, but not with a writer.
	ReadOnly bool

	salvage bool    // see Salvage
	tuning  *tuning // tests shrink the limits and break the disk
}

type tuning struct {
	logHalf     int           // bytes in a half of the log, and the most that a table weighs
	largeUpdate int           // the weight above which an update skips the log
	initialMap  int           // bytes of address space to map at first
	pinned      int64         // bytes of growth that a paused snapshot may always cause
	idle        time.Duration // the quiet after which the tables are checkpointed
	patience    time.Duration // how long a growing map waits before it revokes snapshots
	createLog   func(path string) (logFile, error)
}

func defaultTuning() *tuning {
	// Address space is free, and a map that never grows never waits for readers.
	// But on Windows the map's size is the file's.
	initialMap := min(32<<30, math.MaxInt>>3+1)
	if runtime.GOOS == "windows" {
		initialMap = 8 << 20
	}
	return &tuning{
		logHalf: 8 << 20, largeUpdate: 2 << 20, initialMap: initialMap, pinned: 64 << 20,
		idle: 250 * time.Millisecond, patience: time.Second, createLog: createLogFile,
	}
}

// fileStore is an open graph file. Goroutines may share it.
type fileStore struct {
	file     *file
	readOnly bool
	tuning   *tuning
	lost     bool // the log was salvaged

	turn   sync.Mutex // held by the update that runs
	log    *log       // nil until the first write; used by the flusher, or in turn when nothing is undurable
	hasLog bool       // there is a log on disk, ours or a recovered one; guarded by turn
	weight int        // of all that went into the log's current half; guarded by turn

	filing sync.Mutex // held while the file is written or checked

	mu        sync.Mutex
	base      *base // nil while the map grows, and after that has failed
	frozen    *table
	frozenSeq uint64 // the last frame in frozen
	active    *table // durable commits
	seq       uint64 // the last durable frame
	logging   bool   // frames may follow seq
	pipeline
	snapshots map[*snapshot]struct{} // those that hold a base
	growing   chan struct{}          // not nil while the map grows, and closed then
	broken    error                  // why nothing can be written until a restart
	closing   bool
	closed    bool // the file is closed, or will be by the last snapshot
	stats     store.Stats

	wake, stop, stopped chan struct{} // of the checkpointer
}

var _ store.Store = (*fileStore)(nil)

// Open opens a graph's file, and creates it if need be. It is not API.
func Open(at store.Location) (store.File, error) {
	s, err := openStore(at.Path, openOptions{ReadOnly: at.ReadOnly})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// openStore opens the graph file at path, and recovers what a crash left in its log.
func openStore(path string, options openOptions) (*fileStore, error) {
	tuning := cmp.Or(options.tuning, defaultTuning())
	path, err := resolve(path)
	if err != nil {
		return nil, err
	}
	f, err := openFile(path, options.ReadOnly, tuning.initialMap)
	if err != nil {
		return nil, err
	}
	s := &fileStore{
		file: f, readOnly: options.ReadOnly, tuning: tuning, snapshots: map[*snapshot]struct{}{},
		wake: make(chan struct{}, 1), stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	s.flushed.L = &s.mu
	if err = s.recoverLog(options.salvage); err == nil {
		s.base, err = f.newBase()
	}
	if err != nil {
		_ = f.close()
		return nil, err
	}
	if !s.readOnly {
		s.wake <- struct{}{}
		go s.runCheckpointer()
	}
	return s, nil
}

// resolve gives a file one name, and so one log, whatever link it is reached by
// and wherever the process goes later.
func resolve(path string) (string, error) {
	resolved, err := filepath.Abs(path)
	if info, absent := os.Lstat(path); err == nil && absent == nil && info.Mode()&os.ModeSymlink != 0 {
		resolved, err = filepath.EvalSymlinks(resolved)
	}
	if err != nil {
		return "", errStorage("open", path, err)
	}
	return resolved, nil
}

// Close waits for running updates, moves the log into the file and removes it.
// If that fails the log stays, and the next Open recovers it.
//
// Open snapshots fail from now on. One that is not paused may still hold mapped
// bytes, so the file stays mapped and locked until it is paused or closed.
func (s *fileStore) Close() error {
	s.turn.Lock()
	defer s.turn.Unlock()
	s.mu.Lock()
	again := s.closing
	s.closing = true
	s.revoke(s.errClosed(), func(*snapshot) bool { return true })
	s.mu.Unlock()
	if again {
		return nil
	}
	var err error
	if !s.readOnly {
		close(s.stop)
		<-s.stopped
		err = s.retireLog()
	}
	s.mu.Lock()
	s.setBase(nil)
	s.closed = true
	unused := len(s.snapshots) == 0
	s.mu.Unlock()
	if unused {
		err = cmp.Or(err, s.file.close())
	}
	return err
}

// Stats returns the current figures.
func (s *fileStore) Stats() store.Stats {
	s.mu.Lock()
	stats := s.stats
	s.mu.Unlock()
	stats.FileSize, stats.LogSize = sizeOf(s.file.path), sizeOf(logPath(s.file.path))
	return stats
}

func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}

func (s *fileStore) errClosed() *fault.Error {
	return fault.New(fault.Closed, "the graph in %s is closed", s.file.path)
}
