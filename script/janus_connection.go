package script

import (
	"slices"

	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

// connection is one pair of vertex labels that an edge label may join.
type connection struct{ edge, from, to janusType }

var connectionMethods = table{}

func (connection) TypeName() string { return "Connection" }
func (connection) methods() []table { return []table{connectionMethods} }

func (c connection) String() string {
	return c.from.String() + "-" + c.edge.String() + "->" + c.to.String()
}

func init() {
	markWrites("addProperties addConnection")
	onManager("addProperties", "aa*", changing(addProperties))
	onManager("addConnection", "aaa", changing(addConnection))

	for _, t := range []table{vertexLabelMethods, edgeLabelMethods} {
		getter(t, "mappedProperties", func(c call, label janusType) (any, error) {
			var keys []janusType
			for _, own := range label.def.PropertyTypes() {
				if key, _ := findType(label.schema, own.Name(), schemagraph.PropertyType); !own.Inferred() {
					keys = append(keys, key)
				}
			}
			return listOfHosts(c.run, keys), nil
		})
		getter(t, "mappedConnections", func(c call, label janusType) (any, error) {
			return listOfHosts(c.run, slices.DeleteFunc(connections(label.schema), func(c connection) bool {
				return c.edge != label && c.from != label
			})), nil
		})
	}
	field(connectionMethods, "getEdgeLabel", func(c connection) string { return c.edge.String() })
	field(connectionMethods, "getOutgoingVertexLabel", func(c connection) janusType { return c.from })
	field(connectionMethods, "getIncomingVertexLabel", func(c connection) janusType { return c.to })
}

// openLabel finds a label. If writes made it, it is declared as the makers
// would have, so that its keys and connections bind in the strict mode alone.
func (c call) openLabel(s schemagraph.Schema, arg any, kinds ...schemagraph.Kind) (janusType, error) {
	label, err := c.typeIn(s, arg, kinds...)
	if err == nil && label.def.Inferred() {
		err = label.def.SetConstraint("closed", false)
	}
	return label, err
}

func addProperties(c call, s schemagraph.Schema) (any, error) {
	label, err := c.openLabel(s, c.arg(0), labelKinds...)
	if err != nil {
		return nil, err
	}
	names, err := c.keyNames(s, c.args[1:])
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		key, err := label.def.DeclarePropertyType(name)
		if err == nil && key.Inferred() { // what has been written so far must not become a rule
			err = constrain(key, "inferred", false, "type", nil, "cardinality", nil)
		}
		if err != nil {
			return nil, err
		}
	}
	return label, nil
}

// addConnection adds one pair, where from() and to() alone would allow every
// combination of the edge type's roles.
func addConnection(c call, s schemagraph.Schema) (any, error) {
	var ends [3]schemagraph.Definition
	for i, kind := range []schemagraph.Kind{schemagraph.EdgeType, schemagraph.VertexType, schemagraph.VertexType} {
		label, err := c.openLabel(s, c.arg(i), kind)
		if err != nil {
			return nil, err
		}
		ends[i] = label.def
	}
	edge, from, to := ends[0], ends[1], ends[2]
	targets := []any{to.Name()}
	for _, role := range edge.EdgeRoles() {
		if isFromRole(role) && role.VertexType() == from {
			targets = append(slices.DeleteFunc(targetsOf(role), func(name any) bool { return name == to.Name() }), to.Name())
		}
	}
	// A target that writes have added needs its declared role too.
	for _, name := range targets {
		target, _ := s.VertexType(name.(string))
		if _, err := edge.To(target); err != nil {
			return nil, err
		}
	}
	role, err := edge.From(from)
	if err != nil {
		return nil, err
	}
	return janusType{s, schemagraph.EdgeType, edge}, role.SetConstraint("targets", targets)
}

func isFromRole(role schemagraph.Definition) bool { return role.Direction() == traversal.Out }

// targetsOf names the vertex types that a from role may reach.
func targetsOf(role schemagraph.Definition) (names []any) {
	if targets, ok := role.Constraint("targets").([]any); ok {
		return slices.Clone(targets)
	}
	for _, target := range role.EdgeType().ToVertexTypes() {
		names = append(names, target.Name())
	}
	return names
}

func connections(s schemagraph.Schema) (all []connection) {
	for _, edge := range janusTypes(s, schemagraph.EdgeType) {
		for _, role := range edge.def.EdgeRoles() {
			if !isFromRole(role) || role.Inferred() {
				continue
			}
			for _, name := range targetsOf(role) {
				to, _ := findType(s, name.(string), schemagraph.VertexType)
				all = append(all, connection{edge, janusType{s, schemagraph.VertexType, role.VertexType()}, to})
			}
		}
	}
	return all
}
