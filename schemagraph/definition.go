package schemagraph

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/traversal"
)

// Kind says what a definition defines.
type Kind uint8

// The kinds of definition. Their numbers are stored.
const (
	VertexType Kind = iota + 1
	EdgeType
	PropertyType
	Index
	Role
)

// String returns the label that the kind has in the meta-graph. A role's is
// "from" or "to" there.
func (k Kind) String() string {
	return [...]string{"", "vertexType", "edgeType", "propertyType", "index", "edgeRole"}[k]
}

// noun is the kind as a message says it.
func (k Kind) noun() string {
	return [...]string{"", "vertex type", "edge type", "property type", "index", "role"}[k]
}

func (k Kind) isLabel() bool { return k == VertexType || k == EdgeType }

// element returns the kind of the elements of a vertex type or edge type.
func (k Kind) element() pgraph.Kind {
	if k == EdgeType {
		return pgraph.EdgeKind
	}
	return pgraph.VertexKind
}

type typeNum = pgraph.TypeNum

// slot is a definition's place in the schema, which no other shares.
type slot struct {
	kind      Kind
	direction pgraph.Direction // of a role
	owner     typeNum          // 0 for a label, a graph-wide key, or an index on all labels
	peer      typeNum          // a role's vertex type
	name      string           // empty for a role
}

func keySlot(owner typeNum, name string) slot {
	return slot{kind: PropertyType, owner: owner, name: name}
}

func roleSlot(edgeType, vertexType typeNum, direction pgraph.Direction) slot {
	return slot{kind: Role, owner: edgeType, peer: vertexType, direction: direction}
}

// def is one type, role or index. It is not changed once it is in a structure:
// a change puts a copy in its place.
type def struct {
	slot
	num   typeNum
	order uint64 // of declaration

	inferred bool
	// stray marks a role that was inferred from an edge which the declared
	// roles would have refused, had they been checked at the write.
	stray bool
	// multi says that some vertex has had several values of this key.
	multi bool
	// dropped keeps a definition readable for the data that still uses it,
	// until the commit.
	dropped bool
	// suspect counts the changes that data may break although no constraint shows
	// them, such as a rename that brings a key under a graph-wide one. It is not stored.
	suspect int

	constraints []Constraint
	keys        []string  // of an index
	targets     []typeNum // of a from role; nil for all
	// entries numbers the stored indexes that this needs, by kind of element.
	entries [2]typeNum

	rules
}

// Constraint is a key of a definition, with its value.
type Constraint struct {
	Key   string
	Value any
}

// rules is a definition's constraints in the form that enforcement reads.
type rules struct {
	dataType    datatype.Type
	cardinality traversal.Cardinality

	required, unique, indexed, immutable, lenient bool

	limited              bool // has one of the next six
	minValue, maxValue   any
	minLength, maxLength int64
	pattern              *traversalop.Regex
	allowed              []any
	fallback             any // the default

	closed, open        bool // closed is true; closed is false
	static, unidirected bool
	multiplicity        string
	sortKey, signature  []string
	descending          bool

	minCount, maxCount int64

	onEdges, vertexCentric bool
	within                 pgraph.Direction

	custom bool // has a key of the user's own
}

// unbounded is the maximum that is not set.
const unbounded = 1<<63 - 1

func newDef(at slot, num typeNum) *def {
	d := &def{slot: at, num: num}
	d.compile()
	return d
}

func (d *def) copy() *def {
	c := *d
	return &c
}

// constraint returns a stored constraint's value, or nil.
func (d *def) constraint(key string) any {
	for _, c := range d.constraints {
		if c.Key == key {
			return c.Value
		}
	}
	return nil
}

// with returns a copy that has the constraint, or for a nil value lacks it.
// The value must be in its canonical form.
func (d *def) with(key string, v any) *def {
	c := d.copy()
	c.constraints = slices.Clone(d.constraints)
	switch i := slices.IndexFunc(c.constraints, func(c Constraint) bool { return c.Key == key }); {
	case i >= 0 && v == nil:
		c.constraints = slices.Delete(c.constraints, i, i+1)
	case i >= 0:
		c.constraints[i].Value = v
	case v != nil:
		c.constraints = append(c.constraints, Constraint{key, v})
	}
	c.compile()
	return c
}

func (d *def) compile() {
	d.rules = rules{maxLength: unbounded, maxCount: unbounded, within: pgraph.Both}
	for _, c := range d.constraints {
		if known := constraintKinds[c.Key]; known != nil && known.compile != nil {
			known.compile(&d.rules, c.Value)
		}
		d.custom = d.custom || isUsersKey(c.Key)
	}
}

func isUsersKey(key string) bool { return strings.Contains(key, ":") }

// declared reports whether d exists and is enforced.
func (d *def) declared() bool { return d != nil && !d.inferred && !d.dropped }

func (d *def) isGraphWide() bool { return d.kind == PropertyType && d.owner == 0 }

// reaches reports whether a from role may lead to the vertex type.
func (d *def) reaches(vertexType typeNum) bool {
	return d.targets == nil || slices.Contains(d.targets, vertexType)
}

func directionName(d pgraph.Direction) traversal.Direction {
	return [...]traversal.Direction{pgraph.Out: traversal.Out, pgraph.In: traversal.In, pgraph.Both: traversal.Both}[d]
}

// roleLabel is the label of a role's edge in the meta-graph.
func roleLabel(d pgraph.Direction) string {
	if d == pgraph.Out {
		return "from"
	}
	return "to"
}
