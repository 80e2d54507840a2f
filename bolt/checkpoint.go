package bolt

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/trellis/trellis/internal/fault"
)

// How full a page is left when it splits.
const (
	fullPages  = 1.0 // for loads and copies
	roomyPages = 0.7 // for checkpoints, whose keys will get neighbours
)

// runCheckpointer moves frozen tables into the file. When writes pause it also
// freezes the active one, because reads are fastest with no table to consult.
// It drops errors: the log still holds the commits, and the update that needs
// the room tries again and reports.
func (s *fileStore) runCheckpointer() {
	defer close(s.stopped)
	ticker := time.NewTicker(s.tuning.idle)
	defer ticker.Stop()
	var seen uint64
	for {
		select {
		case <-s.stop:
			return
		case <-s.wake:
			_ = s.checkpoint()
		case <-ticker.C:
			s.mu.Lock()
			idle := s.seq == seen && s.active != nil && s.frozen == nil
			seen = s.seq
			s.mu.Unlock()
			if idle && s.turn.TryLock() {
				_ = s.rotate()
				s.turn.Unlock()
			}
		}
	}
}

// makeRoom sees that the log's current half can take any update that is not
// large. Here writers wait if they outrun the checkpoints. It needs the turn.
func (s *fileStore) makeRoom() error {
	s.mu.Lock()
	closing, broken := s.closing, s.broken
	s.mu.Unlock()
	switch {
	case closing:
		return s.errClosed()
	case broken != nil:
		return broken
	case s.weight+s.tuning.largeUpdate > s.tuning.logHalf:
		return s.rotate()
	}
	return nil
}

// rotate hands the active table to the checkpointer, and turns to the other
// half of the log once that is free. It needs the turn.
func (s *fileStore) rotate() error {
	s.drain()
	if err := s.log.eraseFailed(); err != nil {
		return err
	}
	if err := s.freeze(); err != nil {
		return err
	}
	s.log.switchHalves()
	s.weight = 0
	select {
	case s.wake <- struct{}{}:
	default:
	}
	return nil
}

// freeze checkpoints the frozen table, and puts the active one in its place. It
// needs the turn, and nothing undurable.
func (s *fileStore) freeze() error {
	if err := s.checkpoint(); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.frozen, s.frozenSeq, s.active = s.active, s.seq, nil
	return nil
}

// checkpoint moves the frozen table, if there is one, into the file.
func (s *fileStore) checkpoint() error {
	s.filing.Lock()
	defer s.filing.Unlock()
	s.mu.Lock()
	frozen, seq, broken := s.frozen, s.frozenSeq, s.broken
	s.mu.Unlock()
	if frozen == nil || broken != nil {
		return broken
	}
	return s.writeFile(frozen, seq, roomyPages, func() { s.frozen = nil })
}

// writeFile commits writes to the file. If that succeeds it calls publish under
// mu, in the same moment in which new snapshots get the new base. It needs filing.
func (s *fileStore) writeFile(writes sortedWrites, seq uint64, fill float64, publish func()) error {
	s.mu.Lock()
	logged := s.logging || seq < s.seq
	s.mu.Unlock()
	stopWatching := s.watchForGrowth()
	retryable, err := s.file.commit(writes, seq, logged, fill)
	grew := stopWatching()
	var next *base
	var unreadable error
	if err == nil || grew {
		next, unreadable = s.file.newBase()
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	defer s.endGrowth()
	if next != nil {
		s.setBase(next)
	}
	if cause := cmp.Or(err, unreadable); unreadable != nil || err != nil && !retryable {
		s.broken = fault.New(fault.From(cause).Code, "%w; no more writes are safe until the graph is opened again, so restart", cause)
		return s.broken
	}
	if err != nil {
		return err
	}
	publish()
	s.stats.Checkpoints++
	s.revokePinning()
	return nil
}

// ensureLog creates the log for the first write, in place of a recovered one
// once the file holds all of that. It needs the turn.
func (s *fileStore) ensureLog() error {
	if s.log != nil {
		return nil
	}
	if err := s.checkpoint(); err != nil {
		return err
	}
	if err := s.setLogging(false); err != nil { // for a moment there will be no whole log
		return err
	}
	s.hasLog = true
	log, err := newLog(logPath(s.file.path), s.file.label, s.tuning)
	if err != nil {
		return err
	}
	if err := s.setLogging(true); err != nil {
		_ = log.file.Close()
		return err
	}
	s.log = log
	return nil
}

// setLogging says whether more frames may come, and sees that the file's label
// agrees. It needs the turn, and nothing undurable.
func (s *fileStore) setLogging(logging bool) error {
	s.filing.Lock()
	defer s.filing.Unlock()
	s.mu.Lock()
	s.logging = logging
	pending, seq, broken := s.active != nil || s.frozen != nil, s.seq, s.broken
	s.mu.Unlock()
	if pending || broken != nil || s.file.label.logged == logging {
		return broken // the checkpoint of the last table writes the label
	}
	return s.writeFile(fork(nil), seq, roomyPages, func() {})
}

// retireLog moves all commits into the file and removes the log. It needs the turn.
func (s *fileStore) retireLog() error {
	if !s.hasLog {
		return nil
	}
	s.drain()
	if s.log != nil {
		_ = s.log.eraseFailed() // a last try, in case the log has to stay
		_ = s.log.file.Close()  // all that counts in it has been synced
		s.log = nil
	}
	if err := s.setLogging(false); err != nil {
		return err
	}
	if err := s.freeze(); err != nil {
		return err
	}
	if err := s.checkpoint(); err != nil {
		return err
	}
	path := logPath(s.file.path)
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return errStorage("remove", path, err)
	}
	s.hasLog = false
	return syncFolderOf(path)
}
