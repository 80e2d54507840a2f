package script

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

// A mixed index is an ordered index on each of its keys, named INDEX.KEY. These
// keys tie them together.
const (
	mixedIndexKey = "janusgraph:mixedIndex"
	backendKey    = "janusgraph:backend"
	parametersKey = "janusgraph:parameters"
)

// janusIndex is a graph index, or the index of an edge label or a property key.
type janusIndex struct {
	schema schemagraph.Schema
	// def is, for a mixed index, any of its parts.
	def schemagraph.Definition
	// adjacent is the name of an index on ADJACENT_ID, whose def is its label.
	adjacent string
}

var graphIndexMethods, relationIndexMethods, janusIndexMethods = table{}, table{}, table{}

func (x janusIndex) TypeName() string {
	if x.isRelational() {
		return "RelationTypeIndex"
	}
	return "JanusGraphIndex"
}

func (x janusIndex) String() string {
	if x.adjacent != "" {
		return x.adjacent
	}
	if name, ok := x.constraint(mixedIndexKey).(string); ok {
		return name
	}
	return x.def.Name()
}

func (x janusIndex) methods() []table {
	if x.isRelational() {
		return []table{relationIndexMethods, janusIndexMethods}
	}
	return []table{graphIndexMethods, janusIndexMethods}
}

func (janusIndex) count(c *census) { c.bytes += transactionSize }

// owner is the type that an index is confined to, if there is one.
func (x janusIndex) owner() (janusType, bool) {
	owner, owned := x.def.Owner()
	if x.adjacent != "" {
		owner, owned = x.def, true
	}
	return janusType{x.schema, owner.Kind(), owner}, owned
}

func (x janusIndex) ownerOrNull() any {
	if owner, owned := x.owner(); owned {
		return owner
	}
	return nil
}

func (x janusIndex) isRelational() bool {
	owner, owned := x.owner()
	return owned && (owner.kind == schemagraph.PropertyType || x.constraint("vertexCentric") == true)
}

func (x janusIndex) isMixed() bool { return x.constraint(mixedIndexKey) != nil }

func (x janusIndex) isUnique() bool {
	return x.constraint("unique") == true || x.constraint(suspendedKey) == true
}

// element is the kind of the labels of what it holds.
func (x janusIndex) element() schemagraph.Kind {
	if owner, _ := x.owner(); owner.kind == schemagraph.EdgeType ||
		x.constraint("element") == "edge" || x.constraint("vertexCentric") == true {
		return schemagraph.EdgeType
	}
	return schemagraph.VertexType
}

func (x janusIndex) backend() string {
	if name, ok := x.constraint(backendKey).(string); ok {
		return name
	}
	return "internalindex"
}

func (x janusIndex) direction() traversal.Direction {
	if owner, _ := x.owner(); owner.kind == schemagraph.PropertyType {
		return traversal.Out
	}
	direction, _ := schematx.ParseDirection(x.constraint("direction")) // the schema has accepted it
	return direction
}

func (x janusIndex) order() traversal.Order {
	if x.constraint("sortOrder") == "desc" {
		return traversal.Desc
	}
	return traversal.Asc
}

// parts returns the indexes of the schema graph that it consists of.
func (x janusIndex) parts() []schemagraph.Definition {
	if !x.isMixed() {
		return []schemagraph.Definition{x.def}
	}
	return slices.DeleteFunc(x.schema.All(schemagraph.Index), func(d schemagraph.Definition) bool {
		return d.Constraint(mixedIndexKey) != x.String()
	})
}

func (x janusIndex) keys() (names []string) {
	if x.adjacent != "" {
		return []string{adjacentKey}
	}
	for _, part := range x.parts() {
		names = append(names, part.Keys()...)
	}
	return names
}

func janusIndexes(s schemagraph.Schema, wanted func(janusIndex) bool) (all []janusIndex) {
	mixed := map[string]bool{}
	for _, d := range s.All(schemagraph.Index) {
		x := janusIndex{schema: s, def: d}
		if x.isMixed() && mixed[x.String()] {
			continue
		}
		if mixed[x.String()] = x.isMixed(); wanted(x) {
			all = append(all, x)
		}
	}
	for _, x := range adjacentIndexes(s) {
		if wanted(x) {
			all = append(all, x)
		}
	}
	return all
}

func graphIndexes(s schemagraph.Schema, element schemagraph.Kind) []janusIndex {
	return janusIndexes(s, func(x janusIndex) bool { return !x.isRelational() && x.element() == element })
}

// scope is where an index's name is unique: the name of a relation type, or "" for the graph.
func (x janusIndex) scope() string {
	if owner, _ := x.owner(); x.isRelational() {
		return owner.String()
	}
	return ""
}

func findIndex(s schemagraph.Schema, scope, name string) (janusIndex, bool) {
	found := janusIndexes(s, func(x janusIndex) bool { return x.String() == name && x.scope() == scope })
	if len(found) == 0 {
		return janusIndex{}, false
	}
	return found[0], true
}

func checkIndexName(s schemagraph.Schema, scope, name string) error {
	if _, taken := findIndex(s, scope, name); taken {
		return fault.New(schematx.CodeExists, "the index %s exists already", name)
	}
	return nil
}

// indexIn finds an argument in s, if it is an index.
func (c call) indexIn(s schemagraph.Schema, arg any) (janusIndex, error) {
	x, ok := arg.(janusIndex)
	if !ok {
		return x, fault.New(fault.Argument, "%s() takes an index, but was given %s", c.name, aType(arg))
	}
	if x, ok = findIndex(s, x.scope(), x.String()); !ok {
		return x, fault.New(schematx.CodeUnknown, "%s() was given an index that was dropped, or was built and not committed", c.name)
	}
	return x, nil
}

func (x janusIndex) rename(name string) error {
	if name == x.String() {
		return nil
	}
	if err := checkIndexName(x.schema, x.scope(), name); err != nil {
		return err
	}
	if x.adjacent != "" {
		if err := x.def.SetConstraint(adjacentPrefix+name, x.recorded()); err != nil {
			return err
		}
		return x.forget()
	}
	if !x.isMixed() {
		return x.def.Rename(name)
	}
	for _, part := range x.parts() {
		if err := part.Rename(name + "." + part.Keys()[0]); err != nil {
			return err
		}
		if err := part.SetConstraint(mixedIndexKey, name); err != nil {
			return err
		}
	}
	return nil
}

// elementKind reads Vertex.class or Edge.class.
func (c call) elementKind(arg any) (schemagraph.Kind, error) {
	class, _ := arg.(value.Class)
	switch typeFor(string(class)) {
	case "Vertex":
		return schemagraph.VertexType, nil
	case "Edge":
		return schemagraph.EdgeType, nil
	case "VertexProperty":
		return 0, errLacking("a graph index on vertex properties", "buildPropertyIndex() orders the values of one vertex")
	}
	return 0, fault.New(fault.Argument, "%s() takes Vertex.class or Edge.class, but was given %.80s", c.name, shortText(arg))
}

func init() {
	defineIndexLookUps()
	defineIndexInspection()
}

func defineIndexLookUps() {
	t := managementMethods
	answer := func(c call, s schemagraph.Schema, scope, name string) any {
		x, found := findIndex(s, scope, name)
		switch {
		case c.name == "containsGraphIndex" || c.name == "containsRelationIndex":
			return found
		case !found:
			return nil
		case c.name == "getIndexOnlyConstraint":
			return x.ownerOrNull()
		}
		return x
	}
	on(t, "containsGraphIndex getGraphIndex getIndexOnlyConstraint", "s", reading(func(c call, s schemagraph.Schema) (any, error) {
		return answer(c, s, "", c.str(0)), nil
	}))
	on(t, "containsRelationIndex getRelationIndex", "as", reading(func(c call, s schemagraph.Schema) (any, error) {
		owner, err := c.typeIn(s, c.arg(0), relationKinds...)
		return answer(c, s, owner.String(), c.str(1)), err
	}))
	on(t, "getRelationIndexes", "a", reading(func(c call, s schemagraph.Schema) (any, error) {
		owner, err := c.typeIn(s, c.arg(0), relationKinds...)
		return listOfHosts(c.run, janusIndexes(s, func(x janusIndex) bool { return x.scope() == owner.String() })), err
	}))
	on(t, "getGraphIndexes", "a", reading(func(c call, s schemagraph.Schema) (any, error) {
		if c.arg(0) == classes["Element"] {
			return listOfHosts(c.run, janusIndexes(s, func(x janusIndex) bool { return !x.isRelational() })), nil
		}
		element, err := c.elementKind(c.arg(0))
		return listOfHosts(c.run, graphIndexes(s, element)), err
	}))
}

func defineIndexInspection() {
	keys := func(c call, x janusIndex) (any, error) {
		if x.adjacent != "" {
			return c.toArray(c.listOf(adjacentID))
		}
		var found []janusType
		for _, name := range x.keys() {
			if key, ok := findType(x.schema, name, schemagraph.PropertyType); ok {
				found = append(found, key)
			}
		}
		return c.toArray(listOfHosts(c.run, found))
	}
	field(janusIndexMethods, "name getName", janusIndex.String)

	t := graphIndexMethods
	getter(t, "getFieldKeys", keys)
	field(t, "isUnique", janusIndex.isUnique)
	field(t, "isMixedIndex", janusIndex.isMixed)
	field(t, "isCompositeIndex", func(x janusIndex) bool { return !x.isMixed() })
	field(t, "getBackingIndex", janusIndex.backend)
	field(t, "getSchemaTypeConstraint", janusIndex.ownerOrNull)
	field(t, "getIndexedElement", func(x janusIndex) value.Class {
		if x.element() == schemagraph.EdgeType {
			return classes["JanusGraphEdge"]
		}
		return classes["JanusGraphVertex"]
	})
	on(t, "getIndexStatus getParametersFor", "a", func(c call, x janusIndex) (any, error) {
		key, err := c.typeIn(x.schema, c.arg(0), schemagraph.PropertyType)
		parts := x.parts()
		i := slices.IndexFunc(parts, func(d schemagraph.Definition) bool { return slices.Contains(d.Keys(), key.String()) })
		switch {
		case err != nil:
			return nil, err
		case i < 0:
			return nil, fault.New(fault.Argument, "%s is not a key of the index %s", key, x)
		case c.name == "getIndexStatus":
			return x.status(), nil
		}
		var all []indexParameter
		stored, _ := parts[i].Constraint(parametersKey).(*value.Map)
		for key, v := range stored.All() {
			all = append(all, indexParameter{value.String(key), value.String(v)})
		}
		return listOfHosts(c.run, all), nil
	})

	t = relationIndexMethods
	getter(t, "getSortKey", keys)
	field(t, "getType", janusIndex.ownerOrNull)
	field(t, "getDirection", janusIndex.direction)
	field(t, "getSortOrder", janusIndex.order)
	field(t, "getIndexStatus", janusIndex.status)
}
