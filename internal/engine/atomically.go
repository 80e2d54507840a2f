package engine

import (
	"context"

	"github.com/trellis/trellis/internal/fault"
)

const (
	// hopefulAttempts is how often work runs beside others before it waits for
	// a turn of its own.
	hopefulAttempts = 2
	// maxAttempts bounds the rest. In its turn work can still lose its snapshot
	// to a growing file, or lose to another server.
	maxAttempts = 20
)

// Work is something to run in a session of its own, and commit.
type Work struct {
	Caller Caller
	// Graph is the one that the work is chiefly about.
	Graph *Graph
	Run   func(*Session) error
	// Once is for work that cannot be repeated. It runs in its turn.
	Once bool
	// Repeatable, if set, is asked after a conflict whether to run again.
	Repeatable func() bool
}

// Atomically runs work and commits it, all or nothing. After a conflict it runs
// it again, in the end with the graph to itself. It returns the warnings.
func (h *Host) Atomically(ctx context.Context, work Work) ([]string, error) {
	for attempt := 1; ; attempt++ {
		s := h.NewSession(work.Caller)
		var err error
		if work.Once || attempt > hopefulAttempts && !work.Caller.ReadOnly {
			err = s.InTurn(ctx, work.Graph, func() error { return s.runAndCommit(ctx, work.Run) })
		} else {
			err = s.runAndCommit(ctx, work.Run)
		}
		if !fault.Is(err, fault.Conflict) || work.Once || attempt == maxAttempts ||
			work.Repeatable != nil && !work.Repeatable() {
			return s.TakeWarnings(), err
		}
		if s.contested != nil {
			work.Graph = s.contested
		}
	}
}

func (s *Session) runAndCommit(ctx context.Context, run func(*Session) error) error {
	defer s.Rollback()
	if err := run(s); err != nil {
		return err
	}
	return s.Finish(ctx)
}

// InTurn calls run while no other session can commit to a graph.
func (s *Session) InTurn(ctx context.Context, g *Graph, run func() error) error {
	s.Pause()
	release, err := s.host.takeTurn(ctx, g)
	if err != nil {
		return err
	}
	s.turn = g
	defer func() {
		s.turn = nil
		release()
	}()
	return run()
}
