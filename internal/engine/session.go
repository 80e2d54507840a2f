package engine

import (
	"context"
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/fault"
)

// DefaultGraph names the graph that always exists.
const DefaultGraph = "g"

// Caller is who a session works for, and within which limits.
type Caller struct {
	User   string
	Role   Role
	Budget *budget.Budget
	// MaxWriteBytes bounds each transaction's writes. With 0 there is no bound.
	MaxWriteBytes int64
	// WritePool, which may be nil, is charged for them until the transaction ends.
	WritePool *budget.Pool
	// ReadOnly promises that nothing will be written, which spares the
	// transactions the recording of their reads.
	ReadOnly bool
}

// Session is one caller's transactions: at most one on each graph, and those
// that it has asked for apart. Each begins when it is first used.
type Session struct {
	// Caller may be changed between requests. Its limits bind transactions that
	// have not been used yet.
	Caller Caller

	host *Host
	txs  []*Tx
	// turn is the graph whose turn the session has, if any, and contested the
	// one on which it last failed to commit.
	turn, contested *Graph
	guarding        bool
	warnings        []string
	commits         int
}

// NewSession returns a session, which must be ended with Rollback.
func (h *Host) NewSession(caller Caller) *Session { return &Session{Caller: caller, host: h} }

// On returns the session's transaction on a graph.
func (s *Session) On(g *Graph) *Tx {
	for _, tx := range s.txs {
		if tx.graph == g && !tx.apart {
			return tx
		}
	}
	tx := &Tx{session: s, graph: g}
	s.txs = append(s.txs, tx)
	return tx
}

// Source returns the traversal source of a name: a graph's name, that and
// ".schema", or "schema" for the default graph's.
func (s *Session) Source(name string) (Source, error) {
	graph, onSchema, err := s.host.Resolve(name)
	if err != nil {
		return Source{}, err
	}
	return Source{Tx: s.On(graph), OnSchema: onSchema}, nil
}

// Resolve returns the graph of a source, and whether its schema graph is meant.
func (h *Host) Resolve(source string) (g *Graph, onSchema bool, err error) {
	name, onSchema := strings.CutSuffix(source, ".schema")
	if source == "schema" {
		name, onSchema = DefaultGraph, true
	}
	g, err = h.find(name)
	return g, onSchema, err
}

// Commit commits the session's own transactions, and ends them. Those that stand
// apart go on.
func (s *Session) Commit(ctx context.Context) error {
	defer s.RollbackOwn()
	var writer *Tx
	for _, tx := range s.txs {
		switch {
		case !tx.open || tx.apart:
		case !tx.inner.Dirty():
			if err := tx.inner.Data().Err(); err != nil {
				return err
			}
		case writer != nil:
			return fault.New(fault.Unsupported, "one transaction cannot write to two graphs, %s and %s; commit each by itself",
				writer.graph.name, tx.graph.name)
		default:
			writer = tx
		}
	}
	if writer == nil {
		return nil
	}
	return writer.commit(ctx)
}

// Rollback ends all of the session's transactions. The session may go on.
func (s *Session) Rollback() {
	for _, tx := range slices.Clone(s.txs) {
		tx.Rollback()
	}
}

// RollbackOwn is Rollback that spares the transactions that stand apart.
func (s *Session) RollbackOwn() {
	for _, tx := range s.txs {
		if !tx.apart {
			tx.Rollback()
		}
	}
}

// Finish is Commit after a session's last request. What stands apart and has not
// been committed by name is lost, with a warning.
func (s *Session) Finish(ctx context.Context) error {
	defer s.Rollback()
	if slices.ContainsFunc(s.txs, func(tx *Tx) bool { return tx.apart && (tx.lost != nil || tx.inner.Dirty()) }) {
		s.Warn("a management system or a new transaction was never committed, so its changes are discarded")
	}
	return s.Commit(ctx)
}

// Commits counts the session's commits that have written something.
func (s *Session) Commits() int { return s.commits }

// Warn adds a warning for the caller, unless it has that one, or very many.
func (s *Session) Warn(warning string) {
	const most = 100
	if len(s.warnings) < most && !slices.Contains(s.warnings, warning) {
		s.warnings = append(s.warnings, warning)
	}
}

// Guard runs one request of a longer transaction. If the request fails, what it
// wrote is undone, and what earlier ones wrote stays.
func (s *Session) Guard(request func() error) error {
	s.guarding = true
	failed := true // until request returns, so that a panic counts
	defer func() {
		s.guarding = false
		for _, tx := range slices.Clone(s.txs) {
			tx.endGuard(failed)
		}
		s.Pause()
	}()
	err := request()
	failed = err != nil
	return err
}

// Pause tells the store that the session may be idle, or slow, for a while.
func (s *Session) Pause() {
	for _, tx := range s.txs {
		if tx.open {
			tx.inner.Data().Pause()
		}
	}
}

// Err returns the first read that failed. It must be checked before a result
// that was copied out of a graph is handed on.
func (s *Session) Err() error {
	for _, tx := range s.txs {
		if tx.open {
			if err := tx.inner.Data().Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// TakeWarnings returns the warnings since it was last called.
func (s *Session) TakeWarnings() []string {
	warnings := s.warnings
	for _, tx := range s.txs {
		if tx.inner != nil {
			warnings = append(warnings, tx.inner.TakeWarnings()...)
		}
	}
	s.warnings = nil
	return warnings
}
