package schemagraph

import (
	"errors"
	"fmt"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/traversal"
)

// auditor checks stored elements against the schema, and reports each violation.
type auditor struct {
	tx     *transaction
	report func(Violation) error
	// waiting limits it to the constraints that a write cannot check.
	waiting bool
	census  *census // nil unless whole labels are checked
	judges  []*def  // see elementJudges

	draft draft // the element at hand
}

// note reports a breach of the element at hand, and passes any other error on.
func (a *auditor) note(err error) error {
	if err == nil {
		return nil
	}
	var b *breach
	if errors.As(err, &b) {
		return a.report(b.at(a.draft.ref.Kind, a.tx.data.ID(a.draft.ref)))
	}
	return err
}

// notes is note for the outcomes of several checks.
func (a *auditor) notes(outcomes ...error) error {
	for _, outcome := range outcomes {
		if err := a.note(outcome); err != nil {
			return err
		}
	}
	return nil
}

func (a *auditor) label(label *def) error {
	kind := label.kind.element()
	return a.tx.data.SelectType(kind, label.num, func(num pgraph.Num) error {
		return a.element(pgraph.Ref{Kind: kind, Num: num}, label)
	})
}

func (a *auditor) element(ref pgraph.Ref, label *def) error {
	tx, e := a.tx, &a.draft
	*e = draft{tx: tx, ref: ref, label: label, props: tx.data.Props(e.props[:0], ref, nil)}
	if err := tx.data.Err(); err != nil {
		return err
	}
	if err := a.properties(label, e.props); err != nil {
		return err
	}
	if !a.waiting {
		if err := a.notes(tx.now.admitLabel(label.slot, label), a.edge()); err != nil {
			return err
		}
		if err := e.eachUniqueness("", a.census, a.note); err != nil {
			return err
		}
	}
	if err := a.custom(); err != nil {
		return err
	}
	return a.counts(ref, label)
}

func (tx *transaction) handle(ref pgraph.Ref) valuebase.Attached {
	if ref.Kind == pgraph.VertexKind {
		return pgraph.Vertex{Graph: tx.data, Num: ref.Num}
	}
	return pgraph.Edge{Graph: tx.data, Link: tx.data.Link(ref.Num)}
}

// properties checks those of an element, or the meta-properties of one value.
func (a *auditor) properties(owner *def, props []prop) error {
	s := a.tx.now
	for _, d := range s.requiredOf(owner) {
		if !slices.ContainsFunc(props, func(p prop) bool { return p.Name == d.name && p.Value != nil }) {
			if err := a.note(s.keyBreach(codeOf("required"), s.bind(owner, d.name), "is required, but is missing")); err != nil {
				return err
			}
		}
	}
	for i, p := range props {
		key := s.live(p.Key)
		if key == nil {
			continue // refused as in use
		}
		if !a.waiting {
			if err := a.value(s.bind(owner, key.name), props, i); err != nil {
				return err
			}
		}
		if owner.kind == VertexType {
			if err := a.properties(key, p.Meta); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *structure) requiredOf(owner *def) []*def {
	g := s.digested()
	if owner.kind == PropertyType {
		if wide := s.wideKey(owner.name); wide != nil {
			return slices.Concat(g.of(owner.num).required, g.of(wide.num).required)
		}
	}
	return g.of(owner.num).required
}

// lacksRequired is what properties would report of required keys, in short.
func (s *structure) lacksRequired(owner *def, props []prop) bool {
	for _, d := range s.requiredOf(owner) {
		if firstValue(props, d.name) == nil {
			return true
		}
	}
	return owner.kind == VertexType && s.digested().hasRequiredMeta && slices.ContainsFunc(props, func(p prop) bool {
		key := s.live(p.Key)
		return key != nil && s.lacksRequired(key, p.Meta)
	})
}

// noteIncomplete has the commit look for an element's required keys.
func (tx *transaction) noteIncomplete(ref pgraph.Ref) {
	if n := len(tx.incomplete); n == 0 || tx.incomplete[n-1] != ref {
		tx.incomplete = append(tx.incomplete, ref)
	}
}

// incomplete checks the elements that lacked a required key after some write.
func (a *auditor) incomplete() error {
	for _, ref := range a.tx.incomplete {
		if label := a.tx.now.live(a.tx.data.TypeOf(ref)); label != nil && a.tx.data.Exists(ref) {
			if err := a.element(ref, label); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *auditor) value(b binding, props []prop, i int) error {
	s, v := a.tx.now, props[i].Value
	if a.tx.rehearsing { // nothing has been rewritten
		v = b.convert(v)
	}
	var repeated error
	if first := indexOfKey(props, b.name); first == i {
		repeated = s.checkCardinality(b, props[first:])
	}
	return a.notes(s.admitKey(b), a.tx.checkValue(b, v), repeated)
}

// checkCardinality takes properties that begin with the key's first value.
func (s *structure) checkCardinality(b binding, props []prop) error {
	cardinality := b.cardinality()
	if cardinality == "" || cardinality == traversal.List || indexOfKey(props[1:], b.name) < 0 {
		return nil
	}
	seen := value.NewSet()
	for _, p := range props {
		var complaint string
		switch {
		case p.Name != b.name:
			continue
		case !seen.Add(p.Value):
			complaint = schematx.Show(p.Value) + " twice"
		case cardinality == traversal.Single && seen.Len() > 1:
			complaint = fmt.Sprintf("both %s and %s", schematx.Show(props[0].Value), schematx.Show(p.Value))
		default:
			continue
		}
		return s.keyBreach(codeOf("cardinality"), b, "has the cardinality %s, but holds %s", cardinality, complaint)
	}
	return nil
}

func (a *auditor) edge() error {
	tx, e := a.tx, &a.draft
	if e.isVertex() {
		return nil
	}
	e.link = tx.data.Link(e.ref.Num)
	out, err := tx.storedLabel(vertexRef(e.link.Out))
	if err != nil {
		return err
	}
	in, err := tx.storedLabel(vertexRef(e.link.In))
	if err != nil {
		return err
	}
	return a.notes(tx.now.admitConnection(tx.now.connect(e.label, out, in)), tx.checkMultiplicity(e.label, e.link, 0))
}

// counts checks the roles of a vertex.
func (a *auditor) counts(ref pgraph.Ref, label *def) error {
	a.draft.ref = ref
	for _, role := range a.tx.now.digested().of(label.num).counted {
		if role.minCount > 0 {
			if err := a.note(a.tx.checkMinCount(role, ref.Num)); err != nil {
				return err
			}
		}
		if role.maxCount != unbounded && !a.waiting {
			if err := a.note(a.tx.checkMaxCount(role, ref.Num, 0)); err != nil {
				return err
			}
		}
	}
	return nil
}

// changes checks what the transaction has written, but for the labels that have been checked whole.
func (a *auditor) changes(checked map[typeNum]bool) error {
	tx, g := a.tx, a.tx.now.digested()
	ends := map[pgraph.Num]bool{}
	for _, change := range tx.changes() {
		label := tx.now.live(tx.data.TypeOf(change.ref))
		if label == nil {
			continue
		}
		if tx.now.settings.Validation == AtCommit {
			if err := a.change(change, label); err != nil {
				return err
			}
		}
		if change.how != pgraph.Removed && !checked[label.num] {
			if err := a.element(change.ref, label); err != nil {
				return err
			}
		}
		// A write has checked what a new edge could break.
		recount := change.how == pgraph.Removed || change.how == pgraph.Added && !a.waiting
		if g.hasCounts && label.kind == EdgeType && recount {
			if err := a.ends(tx.data.Link(change.ref.Num), ends); err != nil {
				return err
			}
		}
	}
	return tx.data.Err()
}

func (a *auditor) change(change elementChange, label *def) error {
	tx, g := a.tx, a.tx.now.digested()
	a.draft.ref = change.ref
	if g.hasStatic {
		if err := a.note(tx.checkStatic(change.ref)); err != nil {
			return err
		}
	}
	if !g.hasImmutable || change.how != pgraph.Changed {
		return nil
	}
	return a.note(tx.checkImmutable(label, tx.data.CommittedProps(change.ref), tx.data.Props(nil, change.ref, nil), ""))
}

func (a *auditor) ends(link pgraph.Link, done map[pgraph.Num]bool) error {
	for _, vertex := range [...]pgraph.Num{link.Out, link.In} {
		if done[vertex] {
			continue
		}
		done[vertex] = true
		ref := vertexRef(vertex)
		if label := a.tx.now.live(a.tx.data.TypeOf(ref)); label != nil && a.tx.data.Exists(ref) {
			if err := a.counts(ref, label); err != nil {
				return err
			}
		}
	}
	return nil
}
