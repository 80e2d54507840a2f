package trellis

import (
	"context"
	"time"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/internal/changelog"
)

// LogOldest is the place before the oldest entry that a change log still has.
const LogOldest int64 = changelog.Oldest

// Log is one of a graph's change logs. It need not have been written yet.
// Goroutines may share it.
type Log struct {
	graph *Graph
	name  string
}

// Log returns the change log of a name.
func (g *Graph) Log(name string) Log { return Log{g, name} }

// Logs returns the state of each change log that has been written, by name.
func (g *Graph) Logs(ctx context.Context) (states []datagraph.LogState, err error) {
	err = g.View(ctx, func(tx *Tx) (err error) {
		stored, err := tx.inner.Logs()
		for _, state := range stored {
			states = append(states, state.Public())
		}
		return err
	})
	return states, err
}

// LogTo has the whole transaction recorded in a change log, as
// With("logIdentifier", name) on one of its traversals does.
func (tx *Tx) LogTo(name string) error {
	if tx.session.Closed() {
		return errTxEnded
	}
	return tx.inner.LogTo(name)
}

// State returns which entries the log has now.
func (l Log) State(ctx context.Context) (datagraph.LogState, error) {
	state, err := l.state(ctx)
	return state.Public(), err
}

func (l Log) state(ctx context.Context) (state changelog.State, err error) {
	err = l.graph.View(ctx, func(tx *Tx) (err error) {
		state, err = tx.inner.Log(l.name)
		return err
	})
	return state, err
}

// Read visits the entries after a number, or after LogOldest, in order and up to
// the last that there was when it began. It fails with the code log.trimmed
// rather than pass over one. A visit may be slow, and may write to the graph.
// Its error ends the call, which returns it.
func (l Log) Read(ctx context.Context, after int64, visit func(datagraph.LogEntry) error) error {
	state, err := l.state(ctx)
	if err == nil {
		after, err = state.Start(after)
	}
	if err != nil {
		return err
	}
	return l.readBetween(ctx, after, state.Last, visit)
}

// readBetween takes a snapshot for each entry, so that none is held during a visit.
func (l Log) readBetween(ctx context.Context, after, last int64, visit func(datagraph.LogEntry) error) error {
	for after < last {
		var entry datagraph.LogEntry
		err := l.graph.View(ctx, func(tx *Tx) error {
			return tx.inner.ReadLog(l.name, after, 1, func(read datagraph.LogEntry) error {
				entry = read
				return ctx.Err()
			})
		})
		if IsConflict(err) { // the file grew under the snapshot
			continue
		}
		if err == nil {
			err = visit(entry)
		}
		if err != nil {
			return err
		}
		after++
	}
	return nil
}

// followPatience is how long a follower trusts that it would have been woken.
const followPatience = time.Second

// Follow is Read that goes on with each new entry as it is committed, until a
// visit fails, the context ends or the graph is closed. It fails with the code
// log.ahead if the log ends before the number.
func (l Log) Follow(ctx context.Context, after int64, visit func(datagraph.LogEntry) error) error {
	for {
		committed := l.graph.engine.NextCommit()
		state, err := l.state(ctx)
		if IsConflict(err) {
			continue
		}
		if err == nil {
			after, err = state.Resume(after)
		}
		if err == nil {
			err = l.readBetween(ctx, after, state.Last, visit)
		}
		if err != nil {
			return err
		}
		after = state.Last
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-committed:
		case <-time.After(followPatience):
		}
	}
}

// Trim removes the entries up to and including a number, and returns how many
// those were. Later entries keep their numbers.
func (l Log) Trim(ctx context.Context, upTo int64) (removed int64, err error) {
	return l.trim(ctx, func(tx *Tx) (int64, error) { return tx.inner.TrimLog(l.name, upTo) })
}

// TrimBefore is Trim for the entries from before a time.
func (l Log) TrimBefore(ctx context.Context, t time.Time) (removed int64, err error) {
	return l.trim(ctx, func(tx *Tx) (int64, error) { return tx.inner.TrimLogBefore(l.name, t) })
}

func (l Log) trim(ctx context.Context, trim func(*Tx) (int64, error)) (removed int64, err error) {
	err = l.graph.Update(ctx, func(tx *Tx) (err error) {
		removed, err = trim(tx)
		return err
	})
	if err != nil {
		return 0, err
	}
	return removed, nil
}
