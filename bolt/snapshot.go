package bolt

import (
	"sync/atomic"
	"time"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// snapshot reads two tables over a base.
type snapshot struct {
	store          *fileStore
	base           *base // nil once freed
	frozen, active *table
	ended          atomic.Pointer[fault.Error] // why it cannot be read any more
	paused         bool                        // guarded by fileStore.mu
	updating       bool                        // it belongs to an update, which is never revoked

	getter *scanner
	at     entry // where the last Get left the getter
}

var errSnapshotClosed = fault.New(fault.Closed, "the snapshot is closed")

// Snapshot returns a view of every durable update.
func (s *fileStore) Snapshot() (store.Snapshot, error) {
	v := &snapshot{}
	s.mu.Lock()
	defer s.mu.Unlock()
	// The wait is bounded because the caller may hold the very snapshot that the
	// growth is waiting for.
	if s.growing != nil && !s.awaitGrowth(time.After(10*s.tuning.patience)) {
		return nil, fault.New(fault.Conflict, "%s is growing, and waits for older reads to end; try again", s.file.path)
	}
	if err := s.attach(v); err != nil {
		return nil, err
	}
	return v, nil
}

// attach points v at the durable state. It needs mu, and no growth under way.
func (s *fileStore) attach(v *snapshot) error {
	if s.closing {
		return s.errClosed()
	}
	if s.base == nil {
		return s.broken
	}
	v.store, v.base, v.frozen, v.active = s, s.base, s.frozen, s.active
	s.base.holders++
	s.snapshots[v] = struct{}{}
	return nil
}

// revoke ends the chosen snapshots, and frees the paused among them. It needs mu.
func (s *fileStore) revoke(why *fault.Error, chosen func(*snapshot) bool) {
	for v := range s.snapshots {
		if !v.updating && chosen(v) {
			v.ended.CompareAndSwap(nil, why)
			if v.paused {
				v.free()
			}
		}
	}
}

// free lets go of all that v pins. It needs mu.
func (v *snapshot) free() {
	if v.getter != nil {
		v.base.scanners.Put(v.getter)
	}
	v.base.release()
	v.base, v.frozen, v.active, v.getter, v.at = nil, nil, nil, nil, entry{}
	delete(v.store.snapshots, v)
}

func (v *snapshot) Err() error {
	if why := v.ended.Load(); why != nil {
		return why
	}
	return nil
}

func (v *snapshot) Pause() {
	s := v.store
	s.mu.Lock()
	v.paused = true
	last := false
	if v.base != nil && v.ended.Load() != nil {
		v.free()
		last = s.closed && len(s.snapshots) == 0
	}
	s.mu.Unlock()
	if last {
		_ = s.file.close() // all is durable, and fileStore.Close has returned
	}
}

func (v *snapshot) Resume() error {
	v.store.mu.Lock()
	defer v.store.mu.Unlock()
	v.paused = false
	return v.Err()
}

func (v *snapshot) Close() {
	v.ended.CompareAndSwap(nil, errSnapshotClosed)
	v.Pause()
}
