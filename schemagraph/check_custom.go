package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

// runChecks runs the registered checks that a definition asks for, up to the first that fails.
func (tx *transaction) runChecks(d *def, subject Subject) (key string, err error) {
	for _, c := range d.constraints {
		if check := tx.keeper.checks[c.Key]; check != nil {
			subject.Argument = c.Value
			if err := check(subject); err != nil {
				return c.Key, err
			}
		}
	}
	return "", nil
}

// elementJudges returns the labels, roles and indexes that ask for a registered
// check. A user's key without one costs a write nothing.
func (tx *transaction) elementJudges() (judges []*def) {
	if len(tx.keeper.checks) == 0 {
		return nil
	}
	for _, d := range tx.now.digested().custom {
		if slices.ContainsFunc(d.constraints, func(c Constraint) bool { return tx.keeper.checks[c.Key] != nil }) {
			judges = append(judges, d)
		}
	}
	return judges
}

// custom runs the registered checks that judge the element at hand as a whole.
func (a *auditor) custom() error {
	tx, e := a.tx, &a.draft
	for _, judge := range a.judges {
		if !e.isUnder(judge) {
			continue
		}
		key, err := tx.runChecks(judge, Subject{Label: e.label.name, Value: tx.handle(e.ref).Detach(true)})
		if err == nil {
			continue
		}
		if judge.num != e.label.num {
			err = tx.now.breach(codeOf(key), e.label, "%s breaks %s of %s: %v", e.label.name, key, tx.now.title(judge), err)
		} else {
			err = tx.now.breach(codeOf(key), e.label, "%s breaks %s: %v", e.label.name, key, err)
		}
		if err := a.note(err); err != nil {
			return err
		}
	}
	return nil
}

// isUnder reports whether a stored element is an instance of a label or role,
// or has all the keys of an index that covers it.
func (e *draft) isUnder(d *def) bool {
	s := e.tx.now
	if root := s.root(d); root.kind.isLabel() && root.num != e.label.num {
		return false
	}
	hasKeys := func(props []prop) bool {
		return !slices.ContainsFunc(d.keys, func(key string) bool { return firstValue(props, key) == nil })
	}
	switch owner := s.def(d.owner); {
	case d.kind.isLabel():
		return true
	case d.kind == Role:
		return e.tx.data.TypeOf(vertexRef(endOf(e.tx.data.Link(e.ref.Num), d.direction))) == d.peer
	case owner == nil:
		return (e.ref.Kind == pgraph.EdgeKind) == (d.onEdges || d.vertexCentric) && hasKeys(e.props)
	case owner.kind == PropertyType:
		return slices.ContainsFunc(e.props, func(p prop) bool { return p.Name == owner.name && hasKeys(p.Meta) })
	}
	return hasKeys(e.props)
}
