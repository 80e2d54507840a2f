package schemagraph

import (
	"slices"
	"time"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/internal/changelog"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// logNames returns the logs that record the transaction. The one that changes
// the setting is the last in the old log and the first in the new.
func (tx *transaction) logNames() []string {
	names := slices.Clip(tx.logs.names)
	for _, name := range [...]string{tx.base.settings.Log, tx.now.settings.Log} {
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// prepareLogs adds the transaction's work on change logs to its commit. It comes
// after all writes.
//
// Old values are the snapshot's. They are those that the commit replaces, since
// it conflicts with any other that has changed one of these elements.
func (tx *transaction) prepareLogs() error {
	names := tx.logNames()
	if len(names) == 0 && tx.logReads.byName == nil && !tx.logReads.listed {
		return nil
	}
	draft := changelog.Draft{User: tx.user}
	if len(names) > 0 {
		if err := tx.draftLog(&draft, int64(len(names))); err != nil {
			return err
		}
	}
	tx.onCommit(func(w store.Writer, number uint64) error {
		if err := tx.logReads.check(w); err != nil {
			return err
		}
		for _, trim := range tx.logs.trims {
			if err := changelog.Trim(w, trim.name, trim.upTo); err != nil {
				return err
			}
		}
		now := time.Now()
		for _, name := range names {
			if err := draft.AppendTo(w, name, number, now); err != nil {
				return err
			}
		}
		return nil
	})
	return nil
}

func (tx *transaction) draftLog(draft *changelog.Draft, copies int64) error {
	if tx.declared {
		draft.Schema = tx.statementsText()
	}
	// An id may pass from a removed element to an added one, so removals come first.
	for _, pass := range [...]struct {
		kind    pgraph.Kind
		removed bool
	}{{pgraph.EdgeKind, true}, {pgraph.VertexKind, true}, {pgraph.VertexKind, false}, {pgraph.EdgeKind, false}} {
		for element, effect := range tx.data.Changes() {
			if element.Kind != pass.kind || (effect == pgraph.Removed) != pass.removed {
				continue
			}
			if err := draft.Add(tx.loggedChange(element, effect)); err != nil {
				return err
			}
			if err := tx.data.Admit(copies * draft.Size()); err != nil {
				return fault.From(err)
			}
		}
	}
	return tx.data.Err()
}

func (tx *transaction) loggedChange(element pgraph.Ref, effect pgraph.Change) datagraph.LogChange {
	c := datagraph.LogChange{Effect: datagraph.Effect(effect), Kind: datagraph.ElementKind(element.Kind), ID: tx.data.ID(element), Label: tx.loggedName(tx.data.TypeOf(element))}
	vertex := element.Num
	if element.Kind == pgraph.EdgeKind {
		link := tx.data.Link(element.Num)
		c.Out, c.In, vertex = tx.loggedEnd(link.Out), tx.loggedEnd(link.In), 0
	}
	if effect != pgraph.Added {
		c.Old = tx.loggedProps(tx.data.CommittedProps(element), vertex)
	}
	if effect != pgraph.Removed {
		c.New = tx.loggedProps(tx.data.Props(nil, element, nil), vertex)
	}
	return c
}

func (tx *transaction) loggedEnd(vertex pgraph.Num) datagraph.LogEnd {
	return datagraph.LogEnd{ID: tx.data.ID(vertexRef(vertex)), Label: tx.loggedName(tx.data.TypeOf(vertexRef(vertex)))}
}

// loggedProps takes the properties of a vertex, or with 0 of something else.
func (tx *transaction) loggedProps(props []prop, vertex pgraph.Num) []datagraph.LogProperty {
	logged := make([]datagraph.LogProperty, len(props))
	for i, p := range props {
		logged[i] = datagraph.LogProperty{Key: tx.loggedName(p.Key), Value: p.Value}
		if vertex != 0 {
			handle := pgraph.VertexProperty{Vertex: pgraph.Vertex{Num: vertex}, Prop: p}
			logged[i].ID, logged[i].Meta = handle.ID(), tx.loggedProps(p.Meta, 0)
		}
	}
	return logged
}

// loggedName also knows the labels and keys that the transaction has dropped.
func (tx *transaction) loggedName(num typeNum) string {
	if d := tx.now.def(num); d != nil {
		return d.name
	}
	return "" // only after a failed read, which fails the commit
}

// check fails with a conflict if a log is no longer as it was read.
func (reads *logReads) check(latest store.Reader) error {
	conflict := func(name string) error {
		return fault.New(fault.Conflict, "the transaction conflicts with another, and may be retried: the change log %s that it read has changed", name)
	}
	for name, read := range reads.byName {
		now, err := changelog.StateOf(latest, name)
		if err != nil {
			return err
		}
		if now.Trimmed != read.Trimmed || read.toEnd && now.Last != read.Last {
			return conflict(name)
		}
	}
	if !reads.listed {
		return nil
	}
	states, err := changelog.States(latest)
	for _, now := range states {
		if _, known := reads.byName[now.Name]; !known && err == nil {
			return conflict(now.Name)
		}
	}
	return err
}
