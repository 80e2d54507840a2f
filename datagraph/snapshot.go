package datagraph

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// snapshot resumes by itself when it is read, so that pausing is always safe,
// and costs nothing to a transaction that works from the cache.
type snapshot struct {
	store.Snapshot
	paused bool
}

func (s *snapshot) Pause() {
	if !s.paused {
		s.paused = true
		s.Snapshot.Pause()
	}
}

func (s *snapshot) Resume() error {
	if !s.paused {
		return nil
	}
	err := s.Snapshot.Resume()
	s.paused = err != nil
	return err
}

func (s *snapshot) Get(key []byte) ([]byte, error) {
	if err := s.Resume(); err != nil {
		return nil, err
	}
	return s.Snapshot.Get(key)
}

func (s *snapshot) GetMany(keys [][]byte) ([][]byte, error) {
	if err := s.Resume(); err != nil {
		return nil, err
	}
	return s.Snapshot.GetMany(keys)
}

func (s *snapshot) Scan(span store.Span, visit func(key, value []byte) bool) error {
	if err := s.Resume(); err != nil {
		return err
	}
	return s.Snapshot.Scan(span, visit)
}

var errEnded = fault.New(fault.Closed, "the transaction has ended")

// endedReader stands in for the snapshot of an ended transaction.
type endedReader struct{}

func (endedReader) Get([]byte) ([]byte, error) { return nil, errEnded }

func (endedReader) GetMany([][]byte) ([][]byte, error) { return nil, errEnded }

func (endedReader) Scan(store.Span, func(key, value []byte) bool) error { return errEnded }
