package trellis

import (
	"context"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

// Tx is a serializable transaction on a graph's data and schema. It reads one
// snapshot and its own writes, and blocks nobody while it is open. A traversal
// or script that fails is undone, and the transaction goes on.
type Tx struct {
	ctx     context.Context
	graph   *Graph
	session *serving.Session
	engine  *engine.Session
	inner   schematx.Tx
	// managed says that Update or View will end it.
	managed bool
}

// Begin starts a transaction, which must be ended with Commit or Rollback. The
// context bounds its commit.
func (g *Graph) Begin(ctx context.Context) (*Tx, error) {
	return g.newTx(ctx, g.db.host.NewSession(g.owner(false)))
}

// owner is the embedding program, which may do anything.
func (g *Graph) owner(readOnly bool) engine.Caller {
	return engine.Caller{Role: engine.RoleAdmin, ReadOnly: readOnly || g.db.options.ReadOnly}
}

func (g *Graph) newTx(ctx context.Context, s *engine.Session) (*Tx, error) {
	inner, err := s.On(g.engine).Open(ctx)
	if err != nil {
		return nil, err
	}
	s.Pause()
	return &Tx{ctx: ctx, graph: g, session: g.db.executor.Adopt(s), engine: s, inner: inner}, nil
}

// Update runs change in a transaction, and commits it if change returns nil.
// After a conflict it runs change again, in the end while other writers wait,
// so change must be safe to repeat, and must write only through its Tx.
func (g *Graph) Update(ctx context.Context, change func(*Tx) error) error {
	return g.manage(ctx, engine.Work{Caller: g.owner(false)}, change)
}

// View runs read in a transaction that cannot write.
func (g *Graph) View(ctx context.Context, read func(*Tx) error) error {
	return g.manage(ctx, engine.Work{Caller: g.owner(true), Repeatable: func() bool { return false }}, read)
}

func (g *Graph) manage(ctx context.Context, work engine.Work, use func(*Tx) error) error {
	work.Graph = g.engine
	work.Run = func(s *engine.Session) error {
		tx, err := g.newTx(ctx, s)
		if err != nil {
			return err
		}
		tx.managed = true
		defer tx.session.Release()
		return use(tx)
	}
	_, err := g.db.host.Atomically(ctx, work)
	return err
}

// Traversal returns the source g, inside the transaction.
func (tx *Tx) Traversal() *traversal.Source {
	return sourceOn(txExecutor{tx}, tx.graph.Name()).WithContext(tx.ctx)
}

// SchemaTraversal returns the schema graph's source, inside the transaction.
func (tx *Tx) SchemaTraversal() *traversal.Source {
	return sourceOn(txExecutor{tx}, tx.graph.Name()+".schema").WithContext(tx.ctx)
}

// Schema returns the schema as an object, which is good until the transaction ends.
func (tx *Tx) Schema() schemagraph.Schema { return schemagraph.Of(tx.inner) }

// Eval runs a script inside the transaction. Its variables stay for the next.
func (tx *Tx) Eval(script string, bindings map[string]any) ([]any, error) {
	return eval(tx.ctx, txExecutor{tx}, tx.graph.Name(), script, bindings)
}

type txExecutor struct{ *Tx }

var errTxEnded = fault.New(fault.Closed, "the transaction has ended; begin another")

func (e txExecutor) Execute(ctx context.Context, request *serving.Request, emit func(any, int64) error) ([]string, error) {
	if e.session.Closed() {
		return nil, errTxEnded
	}
	return e.session.Execute(ctx, request, emit)
}

// Commit makes the writes durable, and ends the transaction. If another has
// changed what this one read, it fails with an error that IsConflict knows.
func (tx *Tx) Commit() error {
	switch {
	case tx.session.Closed():
		return errTxEnded
	case tx.managed:
		return fault.New(fault.Argument, "Update and View end their own transaction; return nil to commit")
	}
	defer tx.session.Close()
	return tx.engine.Commit(tx.ctx)
}

// Rollback discards the writes, and ends the transaction. After the end it does
// nothing, so it can be deferred.
func (tx *Tx) Rollback() { tx.session.Close() }
