package serving

import (
	"cmp"
	"context"

	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
)

// Session runs requests one after another in a transaction that lasts until one
// of them commits or rolls back, and keeps the variables of their scripts.
//
// A request that fails is undone, and the transaction goes on. A commit that
// loses to another fails with a conflict.
type Session struct {
	executor  *Executor
	engine    *engine.Session
	variables variables
	// kept is charged for the variables between requests.
	kept *budget.Budget
	// depth counts the running requests: emit may run another.
	depth  int
	closed bool
}

// NewSession returns a session, which must be closed.
func (x *Executor) NewSession() *Session { return x.Adopt(x.Host.NewSession(engine.Caller{})) }

// Adopt returns a session that runs its requests in the transaction of s.
func (x *Executor) Adopt(s *engine.Session) *Session { return &Session{executor: x, engine: s} }

// Closed reports whether the session takes no more requests.
func (s *Session) Closed() bool { return s.closed }

// Release is Close that leaves the transaction to whoever began it.
func (s *Session) Release() { s.closed = true }

// Execute runs a request, as Executor.Execute does, in the session's transaction.
func (s *Session) Execute(ctx context.Context, request *Request, emit func(result any, bulk int64) error) ([]string, error) {
	if s.closed {
		return nil, fault.New(fault.Closed, "the session has been closed")
	}
	job, err := s.executor.prepare(ctx, request, &s.variables)
	if err != nil {
		if request.Commit {
			s.engine.RollbackOwn()
		}
		return nil, err
	}
	out := newResults(request, job.mayWrite, emit)
	out.session = s.engine
	commits := s.engine.Commits()
	defer out.memory.Reset()
	err = s.guard(request, out.memory, func() error { return job.run(ctx, s.engine, out.take) })
	if request.Commit && err == nil {
		err = s.engine.Commit(ctx)
	} else if request.Commit {
		s.engine.RollbackOwn()
	}
	if err != nil {
		return s.engine.TakeWarnings(), coded(err, out)
	}
	return s.engine.TakeWarnings(), out.release(s.engine.Commits() > commits)
}

func (s *Session) guard(request *Request, memory *budget.Budget, run func() error) error {
	s.depth++
	defer func() { s.depth-- }()
	if s.depth > 1 {
		return run()
	}
	readOnly := s.engine.Caller.ReadOnly
	s.engine.Caller = request.caller(memory)
	s.engine.Caller.ReadOnly = readOnly || s.executor.ReadOnly
	if request.Limits.Pool == nil {
		return s.engine.Guard(run)
	}
	return s.engine.Guard(func() error {
		s.kept.Reset()
		err := run()
		return cmp.Or(s.keepVariables(request.Limits.Pool), err)
	})
}

// keepVariables charges the pool for what the session holds while it is idle.
func (s *Session) keepVariables(pool *budget.Pool) error {
	const free = 32 << 10 // the limit on sessions bounds these
	size := s.variables.Size()
	if size <= free {
		return nil
	}
	s.kept = budget.New(0, pool)
	if err := s.kept.Charge(size); err != nil {
		s.variables = variables{}
		return fault.New(fault.LimitMemory, "the session's variables have been dropped: %w", err)
	}
	return nil
}

// Close rolls back what has not been committed. It may be called again.
func (s *Session) Close() {
	s.engine.Rollback()
	s.kept.Reset()
	s.closed = true
}
