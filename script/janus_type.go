package script

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/schemagraph"
)

// What JanusGraph records and Trellis has no use for is kept under keys of the
// user's kind, which are stored and exported but not enforced.
const (
	partitionedKey = "janusgraph:partitioned"
	consistencyKey = "janusgraph:consistency"
)

// janusType is a vertex label, an edge label or a property key. It answers from
// the transaction that found it, and any other finds it again by its name.
type janusType struct {
	schema schemagraph.Schema
	kind   schemagraph.Kind
	// def is, for a key that only writes have made, that key on one of its labels.
	def schemagraph.Definition
}

var (
	janusClasses = map[schemagraph.Kind]string{
		schemagraph.VertexType: "VertexLabel", schemagraph.EdgeType: "EdgeLabel", schemagraph.PropertyType: "PropertyKey",
	}
	janusTypeMethods                                         = table{}
	vertexLabelMethods, edgeLabelMethods, propertyKeyMethods = table{}, table{}, table{}
)

func (t janusType) TypeName() string            { return janusClasses[t.kind] }
func (t janusType) String() string              { return t.def.Name() }
func (t janusType) standsFor(*run) (any, error) { return t.String(), nil }
func (janusType) count(c *census)               { c.bytes += transactionSize }

func (t janusType) methods() []table {
	switch t.kind {
	case schemagraph.VertexType:
		return []table{vertexLabelMethods, janusTypeMethods}
	case schemagraph.EdgeType:
		return []table{edgeLabelMethods, janusTypeMethods}
	}
	return []table{propertyKeyMethods, janusTypeMethods}
}

func isRelationType(v any) bool {
	t, ok := v.(janusType)
	return ok && t.kind != schemagraph.VertexType
}

func init() {
	defineTypeLookUps()
	defineTypeInspection()
	defineTypeChanges()
}

// janusTypes lists the types of a kind, oldest first. Keys come by name, whatever owns them.
func janusTypes(s schemagraph.Schema, kind schemagraph.Kind) (all []janusType) {
	defs, seen := s.All(kind), map[string]bool{}
	if kind == schemagraph.PropertyType {
		defs = append(s.PropertyTypes(), defs...)
	}
	for _, d := range defs {
		if !seen[d.Name()] {
			all, seen[d.Name()] = append(all, janusType{s, kind, d}), true
		}
	}
	return all
}

func findType(s schemagraph.Schema, name string, kinds ...schemagraph.Kind) (janusType, bool) {
	for _, kind := range kinds {
		if d, err := s.Require(kind, name); err == nil {
			return janusType{s, kind, d}, true
		}
		if kind == schemagraph.PropertyType {
			if keys := keysNamed(s, name); len(keys) > 0 {
				return janusType{s, kind, keys[0]}, true
			}
		}
	}
	return janusType{}, false
}

func keysNamed(s schemagraph.Schema, name string) []schemagraph.Definition {
	return slices.DeleteFunc(s.All(schemagraph.PropertyType), func(d schemagraph.Definition) bool { return d.Name() != name })
}

// typeIn finds an argument in s, if it is a type of one of the kinds.
func (c call) typeIn(s schemagraph.Schema, arg any, kinds ...schemagraph.Kind) (janusType, error) {
	t, ok := arg.(janusType)
	if ok && slices.Contains(kinds, t.kind) {
		if found, ok := findType(s, t.String(), t.kind); ok {
			return found, nil
		}
		return t, fault.New(schematx.CodeUnknown, "%s() was given a %s that was dropped, or was made and not committed", c.name, t.TypeName())
	}
	if token, ok := arg.(janusToken); ok && token.class == "ImplicitKey" {
		return t, errLacking("ImplicitKey."+token.name,
			"an index takes property keys, or on an edge label ADJACENT_ID alone; leave the index out, and queries give the same answers")
	}
	wanted, hint := make([]string, len(kinds)), ""
	for i, kind := range kinds {
		wanted[i] = janusClasses[kind]
	}
	if arg == nil {
		hint = ", which is what looking up an unknown name gives"
	}
	return t, fault.New(fault.Argument, "%s() needs its argument to be of the class %s, but was given %s%s",
		c.name, strings.Join(wanted, " or "), aType(arg), hint)
}

// keyNames returns the names of arguments that are property keys.
func (c call) keyNames(s schemagraph.Schema, args []any) ([]string, error) {
	args, _ = spreadArray(args)
	names := make([]string, len(args))
	for i, arg := range args {
		key, err := c.typeIn(s, arg, schemagraph.PropertyType)
		if err != nil {
			return nil, err
		}
		names[i] = key.String()
	}
	return names, nil
}

// own returns the definition that stands for the whole type. A key that only
// writes have made gets a graph-wide one, which constrains nothing.
func (t janusType) own() (schemagraph.Definition, error) {
	if t.kind == schemagraph.PropertyType {
		return t.schema.DeclarePropertyType(t.String())
	}
	return t.def, nil
}

// cardinality is the declared one, or else the widest that writes have needed.
func (t janusType) cardinality() janusToken {
	found := "single"
	for _, key := range keysNamed(t.schema, t.String()) {
		if cardinality, ok := key.Constraint("cardinality").(string); ok && cardinality != "single" && found != "list" {
			found = cardinality
		}
	}
	return janusToken{"Cardinality", strings.ToUpper(found)}
}

// dataType is the declared one, or else that which covers what has been written.
func (t janusType) dataType() value.Class {
	widest := datatype.None
	for _, key := range keysNamed(t.schema, t.String()) {
		own, _ := datatype.Parse(key.Constraint("type"))
		widest = datatype.Widen(widest, own)
	}
	switch widest {
	case datatype.None:
		return classes["Object"]
	case datatype.Binary:
		return "byte[]"
	case datatype.List:
		return classes["ArrayList"]
	case datatype.Set:
		return classes["HashSet"]
	case datatype.Map:
		return classes["HashMap"]
	}
	return classes[widest.String()]
}

func (t janusType) multiplicity() string {
	if declared, ok := t.def.Constraint("multiplicity").(string); ok {
		return declared
	}
	return "MULTI"
}

func (t janusType) has(flag string) bool { return t.def.Constraint(flag) == true }

// vertexLabels leaves out the default label, unless it has been declared.
func vertexLabels(s schemagraph.Schema) []janusType {
	return slices.DeleteFunc(janusTypes(s, schemagraph.VertexType), func(t janusType) bool {
		return t.String() == "vertex" && t.def.Inferred()
	})
}

func listOfHosts[H host](r *run, hosts []H) *list {
	items := make([]any, len(hosts))
	for i, h := range hosts {
		items[i] = h
	}
	return r.listOf(items...)
}

var (
	relationKinds = []schemagraph.Kind{schemagraph.PropertyType, schemagraph.EdgeType}
	labelKinds    = []schemagraph.Kind{schemagraph.VertexType, schemagraph.EdgeType}
	typeKinds     = []schemagraph.Kind{schemagraph.VertexType, schemagraph.EdgeType, schemagraph.PropertyType}

	kindsOfClass = map[string][]schemagraph.Kind{
		"VertexLabel": {schemagraph.VertexType}, "EdgeLabel": {schemagraph.EdgeType},
		"PropertyKey": {schemagraph.PropertyType}, "RelationType": relationKinds,
	}
)

func defineTypeLookUps() {
	for class, kinds := range kindsOfClass {
		onManager("contains"+class, "s", reading(func(c call, s schemagraph.Schema) (any, error) {
			_, found := findType(s, c.str(0), kinds...)
			return found, nil
		}))
		onManager("get"+class, "s", reading(func(c call, s schemagraph.Schema) (any, error) {
			if t, found := findType(s, c.str(0), kinds...); found {
				return t, nil
			}
			return nil, nil
		}))
	}
	graphMethods["getType"] = graphMethods["getRelationType"] // Titan's
	getter(managementMethods, "getVertexLabels", reading(func(c call, s schemagraph.Schema) (any, error) {
		return listOfHosts(c.run, vertexLabels(s)), nil
	}))
	on(managementMethods, "getRelationTypes", "a", reading(func(c call, s schemagraph.Schema) (any, error) {
		class, _ := c.arg(0).(value.Class)
		kinds := kindsOfClass[typeFor(string(class))]
		if kinds == nil || kinds[0] == schemagraph.VertexType {
			return nil, fault.New(fault.Argument, "getRelationTypes() takes PropertyKey, EdgeLabel or RelationType, not %.80s", shortText(c.arg(0)))
		}
		var all []janusType
		for _, kind := range kinds {
			all = append(all, janusTypes(s, kind)...)
		}
		return listOfHosts(c.run, all), nil
	}))
}

func defineTypeInspection() {
	field(janusTypeMethods, "name getName", janusType.String)
	field(janusTypeMethods, "id longId", func(t janusType) any { return schemagraph.ElementOf(t.def, schematx.Pass{}).ID() })
	field(janusTypeMethods, "isPropertyKey", func(t janusType) bool { return t.kind == schemagraph.PropertyType })
	field(janusTypeMethods, "isEdgeLabel", func(t janusType) bool { return t.kind == schemagraph.EdgeType })

	field(propertyKeyMethods, "dataType getDataType", janusType.dataType)
	field(propertyKeyMethods, "cardinality getCardinality", janusType.cardinality)
	field(vertexLabelMethods, "isStatic", func(t janusType) bool { return t.has("static") })
	field(vertexLabelMethods, "isPartitioned", func(t janusType) bool { return t.has(partitionedKey) })
	field(edgeLabelMethods, "multiplicity getMultiplicity", janusType.multiplicity)
	field(edgeLabelMethods, "isUnidirected", func(t janusType) bool { return t.has("unidirected") })
	field(edgeLabelMethods, "isDirected", func(t janusType) bool { return !t.has("unidirected") })

	on(managementMethods, "getTTL", "a", reading(func(c call, s schemagraph.Schema) (any, error) {
		_, err := c.typeIn(s, c.arg(0), typeKinds...)
		return value.Duration{}, err
	}))
	on(managementMethods, "getConsistency", "a", reading(func(c call, s schemagraph.Schema) (any, error) {
		d, err := c.schemaElement(s, func(t janusType) (schemagraph.Definition, error) { return t.def, nil })
		if name, ok := d.Constraint(consistencyKey).(string); ok {
			return janusToken{"ConsistencyModifier", name}, nil
		}
		return janusToken{"ConsistencyModifier", "DEFAULT"}, err
	}))
}

// schemaElement finds the first argument, which is an index or a type.
func (c call) schemaElement(s schemagraph.Schema, of func(janusType) (schemagraph.Definition, error)) (schemagraph.Definition, error) {
	if _, ok := c.arg(0).(janusIndex); ok {
		index, err := c.indexIn(s, c.arg(0))
		return index.def, err
	}
	t, err := c.typeIn(s, c.arg(0), typeKinds...)
	if err != nil {
		return schemagraph.Definition{}, err
	}
	return of(t)
}

func defineTypeChanges() {
	on(managementMethods, "changeName", "as", changing(func(c call, s schemagraph.Schema) (any, error) {
		if _, ok := c.arg(0).(janusIndex); ok {
			index, err := c.indexIn(s, c.arg(0))
			if err != nil {
				return nil, err
			}
			return nil, index.rename(c.str(1))
		}
		d, err := c.schemaElement(s, janusType.own)
		if err == nil {
			err = checkNamespace(s, d.Kind(), c.str(1))
		}
		if err != nil {
			return nil, err
		}
		return nil, d.Rename(c.str(1))
	}))
	on(managementMethods, "setConsistency", "aa", changing(func(c call, s schemagraph.Schema) (any, error) {
		consistency, err := c.oneOf(1, consistencies)
		if err != nil {
			return nil, err
		}
		if consistency == "FORK" {
			return nil, errLacking("ConsistencyModifier.FORK", "an edge is changed in place, in a serializable transaction")
		}
		d, err := c.schemaElement(s, janusType.own)
		if err != nil {
			return nil, err
		}
		return nil, d.SetConstraint(consistencyKey, consistency)
	}))
	on(managementMethods, "setTTL", "aa*", reading(func(c call, s schemagraph.Schema) (any, error) {
		if c.arg(1) != (value.Duration{}) { // which only says that there is none
			return nil, errLacking("setTTL()", "nothing expires in Trellis; store a date, and drop what is older with a traversal")
		}
		_, err := c.typeIn(s, c.arg(0), typeKinds...)
		return nil, err
	}))
}

// checkNamespace keeps to JanusGraph's rule that no key is named like an edge label.
func checkNamespace(s schemagraph.Schema, kind schemagraph.Kind, name string) error {
	for i, relation := range relationKinds {
		if other, taken := findType(s, name, relationKinds[1-i]); taken && kind == relation {
			return fault.New(schematx.CodeExists, "the name %s is taken by %s: property keys and edge labels share their names", name, aType(other))
		}
	}
	return nil
}
