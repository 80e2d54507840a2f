package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
)

// The constraints in this file judge a change, and not a state. So validate
// cannot see them, and setting one never meets data that breaks it.

func vertexRef(num pgraph.Num) pgraph.Ref {
	return pgraph.Ref{Kind: pgraph.VertexKind, Num: num}
}

// binds reports whether a constraint on changes is enforced now. At the commit
// it is not if the transaction has redefined it, as its conversions are changes too.
func (tx *transaction) binds(d *def) bool {
	return d.declared() && (tx.eager() || tx.base.def(d.num) == d)
}

// checkStatic refuses a change to a committed static vertex, or to one of its edges.
func (tx *transaction) checkStatic(ref pgraph.Ref) error {
	if ref.Kind == pgraph.EdgeKind {
		return tx.checkStaticEnds(tx.data.Link(ref.Num))
	}
	if label := tx.now.def(tx.data.TypeOf(ref)); tx.binds(label) && label.static && !tx.data.IsNew(ref) {
		return tx.now.breach(codeOf("static"), label, "%s is static, so vertex %s and its edges cannot change",
			label.name, value.String(tx.data.ID(ref)))
	}
	return nil
}

func (tx *transaction) checkStaticEnds(link pgraph.Link) error {
	if err := tx.checkStatic(vertexRef(link.Out)); err != nil {
		return err
	}
	return tx.checkStatic(vertexRef(link.In))
}

// checkStaticNeighbours refuses to remove a vertex that would take a static one's edge along.
func (tx *transaction) checkStaticNeighbours(vertex pgraph.Num) error {
	return tx.data.AdjacentOfType(vertex, pgraph.Both, 0, func(run pgraph.Run) error {
		for _, other := range run.Others {
			if err := tx.checkStatic(vertexRef(other)); err != nil {
				return err
			}
		}
		return nil
	})
}

// checkImmutable refuses the loss of a committed value of an immutable key.
// It looks at one key, or at all if that is empty.
func (tx *transaction) checkImmutable(owner *def, committed, now []prop, only string) error {
	for _, was := range committed {
		key := tx.now.live(was.Key)
		if key == nil || only != "" && key.name != only {
			continue
		}
		b := tx.now.bind(owner, key.name)
		kept := b.convert(was.Value)
		if b.find(func(d *def) bool { return d.immutable && tx.binds(d) }) != nil &&
			!slices.ContainsFunc(now, func(p prop) bool { return p.Key == was.Key && isUnchanged(kept, p.Value) }) {
			fate := "be removed"
			if i := slices.IndexFunc(now, func(p prop) bool {
				return p.Key == was.Key && !slices.ContainsFunc(committed, func(c prop) bool { return isUnchanged(c.Value, p.Value) && c.Key == p.Key })
			}); i >= 0 {
				fate = "become " + schematx.Show(now[i].Value)
			}
			return tx.now.keyBreach(codeOf("immutable"), b, "is immutable, so %s cannot %s", schematx.Show(was.Value), fate)
		}
		if i := slices.IndexFunc(now, was.SameID); len(was.Meta) > 0 && i >= 0 {
			if err := tx.checkImmutable(key, was.Meta, now[i].Meta, ""); err != nil {
				return err
			}
		}
	}
	return nil
}

func isUnchanged(a, b any) bool { return value.Same(a, b) || value.Equal(a, b) }
