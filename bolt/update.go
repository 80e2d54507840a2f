package bolt

import (
	"cmp"
	"sync"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// pipeline holds the updates that have run but are not durable. At most one
// group is being flushed, and the updates that run meanwhile gather in the next.
// It is guarded by fileStore.mu.
type pipeline struct {
	flushing, gathering *group
	flushed             sync.Cond
	failures            int   // flushes that have failed
	failure             error // of the last
}

// group is the commits that share a frame and its sync.
type group struct {
	frame   []byte
	active  *table // the active table once they are durable
	commits int64
	done    bool
	err     error
}

// newest returns the last group that is not yet durable, or nil.
func (p *pipeline) newest() *group { return cmp.Or(p.gathering, p.flushing) }

// Update runs change, and returns when its writes are durable.
func (s *fileStore) Update(change func(store.Writer) error) error {
	awaited, err := s.runInTurn(change)
	// Even a refusal waits, for it may rest on writes that are about to be lost.
	return cmp.Or(s.await(awaited), err)
}

// runInTurn runs change, and returns the group that its outcome depends on.
func (s *fileStore) runInTurn(change func(store.Writer) error) (*group, error) {
	if s.readOnly {
		return nil, fault.New(fault.ReadOnly, "%s is open for reading only", s.file.path)
	}
	s.turn.Lock()
	defer s.turn.Unlock()
	w, err := s.newWriter()
	if err != nil {
		return nil, err
	}
	defer w.Close()
	if err := cmp.Or(change(w), w.refused); err != nil || w.weight == 0 {
		return w.after, err
	}
	writes := w.active
	w.Close() // or a growing map would wait for it
	// A large update needs a log too: only beside one is a torn meta page taken
	// for a crash and not for damage.
	if err := s.ensureLog(); err != nil {
		return nil, err
	}
	if w.bulk != nil {
		return nil, s.commitLarge(w.after, w.bulk)
	}
	return s.enqueue(w, writes)
}

func (s *fileStore) newWriter() (*writer, error) {
	if err := s.makeRoom(); err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.awaitGrowth(nil)
	w := &writer{snapshot: snapshot{updating: true}, after: s.newest(), failures: s.failures}
	if err := s.attach(&w.snapshot); err != nil {
		return nil, err
	}
	if w.after != nil {
		w.active = w.after.active
	}
	return w, nil
}

// enqueue adds w's writes to the gathering group, where later updates see them.
func (s *fileStore) enqueue(w *writer, writes *table) (*group, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if w.failures != s.failures {
		return nil, s.failure
	}
	if s.gathering == nil {
		s.gathering = &group{frame: make([]byte, frameHeaderSize, frameHeaderSize+len(w.record))}
	}
	g := s.gathering
	g.frame, g.active = append(g.frame, w.record...), writes
	g.commits++
	s.weight += w.weight
	return g, nil
}

// await returns when g, which may be nil, is durable or has failed. Whoever
// finds the log idle does the flush, so a lone commit wakes no other goroutine.
func (s *fileStore) await(g *group) error {
	if g == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for !g.done {
		if s.flushing == nil {
			s.flush()
		} else {
			s.flushed.Wait()
		}
	}
	return g.err
}

// flush makes the gathering group durable. It needs mu, and lets go of it meanwhile.
func (s *fileStore) flush() {
	g, seq := s.gathering, s.seq+1
	s.flushing, s.gathering = g, nil
	s.mu.Unlock()
	err := s.log.append(g.frame, seq)
	s.mu.Lock()
	s.flushing, g.done, g.err = nil, true, err
	if err == nil {
		s.active, s.seq = g.active, seq
		s.stats.Commits += g.commits
		s.stats.Syncs++
	} else {
		s.failures++
		s.failure = err
		if next := s.gathering; next != nil {
			s.gathering, next.done, next.err = nil, true, err
		}
	}
	s.flushed.Broadcast()
}

// drain waits until nothing is undurable. It needs the turn.
func (s *fileStore) drain() {
	s.mu.Lock()
	g := s.newest()
	s.mu.Unlock()
	_ = s.await(g) // a failure is reported to the updates in the group
}

// commitLarge writes an update straight to the file, along with the active
// table that it was forked from. The log would only write it twice.
func (s *fileStore) commitLarge(after *group, writes *bulk) error {
	if err := s.await(after); err != nil {
		return err
	}
	if err := s.log.eraseFailed(); err != nil {
		return err
	}
	if err := s.checkpoint(); err != nil {
		return err
	}
	s.filing.Lock()
	defer s.filing.Unlock()
	return s.writeFile(writes, s.seq+1, fullPages, func() {
		s.active, s.weight = nil, 0
		s.seq++
		s.stats.Commits++
		s.log.rewind()
	})
}
