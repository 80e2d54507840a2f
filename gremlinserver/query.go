package gremlinserver

import (
	"cmp"
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/wire/message"
)

// query is a request on its way through the server, by whichever protocol it came.
type query struct {
	id uuid.UUID
	// name is the queryId that the query gave itself, if any.
	name    string
	user    identity
	client  string
	request serving.Request
	// neptune says that the client expects Neptune's habits.
	neptune bool

	batchSize int
	// maxResults is zero when all results are wanted.
	maxResults int64
	// timeout is zero when there is no limit.
	timeout       time.Duration
	sessionID     string
	closesSession bool
	// rollsBack runs a query in a session of its own, which is not committed.
	rollsBack bool

	// admit sets these.
	arrived time.Time
	ctx     context.Context
	cancel  context.CancelCauseFunc
	turn    *turn

	// waited is how long the query waited to start, and zero until it has.
	waited   atomic.Int64
	results  int64
	warnings []string
	// truncated says that there were more than maxResults.
	truncated bool
}

// sink takes a query's results. Bytecode's are traversers, and a script's are bare.
type sink interface {
	add(result any, bulk int64, asTraverser bool) error
}

// admit gives a query its place, or refuses it. Whoever has admitted one must run
// it, answer it, and then remove it from s.queries. A session that the query
// starts ends with owner, which is nil over HTTP.
func (s *Server) admit(ctx context.Context, q *query, owner *socket) (err error) {
	q.arrived = time.Now()
	if q.closesSession {
		ctx = context.WithoutCancel(ctx) // it may commit, and .NET hangs up without waiting
	}
	q.ctx, q.cancel = context.WithCancelCause(ctx)
	if err := s.queries.add(q); err != nil {
		q.cancel(nil)
		return err
	}
	if q.sessionID != "" {
		if q.turn, err = s.sessions.join(q, owner); err != nil {
			s.queries.remove(q)
		}
	}
	return err
}

// run runs an admitted query, and records how it went.
func (s *Server) run(q *query, out sink) error {
	ctx := q.ctx
	if q.timeout > 0 {
		var stop context.CancelFunc
		ctx, stop = context.WithDeadline(ctx, q.arrived.Add(q.timeout))
		defer stop()
	}
	err := s.execute(ctx, q, out)
	if err != nil && ctx.Err() != nil && (fault.Is(err, fault.Canceled) || fault.Is(err, fault.LimitTime)) {
		committed := errors.Is(err, fault.ErrCommitted)
		if err = q.whyEnded(ctx); committed {
			err = fault.AfterCommit(err)
		}
	}
	s.record(q, err)
	return err
}

func (q *query) whyEnded(ctx context.Context) error {
	cause := context.Cause(ctx)
	if errors.Is(cause, context.DeadlineExceeded) {
		return fault.New(fault.LimitTime,
			"the query ran longer than its evaluationTimeout of %d ms; narrow it, or ask for more with g.with('evaluationTimeout', ms)",
			q.timeout.Milliseconds())
	}
	return cause
}

func (s *Server) execute(ctx context.Context, q *query, out sink) error {
	if q.turn != nil {
		defer q.turn.leave()
	}
	err := s.executeInTurn(ctx, q, out)
	q.joinedTransaction().note(err)
	return err
}

func (s *Server) executeInTurn(ctx context.Context, q *query, out sink) (err error) {
	defer s.recoverInto(&err)
	execute := trellis.Executor(s.db, serving.Pass{}).Execute
	if q.turn != nil {
		if err := q.turn.wait(ctx); err != nil {
			return err
		}
		execute = q.turn.session.state.Execute
	}
	if q.rollsBack {
		scratch := trellis.Executor(s.db, serving.Pass{}).NewSession()
		defer scratch.Close()
		execute, q.request.Commit = scratch.Execute, false
	}
	if err := q.joinedTransaction().check(); err != nil {
		return err
	}
	q.request.User, q.request.Role = q.user.name, q.user.role
	q.request.Limits = serving.Limits{Memory: s.limits.QueryMemory, Pool: s.memory, Transaction: s.limits.TransactionBytes, Depth: s.limits.Depth}
	if q.closesSession {
		return q.commitScripts(ctx)
	}
	if err := s.queries.start(ctx, q); err != nil {
		return err
	}
	defer s.queries.stop()
	if size := int64(len(q.request.Script)); size > smallRequest {
		parsed := budget.New(0, s.memory)
		defer parsed.Reset()
		if err := parsed.Charge(size * growthAtWorst); err != nil {
			return err
		}
	}
	q.warnings, err = execute(ctx, &q.request, func(result any, bulk int64) error { return q.emit(ctx, out, result, bulk) })
	if q.truncated {
		return nil // a request that writes has committed before its first result
	}
	if fault.Is(err, fault.NotFound) && !s.hasSource(q.request.Aliases["g"]) {
		return badRequest{err}
	}
	return err
}

// hasSource reports whether an alias, which may be absent, names a source.
func (s *Server) hasSource(name string) bool {
	return name == "" || name == "schema" || slices.Contains(s.db.Names(), strings.TrimSuffix(name, ".schema"))
}

// withWarnings returns the attributes of a success, with the query's warnings,
// and whether it was truncated.
func (q *query) withWarnings(attributes *value.Map) *value.Map {
	if len(q.warnings) > 0 {
		attributes = attributes.Clone()
		attributes.Set("warnings", message.List(q.warnings))
	}
	if q.truncated {
		attributes = attributes.Clone()
		attributes.Set("truncated", true)
	}
	return attributes
}

func (q *query) emit(ctx context.Context, out sink, result any, bulk int64) error {
	if q.request.Bytecode != nil {
		return q.send(out, result, bulk, true)
	}
	for sent := int64(1); sent <= bulk; sent++ {
		if err := q.send(out, result, 1, false); err != nil {
			return err
		}
		if sent%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

var errEnoughResults = fault.New(fault.Canceled, "the query has given its maxResults")

func (q *query) send(out sink, result any, bulk int64, asTraverser bool) error {
	if q.maxResults > 0 && q.results == q.maxResults {
		q.truncated = true
		return errEnoughResults
	}
	q.results++
	return out.add(result, bulk, asTraverser)
}

// recoverInto turns a panic, which is always a bug, into an error for the one
// request that met it.
func (s *Server) recoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = s.panicked(cause)
	}
}

func (s *Server) panicked(cause any) error {
	s.log.Error("panic", "cause", cause, "stack", string(debug.Stack()))
	return fault.New(fault.Internal, "a bug in Trellis stopped the request, and is in the server's log: %v", cause)
}

func (s *Server) record(q *query, err error) {
	took := time.Since(q.arrived)
	s.metrics.duration.Observe(took.Seconds())
	s.metrics.results.Add(float64(q.results))
	code := fault.Code("ok")
	if err == nil {
		s.metrics.succeeded.Inc()
	} else {
		code = fault.From(err).Code
		s.metrics.requests.WithLabelValues(string(code)).Inc()
	}
	if code == fault.Internal || code == fault.Storage || code == fault.Corrupt {
		s.log.Error("query failed", "id", q.publicID(), "user", q.user.name, "query", q.text(), "code", code, "error", err)
	}
	if s.config.SlowQuery > 0 && took >= s.config.SlowQuery {
		s.log.Warn("slow query", "id", q.publicID(), "user", q.user.name, "client", q.client,
			"query", q.text(), "took", took, "results", q.results, "code", code)
	}
}

// refused records a request that never ran.
func (s *Server) refused(err error, client string) {
	code := fault.From(err).Code
	s.metrics.requests.WithLabelValues(string(code)).Inc()
	s.log.Debug("request refused", "client", client, "code", code)
}

func (q *query) publicID() string { return cmp.Or(q.name, q.id.String()) }

// text is the start of the query, without its bindings.
func (q *query) text() string {
	const longest = 1024
	text := q.request.Script
	if q.request.Bytecode != nil {
		text = q.request.Bytecode.String()
	}
	return strings.ToValidUTF8(text[:min(len(text), longest)], "")
}
