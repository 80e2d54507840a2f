package datagraph

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
)

func errConflict(why string) error {
	return fault.New(fault.Conflict, "the transaction conflicts with another, and may be retried: %s", why)
}

// validate checks that nothing committed since the snapshot changes what the
// transaction read. If so, it may as well have run on the latest state.
func (tx *transaction) validate(latest view, catalog pgraph.Catalog) error {
	if latest.head.commit == tx.view.head.commit {
		return nil
	}
	now := &transaction{db: tx.db, view: latest, catalog: catalog, ctx: tx.ctx}
	// The transaction's own writes, without the snapshot under them.
	own := &transaction{buffer: tx.buffer}
	err := eachLoggedChange(latest.reader, tx.view.head.commit, latest.head.commit, func(c loggedChange) error {
		why := tx.reads.brokenBy(now, c)
		if why == "" && c.change != pgraph.Removed {
			why = tx.idTakenBy(now, own, c)
		}
		if why != "" {
			return errConflict(why)
		}
		return nil
	})
	if now.view.err != nil {
		return now.view.err
	}
	return err
}

// brokenBy says how a change alters what was read, or returns "".
func (r *readSet) brokenBy(now *transaction, c loggedChange) string {
	if r.content[c.Kind].Has(c.Num) || c.change != pgraph.Changed && r.existence[c.Kind].Has(c.Num) {
		return "one " + c.Kind.String() + " that it read has changed"
	}
	for read, filter := range r.labels {
		if read.kind == c.Kind && (read.content || c.change != pgraph.Changed) && filter.has(now, c.typ) {
			return "the elements of a label that it read have changed"
		}
	}
	if c.Kind == pgraph.EdgeKind {
		for _, read := range r.adjacency {
			touched := read.direction&pgraph.Out != 0 && read.vertices.Has(c.out) || read.direction&pgraph.In != 0 && read.vertices.Has(c.in)
			if touched && (read.content || c.change != pgraph.Changed) && read.filter.has(now, c.typ) {
				return "the edges of a vertex that it read have changed"
			}
		}
	}
	// What a query found is in content, so only what it would now find is left.
	for _, q := range r.queries[c.Kind] {
		if now.labelTypes(q.Labels).has(c.typ) && now.meets(q, c.Kind, now.record(c.Ref)) {
			return "one more " + c.Kind.String() + " now matches a search that it made"
		}
	}
	return ""
}

// idTakenBy says whether a change has taken an id that the transaction has used
// itself, or has found to be free.
func (tx *transaction) idTakenBy(now, own *transaction, c loggedChange) string {
	const why = "an id that it used or looked for has been taken"
	if c.change == pgraph.Added && tx.drafts[c.Kind].get(c.Num).added {
		return why
	}
	rec := now.record(c.Ref)
	if rec == nil {
		return ""
	}
	if c.change == pgraph.Added {
		name, _ := nameOfID(now.ID(c.Ref))
		if _, missed := tx.reads.absent[absentID{c.Kind, name}]; missed || own.find(c.Kind, name) != 0 {
			return why
		}
	}
	taken := false
	if c.Kind == pgraph.VertexKind && (tx.ids[propertySeries] != nil || now.view.head.indexedIDs[propertySeries] != 0) {
		eachPropertyID(c.Num, rec.props(pgraph.VertexKind), func(name idName) bool {
			taken = own.findProperty(name) != 0
			return !taken
		})
	}
	if taken {
		return why
	}
	return ""
}
