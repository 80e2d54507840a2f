package engine

import (
	"context"
	"slices"

	"github.com/trellis/trellis/internal/changelog"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
)

// maxOpen bounds the transactions that a script opens apart, since each holds a snapshot.
const maxOpen = 64

// Tx is a session's transaction on one graph. After a commit or a rollback it
// begins again when it is next used, and handles on its elements work again.
type Tx struct {
	session *Session
	graph   *Graph
	inner   schematx.Tx
	open    bool
	// apart keeps it out of its session's commit.
	apart bool
	// young says that it stands apart, and began in the running request.
	young bool
	// guard is where the running request found it.
	guard schematx.Savepoint
	// lost is why it can no longer commit, if it cannot.
	lost error
	// log names a change log that records each of its commits.
	log string
}

// Session returns the session that the transaction belongs to.
func (tx *Tx) Session() *Session { return tx.session }

// Graph returns the graph that the transaction is on.
func (tx *Tx) Graph() *Graph { return tx.graph }

// IsOpen reports whether the transaction has been used since it last ended.
func (tx *Tx) IsOpen() bool { return tx.open }

// Apart returns another transaction on the same graph, which only its own
// Commit commits.
func (tx *Tx) Apart() *Tx { return &Tx{session: tx.session, graph: tx.graph, apart: true} }

// LogTo has this and each later commit of the transaction recorded in a change log.
func (tx *Tx) LogTo(name string) (err error) {
	tx.log, err = changelog.Name(name)
	return err
}

// Open begins the transaction if need be, and returns it for reading. Writes go
// through Change or a Source.
func (tx *Tx) Open(ctx context.Context) (schematx.Tx, error) {
	if tx.lost != nil {
		return nil, tx.lost
	}
	if !tx.open {
		if err := tx.begin(); err != nil {
			return nil, err
		}
	}
	if s := tx.session; s.guarding && tx.guard == nil {
		tx.guard = tx.inner.Savepoint()
	}
	tx.inner.Data().Watch(ctx)
	return tx.inner, nil
}

func (tx *Tx) begin() (err error) {
	s := tx.session
	if tx.apart && len(s.txs) > maxOpen {
		return fault.New(fault.LimitTransaction, "a session cannot have more than %d transactions open; commit or roll back each one", maxOpen)
	}
	if tx.inner != nil {
		err = tx.inner.Begin()
	} else {
		tx.inner, err = tx.graph.keeper.Begin(schematx.TxOptions{
			TxOptions: pgraph.TxOptions{ReadOnly: s.Caller.ReadOnly, MaxBytes: s.Caller.MaxWriteBytes, Pool: s.Caller.WritePool},
			User:      s.Caller.User,
		})
	}
	if tx.open = err == nil; tx.open && tx.apart {
		s.txs, tx.young = append(s.txs, tx), true
	}
	return err
}

// Change runs something that writes. If that fails, or the caller's role does
// not allow what it did, it leaves nothing.
func (tx *Tx) Change(ctx context.Context, change func(schematx.Tx) error) error {
	role := tx.session.Caller.Role
	if err := role.Require(RoleWrite, "changing the graph"); err != nil {
		return err
	}
	inner, err := tx.Open(ctx)
	if err != nil {
		return err
	}
	savepoint := inner.Savepoint()
	if err = change(inner); err == nil {
		err = tx.checkRole()
	}
	if err != nil {
		inner.RollbackTo(savepoint)
	}
	inner.Release(savepoint)
	return err
}

func (tx *Tx) checkRole() error {
	role := tx.session.Caller.Role
	switch {
	case tx.inner.Declared():
		return role.Require(RoleAdmin, "changing the schema")
	case tx.inner.TrimsLog():
		return role.Require(RoleAdmin, "trimming a change log")
	case tx.inner.Dirty():
		return role.Require(RoleWrite, "changing the graph")
	}
	return nil
}

// Commit commits by name. The session's other transactions on the graph move on
// to what it committed, and keep their own writes.
func (tx *Tx) Commit(ctx context.Context) error {
	wrote := tx.open && tx.inner.Dirty()
	if err := tx.commit(ctx); err != nil || !wrote {
		return err
	}
	for _, other := range slices.Clone(tx.session.txs) {
		switch {
		case !other.open || other.graph != tx.graph || other.lost != nil:
		case other.inner.Dirty():
			other.lost = other.inner.Advance()
		case other.inner.Advance() != nil:
			// It has written nothing, so nothing rests on what it read.
			other.Rollback()
		}
	}
	return nil
}

func (tx *Tx) commit(ctx context.Context) error {
	defer tx.Rollback()
	if !tx.open || tx.lost != nil {
		return tx.lost
	}
	if err := tx.checkRole(); err != nil {
		return err
	}
	if err := fault.Ended(ctx); err != nil {
		return err
	}
	s := tx.session
	s.Pause()
	if s.turn != tx.graph && tx.inner.Dirty() {
		if err := tx.graph.turn.Acquire(ctx, 1); err != nil {
			return fault.From(err)
		}
		defer tx.graph.turn.Release(1)
	}
	s.contested = tx.graph
	tx.inner.Data().Watch(ctx)
	if tx.log != "" {
		if err := tx.inner.LogTo(tx.log); err != nil {
			return err
		}
	}
	if !tx.inner.Dirty() {
		return tx.inner.Commit()
	}
	defer tx.graph.announceCommit()
	if err := tx.inner.Commit(); err != nil {
		return err
	}
	s.commits++
	return nil
}

// Rollback ends the transaction and discards its writes.
func (tx *Tx) Rollback() {
	if !tx.open {
		return
	}
	tx.inner.Rollback()
	tx.open, tx.guard, tx.lost = false, nil, nil
	if s := tx.session; tx.apart {
		s.warnings = append(s.warnings, tx.inner.TakeWarnings()...)
		s.txs = slices.DeleteFunc(s.txs, func(other *Tx) bool { return other == tx })
	}
}

func (tx *Tx) endGuard(undo bool) {
	if tx.young && undo {
		tx.Rollback() // the variable that held it may be gone
	}
	tx.young = false
	if tx.guard == nil {
		return
	}
	if undo {
		tx.inner.RollbackTo(tx.guard)
	}
	tx.inner.Release(tx.guard)
	tx.guard = nil
}
