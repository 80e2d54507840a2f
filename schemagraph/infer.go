package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/traversal"
)

// observation is what a write shows of its key.
type observation struct {
	dataType    datatype.Type
	cardinality traversal.Cardinality // empty unless the key is a vertex's
	multi       bool
}

var cardinalitiesByWidth = []traversal.Cardinality{"", traversal.Single, traversal.Set, traversal.List}

func isWider(a, b traversal.Cardinality) bool {
	return a != b && slices.Index(cardinalitiesByWidth, a) > slices.Index(cardinalitiesByWidth, b)
}

// widened returns a key that describes the observation too: d itself if it does already.
func (d *def) widened(o observation) *def {
	if d.inferred && !d.dataType.Includes(o.dataType) {
		d = d.with("type", datatype.Widen(d.dataType, o.dataType).String())
	}
	if d.inferred && isWider(o.cardinality, d.cardinality) {
		d = d.with("cardinality", string(o.cardinality))
	}
	if o.multi && !d.multi {
		d = d.copy()
		d.multi = true
	}
	return d
}

// reaching returns a role that describes an edge to the target too.
func (d *def) reaching(target typeNum) *def {
	if d.inferred && !d.reaches(target) {
		d = d.copy()
		d.targets = withNum(d.targets, target)
	}
	return d
}

func (tx *transaction) newInferred(at slot) *def {
	d := newDef(at, tx.keeper.reserve(tx.now, at))
	d.inferred = true
	return d
}

// infer stores a definition that a write has made or widened.
func (tx *transaction) infer(d *def) (*def, error) {
	old := tx.now.def(d.num)
	if old != nil && old.dataType == d.dataType && old.cardinality == d.cardinality && len(old.targets) == len(d.targets) {
		return tx.put(d), nil // only multi has changed, which is no part of what users see
	}
	if tx.isLocked() {
		verb := "widen"
		if old == nil {
			verb = "add"
		}
		return nil, tx.now.breach(schematx.CodeLocked, d, "the schema is locked, and this write would %s %s", verb, tx.now.title(d))
	}
	tx.put(d)
	tx.recordInference(d, old == nil)
	return d, nil
}

// labelFor returns the type for a new element, and infers it if need be.
func (tx *transaction) labelFor(kind Kind, name string) (*def, error) {
	at := slot{kind: kind, name: name}
	d := tx.now.slots[at]
	if d == nil {
		if err := checkLabelName(name); err != nil {
			return nil, err
		}
	}
	if tx.eager() {
		if err := tx.now.admitLabel(at, d); err != nil {
			return nil, err
		}
	}
	if d != nil {
		return d, nil
	}
	return tx.infer(tx.newInferred(at))
}

// keyFor returns the owner's own property type for a write, inferred or widened if need be.
func (tx *transaction) keyFor(b binding, o observation) (*def, error) {
	own := b.defs[ownDef]
	d := own
	if d == nil {
		d = tx.newInferred(keySlot(b.owner.num, b.name))
	}
	if d = d.widened(o); d == own {
		return d, nil
	}
	return tx.infer(d)
}

// inferConnection makes the roles of an edge type describe an edge.
func (tx *transaction) inferConnection(c connection) error {
	if c.to == nil {
		if _, err := tx.infer(tx.newRole(c, pgraph.In)); err != nil {
			return err
		}
	}
	from := c.from
	if from == nil {
		from = tx.newRole(c, pgraph.Out)
		from.targets = []typeNum{}
	}
	if from = from.reaching(c.in.num); from == c.from {
		return nil
	}
	_, err := tx.infer(from)
	return err
}

func (tx *transaction) newRole(c connection, direction pgraph.Direction) *def {
	vertexType, _ := c.end(direction)
	d := tx.newInferred(roleSlot(c.edgeType.num, vertexType.num, direction))
	d.stray = tx.now.admitEnd(c, direction) != nil
	return d
}

// alignInferred makes an inferred key describe its values as the graph-wide
// declarations have made them, so that adopting it contradicts none.
func (tx *transaction) alignInferred(d *def) {
	if d.kind != PropertyType || !d.inferred || d.dropped {
		return
	}
	b, aligned := tx.now.bindingOf(d), d
	if t, _ := b.dataType(); t != datatype.None && !t.Includes(d.dataType) {
		aligned = aligned.with("type", t.String())
	}
	if c := b.cardinality(); c != "" && d.cardinality != "" && c != d.cardinality {
		aligned = aligned.with("cardinality", string(c))
	}
	if aligned != d {
		tx.put(aligned)
	}
}
