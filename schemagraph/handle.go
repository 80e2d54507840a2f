package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/traversal"
)

// Definition is a handle on a type, role or index in a transaction. It follows
// renames, and two on the same definition are ==. A method that does not suit
// its Kind finds nothing, or refuses with CodeStep.
type Definition struct {
	tx  *transaction
	num typeNum
}

// vanished stands for a definition that was rolled back, or dropped by an earlier commit.
var vanished = &def{dropped: true}

func (d Definition) def() *def {
	if d.tx != nil {
		if found := d.tx.reading().def(d.num); found != nil {
			return found
		}
	}
	return vanished
}

// as returns the definition for an action that needs it to exist, and to be of some kinds.
func (d Definition) as(action, needs string, kinds ...Kind) (*def, error) {
	switch found := d.def(); {
	case found == vanished:
		return nil, fault.New(schematx.CodeUnknown, "%s needs %s, but this one does not exist", action, needs)
	case len(kinds) > 0 && !slices.Contains(kinds, found.kind):
		return nil, fault.New(schematx.CodeStep, "%s needs %s, but has %s", action, needs, d.tx.now.title(found))
	case found.dropped:
		return nil, fault.New(schematx.CodeUnknown, "%s needs %s, but %s has been dropped", action, needs, d.tx.now.title(found))
	default:
		return found, nil
	}
}

// Exists is false once the definition has been dropped or rolled back.
func (d Definition) Exists() bool { return !d.def().dropped }

// Kind says what is defined.
func (d Definition) Kind() Kind { return d.def().kind }

// Name returns the name. A role's is that of its edge, such as loves:A:OUT.
func (d Definition) Name() string {
	if d.Kind() == Role {
		return d.String()
	}
	return d.def().name
}

// String returns the name with those of its owners, such as person.name.
func (d Definition) String() string {
	if found := d.def(); found != vanished {
		return d.tx.now.path(found)
	}
	return ""
}

// Inferred reports whether writes made the definition, and nothing has adopted it.
func (d Definition) Inferred() bool { return d.def().inferred }

// Owner returns the type that a property type, index or role belongs to.
func (d Definition) Owner() (Definition, bool) {
	if owner := d.def().owner; owner != 0 {
		return Definition{d.tx, owner}, true
	}
	return Definition{}, false
}

// Constraints returns the constraints in the order in which they were set, as
// the schema graph shows them. "inferred" is not among them.
func (d Definition) Constraints() []Constraint {
	if found := d.def(); found != vanished {
		return d.tx.now.constraintsOf(found)
	}
	return nil
}

func (s *structure) constraintsOf(d *def) []Constraint {
	all := slices.Clone(d.constraints)
	if d.targets != nil && !(d.inferred && s.reachesAll(d)) {
		all = append(all, Constraint{"targets", s.targetNames(d)})
	}
	return all
}

func (s *structure) reachesAll(role *def) bool {
	return !slices.ContainsFunc(s.children(role.owner, Role), func(to *def) bool {
		return to.direction == pgraph.In && !role.reaches(to.peer)
	})
}

// Constraint returns a constraint's value, or nil if it is not set.
func (d Definition) Constraint(key string) any {
	if key == "inferred" && d.Inferred() {
		return true
	}
	for _, c := range d.Constraints() {
		if c.Key == key {
			return c.Value
		}
	}
	return nil
}

func (d Definition) children(kind Kind) []Definition {
	if !d.Exists() {
		return nil
	}
	return d.tx.children(d.num, kind)
}

func (d Definition) child(at slot) (Definition, bool) {
	if !d.Exists() {
		return Definition{}, false
	}
	return d.tx.lookUp(at)
}

// PropertyTypes returns a type's keys, or a property type's meta-properties.
func (d Definition) PropertyTypes() []Definition { return d.children(PropertyType) }

// PropertyType looks up one of PropertyTypes.
func (d Definition) PropertyType(name string) (Definition, bool) {
	return d.child(keySlot(d.num, name))
}

// DeclarePropertyType returns one of PropertyTypes, and declares it if it does not exist.
func (d Definition) DeclarePropertyType(name string) (Definition, error) {
	owner, err := d.keyOwner("a property type")
	if err != nil {
		return Definition{}, err
	}
	return d.tx.declareKey(owner, name)
}

func (d Definition) keyOwner(action string) (*def, error) {
	const needs = "a vertex type, an edge type or a vertex's property type"
	owner, err := d.as(action, needs, VertexType, EdgeType, PropertyType)
	if err == nil && owner.kind == PropertyType && d.tx.now.placeOf(owner)&onMultiKeys == 0 {
		return nil, fault.New(schematx.CodeStep, "%s cannot have meta-properties: only a vertex's properties do", d.tx.now.title(owner))
	}
	return owner, err
}

// Indexes returns a type's named indexes.
func (d Definition) Indexes() []Definition { return d.children(Index) }

// Index looks up one of Indexes.
func (d Definition) Index(name string) (Definition, bool) {
	return d.child(slot{kind: Index, owner: d.num, name: name})
}

// AddIndex declares an index on some of a type's keys. On a property type those
// are meta-properties, which it declares if they do not exist.
func (d Definition) AddIndex(name string, keys ...string) (Definition, error) {
	owner, err := d.keyOwner("addIndex()")
	if err != nil {
		return Definition{}, err
	}
	return d.tx.addIndex(owner, name, keys)
}

// Keys returns the keys of an index.
func (d Definition) Keys() []string { return slices.Clone(d.def().keys) }

// From declares that an edge type may leave a vertex type, and returns that role.
func (d Definition) From(vertexType Definition) (Definition, error) {
	return d.addRole(vertexType, pgraph.Out)
}

// To declares that an edge type may enter a vertex type, and returns that role.
func (d Definition) To(vertexType Definition) (Definition, error) {
	return d.addRole(vertexType, pgraph.In)
}

// EdgeRoles returns an edge type's roles: those from, and then those to.
func (d Definition) EdgeRoles() []Definition {
	roles := d.children(Role)
	slices.SortStableFunc(roles, func(a, b Definition) int { return int(a.def().direction) - int(b.def().direction) })
	return roles
}

// EdgeRole looks up an edge type's role. With traversal.Both it is the from
// role if there is one, and else the to role.
func (d Definition) EdgeRole(vertexType Definition, direction traversal.Direction) (Definition, bool) {
	for _, one := range bothDirections {
		if role, ok := d.child(roleSlot(d.num, vertexType.num, one)); ok && directionOf(direction)&one != 0 {
			return role, true
		}
	}
	return Definition{}, false
}

// FromVertexTypes returns the vertex types that an edge type leaves.
func (d Definition) FromVertexTypes() []Definition { return d.peers(traversal.Out) }

// ToVertexTypes returns the vertex types that an edge type enters.
func (d Definition) ToVertexTypes() []Definition { return d.peers(traversal.In) }

func (d Definition) peers(direction traversal.Direction) []Definition {
	var peers []Definition
	for _, role := range d.EdgeRoles() {
		if role.Direction() == direction {
			peers = append(peers, role.VertexType())
		}
	}
	return peers
}

// EdgeType returns a role's edge type.
func (d Definition) EdgeType() Definition {
	if d.Kind() != Role {
		return Definition{}
	}
	return Definition{d.tx, d.def().owner}
}

// VertexType returns a role's vertex type.
func (d Definition) VertexType() Definition { return Definition{d.tx, d.def().peer} }

// Direction returns traversal.Out for a from role, and traversal.In for a to role.
func (d Definition) Direction() traversal.Direction { return directionName(d.def().direction) }
