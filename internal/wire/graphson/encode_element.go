package graphson

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/wire/message"
)

// terse reports whether elements take the form of untyped version 3, which
// names their kind in a field and does not repeat a property's key.
func (w *writer) terse() bool { return w.v3 && !w.typed }

func (w *writer) element(v any) bool {
	switch v := v.(type) {
	case *value.Vertex:
		w.vertex(v)
	case *value.Edge:
		w.edge(v)
	case *value.VertexProperty:
		w.vertexProperty(v, true)
	case *value.Property:
		w.beginObject(typeProperty)
		w.textField("key", v.Key)
		w.field("value", v.Value)
		w.endObject()
	default:
		return false
	}
	return true
}

func (w *writer) beginElement(typeName, kind string, id any, label string) {
	w.beginObject(typeName)
	w.field("id", id)
	w.textField("label", label)
	if w.terse() {
		w.textField("type", kind)
	}
}

func (w *writer) hasProperties(n int) bool { return n > 0 && w.Lacks&message.ElementProperties == 0 }

func (w *writer) vertex(v *value.Vertex) {
	w.beginElement(typeVertex, "vertex", v.ID, v.Label)
	if w.hasProperties(len(v.Properties)) {
		w.raw(`"properties":{`)
		properties := groupedByKey(v.Properties)
		for i, property := range properties {
			if i == 0 || property.Key != properties[i-1].Key {
				w.key(property.Key)
				w.raw("[")
			}
			w.vertexProperty(property, !w.terse())
			if i+1 == len(properties) || property.Key != properties[i+1].Key {
				w.raw("]")
			}
			w.comma()
		}
		w.close('}')
	}
	w.endObject()
}

// groupedByKey brings the values of each key together, and keeps their order.
func groupedByKey(properties []*value.VertexProperty) []*value.VertexProperty {
	if isGrouped(properties) {
		return properties
	}
	var keys []string
	groups := map[string][]*value.VertexProperty{}
	for _, property := range properties {
		if groups[property.Key] == nil {
			keys = append(keys, property.Key)
		}
		groups[property.Key] = append(groups[property.Key], property)
	}
	grouped := make([]*value.VertexProperty, 0, len(properties))
	for _, key := range keys {
		grouped = append(grouped, groups[key]...)
	}
	return grouped
}

// isGrouped spares the usual vertex the allocations of grouping. It gives up on
// one with many properties, where its search would be quadratic.
func isGrouped(properties []*value.VertexProperty) bool {
	const few = 32
	if len(properties) > few {
		return false
	}
	for i := 1; i < len(properties); i++ {
		if key := properties[i].Key; key != properties[i-1].Key {
			for _, earlier := range properties[:i-1] {
				if earlier.Key == key {
					return false
				}
			}
		}
	}
	return true
}

func (w *writer) vertexProperty(p *value.VertexProperty, withKey bool) {
	w.beginObject(typeVertexProperty)
	w.field("id", p.ID)
	w.field("value", p.Value)
	if withKey {
		w.textField("label", p.Key)
	}
	w.properties(p.Properties, true)
	w.endObject()
}

func (w *writer) edge(e *value.Edge) {
	w.beginElement(typeEdge, "edge", e.ID, e.Label)
	w.textField("inVLabel", e.In.Label)
	w.textField("outVLabel", e.Out.Label)
	w.field("inV", e.In.ID)
	w.field("outV", e.Out.ID)
	w.properties(e.Properties, w.terse())
	w.endObject()
}

func (w *writer) properties(properties []*value.Property, valuesOnly bool) {
	if !w.hasProperties(len(properties)) {
		return
	}
	w.raw(`"properties":{`)
	for _, property := range properties {
		if valuesOnly {
			w.field(property.Key, property.Value)
		} else {
			w.field(property.Key, property)
		}
	}
	w.close('}')
}
