package trellisclient

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	gremlingo "github.com/apache/tinkerpop/gremlin-go/v3/driver"
)

// GraphSchema is a schema at one moment. Values are as the schema file has them,
// and a number is a json.Number, which loses no digits.
type GraphSchema struct {
	// Settings are those that differ from their default, such as mode.
	Settings    map[string]any
	VertexTypes map[string]VertexType
	EdgeTypes   map[string]EdgeType
	// Properties are the graph-wide keys.
	Properties map[string]PropertyType
	// Indexes are those on all labels: for each name, its keys and constraints.
	Indexes map[string]map[string]any
}

// VertexType is a vertex label.
type VertexType struct {
	Name        string
	Constraints map[string]any
	Properties  map[string]PropertyType
	Indexes     map[string]map[string]any
}

// EdgeType is an edge label.
type EdgeType struct {
	Name        string
	Constraints map[string]any
	Properties  map[string]PropertyType
	Indexes     map[string]map[string]any
	// Roles are those of From and then those of To, each in the order of their names.
	Roles []EdgeRole
}

// EdgeRole is a vertex type at one end of an edge type.
type EdgeRole struct {
	EdgeType, VertexType string
	// Direction is gremlingo.Direction.Out for From, and In for To. The driver does not export their type.
	Direction   any
	Constraints map[string]any
}

// PropertyType is a key. Its data type is the constraint "type".
type PropertyType struct {
	Name        string
	Constraints map[string]any
	// Properties are its meta-properties, and Indexes are on those.
	Properties map[string]PropertyType
	Indexes    map[string]map[string]any
}

// ReadSchema returns the schema as it is now.
func (s *Source) ReadSchema() (*GraphSchema, error) {
	text, err := s.StoreSchema()
	if err != nil {
		return nil, err
	}
	var file object
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&file); err != nil {
		return nil, fmt.Errorf("the server's schema file cannot be read: %w", err)
	}
	top := propertyType("", file)
	for _, word := range [...]string{"format", "vertexTypes", "edgeTypes"} {
		delete(top.Constraints, word)
	}
	return &GraphSchema{
		Settings: top.Constraints, Properties: top.Properties, Indexes: top.Indexes,
		VertexTypes: section(file["vertexTypes"], vertexType), EdgeTypes: section(file["edgeTypes"], edgeType),
	}, nil
}

type object = map[string]any

func vertexType(name string, d object) VertexType { return VertexType(propertyType(name, d)) }

func propertyType(name string, d object) PropertyType {
	return PropertyType{name, constraints(name, d), section(d["properties"], propertyType), section(d["indexes"], constraints)}
}

func edgeType(name string, d object) EdgeType {
	roles := func(end string, direction any) (all []EdgeRole) {
		found := section(d[end], constraints)
		for _, vertexType := range slices.Sorted(maps.Keys(found)) {
			all = append(all, EdgeRole{name, vertexType, direction, found[vertexType]})
		}
		return all
	}
	p := propertyType(name, d)
	return EdgeType{name, p.Constraints, p.Properties, p.Indexes, append(roles("from", gremlingo.Direction.Out), roles("to", gremlingo.Direction.In)...)}
}

func constraints(_ string, d object) map[string]any {
	all := maps.Clone(d)
	for _, word := range [...]string{"properties", "indexes", "from", "to", "constraints"} {
		delete(all, word)
	}
	maps.Copy(all, spelledOut(d["constraints"]))
	return all
}

func section[T any](members any, read func(name string, d object) T) map[string]T {
	all := map[string]T{}
	for name, member := range spelledOut(members) {
		all[name] = read(name, spelledOut(member))
	}
	return all
}

// spelledOut undoes the file's short forms: a key that is just its type, and roles that are just names.
func spelledOut(member any) object {
	all := object{}
	switch member := member.(type) {
	case object:
		return member
	case string:
		all["type"] = member
	case []any:
		for _, name := range member {
			all[fmt.Sprint(name)] = nil
		}
	}
	return all
}
