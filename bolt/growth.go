package bolt

import (
	"time"

	"github.com/trellis/trellis/internal/fault"
)

// watchForGrowth clears the way if the commit that is about to run outgrows the
// map. bbolt then waits for every read transaction to end, the current base's
// among them. The returned function stops the watch, and reports whether the
// store has given up its base.
func (s *fileStore) watchForGrowth() (stop func() bool) {
	committed, grew := make(chan struct{}), make(chan bool)
	go func() {
		remapping := s.file.awaitRemap(committed)
		if remapping {
			s.clearWay(committed)
		}
		grew <- remapping
	}()
	return func() bool {
		close(committed)
		return <-grew
	}
}

// awaitRemap reports whether bbolt begins to wait for its readers before the
// commit is over. It gives one sign of that: new readers block.
func (f *file) awaitRemap(committed <-chan struct{}) bool {
	const probeEvery, blockedAfter = 10 * time.Millisecond, 100 * time.Millisecond
	for !closedWithin(committed, probeEvery) {
		admitted := make(chan struct{})
		go func() {
			defer close(admitted)
			_ = guarded(f.path, func() error {
				tx, err := f.db.Begin(false)
				if err != nil {
					return err
				}
				return tx.Rollback()
			})
		}()
		// The second wait tells a blocked probe from a stall of the whole process.
		if !closedWithin(admitted, blockedAfter) && !closedWithin(admitted, blockedAfter/2) {
			return true
		}
	}
	return false
}

// clearWay holds new snapshots back, and revokes those that outstay its patience.
func (s *fileStore) clearWay(committed <-chan struct{}) {
	s.mu.Lock()
	s.growing = make(chan struct{})
	s.setBase(nil)
	s.mu.Unlock()
	if closedWithin(committed, s.tuning.patience) {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	why := fault.New(fault.Conflict, "the transaction was ended so that %s could grow; try it again", s.file.path)
	s.revoke(why, func(*snapshot) bool { return true })
}

// endGrowth admits the snapshots that were held back. It needs mu.
func (s *fileStore) endGrowth() {
	if s.growing != nil {
		close(s.growing)
		s.growing = nil
	}
}

// awaitGrowth reports whether any growth ended before the deadline, which may
// be nil. It needs mu, and lets go of it meanwhile.
func (s *fileStore) awaitGrowth(deadline <-chan time.Time) bool {
	for s.growing != nil {
		growing := s.growing
		s.mu.Unlock()
		select {
		case <-growing:
			s.mu.Lock()
		case <-deadline:
			s.mu.Lock()
			return false
		}
	}
	return true
}

// revokePinning ends the paused snapshots for whose sake the file has grown too
// much: no page freed since a snapshot began is reused while it lives. It needs mu.
func (s *fileStore) revokePinning() {
	limit := max(s.tuning.pinned, s.base.size/4)
	if int64(s.file.db.Stats().PendingPageN)*pageSize <= limit {
		return
	}
	why := fault.New(fault.Conflict, "the transaction was idle while too much of %s changed; try it again", s.file.path)
	s.revoke(why, func(v *snapshot) bool { return v.paused && s.base.size-v.base.size > limit })
}

func closedWithin(c <-chan struct{}, wait time.Duration) bool {
	select {
	case <-c:
		return true
	case <-time.After(wait):
		return false
	}
}
