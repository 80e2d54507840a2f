package serving

import (
	"context"

	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valueop"
)

// Execute runs a request as a transaction of its own, and calls emit, on the
// caller's goroutine, for each result with the number of times that it occurs.
// It returns the request's warnings.
//
// A request that only reads streams its results. One that may write holds them
// until it has committed, and is run again if it meets a conflict. If emit
// then fails, the error is marked with fault.ErrCommitted.
func (x *Executor) Execute(ctx context.Context, request *Request, emit func(result any, bulk int64) error) ([]string, error) {
	graph, _, err := x.Host.Resolve(request.source())
	if err != nil {
		return nil, err
	}
	job, err := x.prepare(ctx, request, nil)
	if err != nil {
		return nil, err
	}
	out := newResults(request, job.mayWrite, emit)
	defer out.memory.Reset()
	work := engine.Work{
		Caller: request.caller(out.memory), Graph: graph,
		Once:       job.commitsByName && request.Role >= engine.RoleWrite,
		Repeatable: func() bool { return !out.emitted },
		Run: func(s *engine.Session) error {
			out.restart(s)
			return job.run(ctx, s, out.take)
		},
	}
	work.Caller.ReadOnly = !job.mayWrite && !job.commitsByName || x.ReadOnly
	warnings, err := x.Host.Atomically(ctx, work)
	if err != nil {
		return warnings, coded(err, out)
	}
	return warnings, out.release(out.session.Commits() > 0)
}

// coded makes sure that an error has a code, unless it is the caller's own.
func coded(err error, out *results) error {
	if err == nil || out.refused != nil {
		return err
	}
	return fault.From(err)
}

// results copies a request's results out of its transaction, and emits them at
// once or holds them for the commit.
type results struct {
	session        *engine.Session
	memory         *budget.Budget
	withProperties bool
	emit           func(any, int64) error

	holds   bool
	held    []heldResult
	emitted bool
	refused error // by emit
}

type heldResult struct {
	value any
	bulk  int64
}

const heldResultSize = 32

func newResults(request *Request, holds bool, emit func(any, int64) error) *results {
	return &results{
		memory:         budget.New(request.Limits.Memory, request.Limits.Pool),
		withProperties: !request.TokensOnly, emit: emit, holds: holds,
	}
}

func (r *results) restart(s *engine.Session) {
	r.session, r.held = s, nil
	r.memory.Reset()
}

func (r *results) take(result any, bulk int64) error {
	result = valueop.Detach(result, r.withProperties)
	if err := r.session.Err(); err != nil {
		return err
	}
	if r.holds {
		r.held = append(r.held, heldResult{result, bulk})
		return r.memory.Charge(heldResultSize + valueop.Size(result))
	}
	r.session.Pause() // the receiver may be slow
	r.emitted, r.refused = true, r.emit(result, bulk)
	return r.refused
}

func (r *results) release(committed bool) error {
	for _, held := range r.held {
		if err := r.emit(held.value, held.bulk); err != nil && committed {
			return fault.AfterCommit(err)
		} else if err != nil {
			return err
		}
	}
	return nil
}
