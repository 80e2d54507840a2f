package graphbinary

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/wire/message"
)

// Each element has a slot for its parent. It is always null: Python and Go skip
// its two bytes unseen.

func (w *writer) element(v any) bool {
	switch v := v.(type) {
	case *value.Vertex:
		w.head(typeVertex)
		w.reference(v)
		writeProperties(w, v.Properties)
	case *value.Edge:
		w.head(typeEdge)
		w.value(v.ID)
		w.string(v.Label)
		w.reference(v.In)
		w.reference(v.Out)
		w.null()
		writeProperties(w, v.Properties)
	case *value.VertexProperty:
		w.head(typeVertexProperty)
		w.vertexProperty(v)
		writeProperties(w, v.Properties)
	case *value.Property:
		w.head(typeProperty)
		w.string(v.Key)
		w.value(v.Value)
		w.null()
	default:
		return false
	}
	return true
}

func (w *writer) reference(v *value.Vertex) {
	w.value(v.ID)
	w.string(v.Label)
}

func (w *writer) vertexProperty(p *value.VertexProperty) {
	w.value(p.ID)
	w.string(p.Key)
	w.value(p.Value)
	w.null()
}

func writeProperties[P any](w *writer, properties []*P) {
	if properties == nil || w.Lacks&message.ElementProperties != 0 {
		w.null()
		return
	}
	w.head(typeList)
	writeBareProperties(w, properties)
}

func writeBareProperties[P any](w *writer, properties []*P) {
	w.count(len(properties))
	for _, property := range properties {
		w.value(property)
	}
}

// graph writes its elements bare, and an edge's ends without their labels.
func (w *writer) graph(g *value.Graph) {
	w.count(len(g.Vertices))
	for _, vertex := range g.Vertices {
		w.reference(vertex)
		w.count(len(vertex.Properties))
		for _, property := range vertex.Properties {
			w.vertexProperty(property)
			writeBareProperties(w, property.Properties)
		}
	}
	w.count(len(g.Edges))
	for _, edge := range g.Edges {
		w.value(edge.ID)
		w.string(edge.Label)
		w.value(edge.In.ID)
		w.null()
		w.value(edge.Out.ID)
		w.null()
		w.null()
		writeBareProperties(w, edge.Properties)
	}
}

func (r *reader) reference() *value.Vertex {
	return &value.Vertex{ID: r.value(), Label: r.string()}
}

func (r *reader) vertex() *value.Vertex {
	vertex := r.reference()
	vertex.Properties = listOf[*value.VertexProperty](r, r.value(), "a Vertex's properties")
	return vertex
}

func (r *reader) edge() *value.Edge {
	edge := &value.Edge{ID: r.value(), Label: r.string(), In: r.reference(), Out: r.reference()}
	r.value()
	edge.Properties = r.properties(r.value())
	return edge
}

// vertexProperty reads up to the meta-properties, whose form depends on the place.
func (r *reader) vertexProperty() *value.VertexProperty {
	property := &value.VertexProperty{ID: r.value(), Key: r.string(), Value: r.value()}
	r.value()
	return property
}

func (r *reader) property() *value.Property {
	property := &value.Property{Key: r.string(), Value: r.value()}
	r.value()
	return property
}

func (r *reader) properties(list any) []*value.Property {
	return listOf[*value.Property](r, list, "an element's properties")
}

func (r *reader) graph() *value.Graph {
	graph, labels := &value.Graph{}, value.NewMap()
	for range r.times() {
		vertex := r.reference()
		for range r.times() {
			property := r.vertexProperty()
			property.Properties = r.properties(r.list())
			vertex.Properties = append(vertex.Properties, property)
		}
		labels.Set(vertex.ID, vertex.Label)
		graph.Vertices = append(graph.Vertices, vertex)
	}
	for range r.times() {
		edge := &value.Edge{ID: r.value(), Label: r.string(), In: r.edgeEnd(labels), Out: r.edgeEnd(labels)}
		r.value()
		edge.Properties = r.properties(r.list())
		graph.Edges = append(graph.Edges, edge)
	}
	return graph
}

func (r *reader) edgeEnd(labels *value.Map) *value.Vertex {
	id := r.value()
	r.value()
	label, ok := labels.Get(id)
	if !ok {
		r.failf("an edge of a Graph ends at a vertex that the Graph does not have")
		return nil
	}
	return &value.Vertex{ID: id, Label: label.(string)}
}
