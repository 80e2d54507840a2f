package schemagraph

import (
	"fmt"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
)

// Check reports each way in which the stored schema is damaged, fails to
// describe the data, or is broken by it. With the validation off, data that
// breaks a constraint is no fault of the graph, and is left to EachViolation.
func (tx *transaction) Check(report func(problem string)) error {
	_, err := readStructure(tx.data.Store(), tx.base.head) // the cached one may hide damage
	if err == nil {
		_, err = tx.Schema().History()
	}
	if fault.Is(err, fault.Corrupt) {
		report(err.Error())
		return nil
	} else if err != nil {
		return err
	}
	for _, label := range tx.now.all(func(d *def) bool { return d.kind.isLabel() }) {
		err := tx.eachElement(label, func(ref pgraph.Ref) error {
			if gap := tx.undescribed(ref, label); gap != "" {
				report(fmt.Sprintf("the schema does not describe %s %s: %s", ref.Kind, value.String(tx.data.ID(ref)), gap))
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if tx.now.settings.Validation == Off {
		return nil
	}
	return tx.auditLabels(everyLabel, func(v Violation) error {
		report(v.Message)
		return nil
	})
}

// undescribed says what the schema fails to say of an element, if anything.
func (tx *transaction) undescribed(ref pgraph.Ref, label *def) string {
	s := tx.now
	if ref.Kind == pgraph.EdgeKind && !tx.hasRoles(ref.Num) {
		return label.name + " has no roles for its ends"
	}
	return s.undescribedProps(label, tx.data.Props(nil, ref, nil))
}

// hasRoles reports whether the roles of an edge's type describe it.
func (tx *transaction) hasRoles(edge pgraph.Num) bool {
	s, link := tx.now, tx.data.Link(edge)
	out, in := s.def(tx.data.TypeOf(vertexRef(link.Out))), s.def(tx.data.TypeOf(vertexRef(link.In)))
	if out == nil || in == nil {
		return false
	}
	c := s.connect(s.def(link.Type), out, in)
	return c.from != nil && c.to != nil && c.from.reaching(in.num) == c.from
}

func (s *structure) undescribedProps(owner *def, props []prop) string {
	for i, p := range props {
		key := s.live(p.Key)
		if key == nil || key.owner != owner.num {
			return fmt.Sprintf("%s has no key %s", s.path(owner), p.Name)
		}
		o := observation{dataType: datatype.Of(p.Value), multi: indexOfKey(props, p.Name) < i}
		if key.widened(o) != key {
			return fmt.Sprintf("%s is narrower than its value %s", s.path(key), schematx.Show(p.Value))
		}
		if gap := s.undescribedProps(key, p.Meta); gap != "" {
			return gap
		}
	}
	return ""
}
