package record

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valueop"
)

// ByKey returns the values of each key, in the order of their first.
func ByKey(properties []*value.VertexProperty) [][]*value.VertexProperty {
	groups := make([][]*value.VertexProperty, 0, len(properties))
	index := make(map[string]int, 8)
	for i, p := range properties {
		if at, ok := index[p.Key]; ok {
			groups[at] = append(groups[at], p)
		} else {
			index[p.Key] = len(groups)
			groups = append(groups, properties[i:i+1:i+1])
		}
	}
	return groups
}

// Flat is an element as a format without meta-properties sees it.
type Flat struct {
	Kind pgraph.Kind
	// ID, From and To are the texts of ids.
	ID, From, To string
	Label        string
	Fields       []Field
}

// Field is all the values of one key.
type Field struct {
	Key    string
	Values []any
	// HasMeta says that some value has meta-properties.
	HasMeta bool
}

// EachFlat visits the graph's elements of one kind. A visit must not keep its argument.
func EachFlat(graph Graph, kind pgraph.Kind, visit func(*Flat) error) error {
	var flat Flat
	var values []any
	if kind == pgraph.EdgeKind {
		return graph.Edges(func(e *value.Edge) error {
			flat = Flat{Kind: kind, ID: idText(e.ID), From: idText(e.Out.ID), To: idText(e.In.ID), Label: e.Label, Fields: flat.Fields[:0]}
			values = values[:0]
			for i, p := range e.Properties {
				values = append(values, p.Value)
				flat.Fields = append(flat.Fields, Field{Key: p.Key, Values: values[i:]})
			}
			return visit(&flat)
		})
	}
	return graph.Vertices(func(v *value.Vertex) error {
		flat, values = Flat{Kind: kind, ID: idText(v.ID), Label: v.Label, Fields: flat.Fields[:0]}, values[:0]
		for _, group := range ByKey(v.Properties) {
			field, first := Field{Key: group[0].Key}, len(values)
			for _, p := range group {
				values = append(values, p.Value)
				field.HasMeta = field.HasMeta || len(p.Properties) > 0
			}
			field.Values = values[first:]
			flat.Fields = append(flat.Fields, field)
		}
		return visit(&flat)
	})
}

func idText(id any) string {
	text, _ := valueop.IDText(id) // every stored id has one
	return text
}
