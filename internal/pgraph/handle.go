package pgraph

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// Vertex is a handle on a vertex.
type Vertex struct {
	Graph Graph
	Num   Num
}

// Edge is a handle on an edge.
type Edge struct {
	Graph Graph
	Link
}

// VertexProperty is a handle on one value of a vertex's key. Prop is as it was
// when the handle was made.
type VertexProperty struct {
	Vertex Vertex
	Prop   Prop
}

// Property is a handle on a property of an Edge or of a *VertexProperty.
type Property struct {
	Owner valuebase.Attached
	Prop  Prop
}

// Ref names the vertex in its graph.
func (v Vertex) Ref() Ref { return Ref{VertexKind, v.Num} }

// Structure implements valuebase.Attached.
func (Vertex) Structure() valuebase.Structure { return valuebase.IsVertex }

// ID implements valuebase.Attached.
func (v Vertex) ID() any { return v.Graph.ID(v.Ref()) }

// Label returns the vertex's label.
func (v Vertex) Label() string { return v.Graph.Label(v.Ref()) }

// Detach implements valuebase.Attached.
func (v Vertex) Detach(withProperties bool) any {
	copied := v.reference()
	if withProperties {
		props := v.Graph.Props(nil, v.Ref(), nil)
		owner := &value.Vertex{ID: copied.ID, Label: copied.Label}
		all := make([]value.VertexProperty, len(props))
		copied.Properties = make([]*value.VertexProperty, len(props))
		for i, p := range props {
			all[i] = value.VertexProperty{
				ID: p.IDOn(v.Num), Key: p.Name, Value: p.Value, Properties: detachProps(p.Meta), Vertex: owner,
			}
			copied.Properties[i] = &all[i]
		}
	}
	return copied
}

func (v Vertex) reference() *value.Vertex { return &value.Vertex{ID: v.ID(), Label: v.Label()} }

// Ref names the edge in its graph.
func (e Edge) Ref() Ref { return Ref{EdgeKind, e.Edge} }

// Structure implements valuebase.Attached.
func (Edge) Structure() valuebase.Structure { return valuebase.IsEdge }

// ID implements valuebase.Attached.
func (e Edge) ID() any { return e.Graph.ID(e.Ref()) }

// Label returns the edge's label.
func (e Edge) Label() string { return e.Graph.Label(e.Ref()) }

// OutVertex returns the vertex that the edge leaves.
func (e Edge) OutVertex() Vertex { return Vertex{e.Graph, e.Out} }

// InVertex returns the vertex that the edge enters.
func (e Edge) InVertex() Vertex { return Vertex{e.Graph, e.In} }

// Detach implements valuebase.Attached.
func (e Edge) Detach(withProperties bool) any {
	copied := &value.Edge{ID: e.ID(), Label: e.Label(), Out: e.OutVertex().reference(), In: e.InVertex().reference()}
	if withProperties {
		copied.Properties = detachProps(e.Graph.Props(nil, e.Ref(), nil))
	}
	return copied
}

// Structure implements valuebase.Attached.
func (*VertexProperty) Structure() valuebase.Structure { return valuebase.IsVertexProperty }

// ID implements valuebase.Attached.
func (p *VertexProperty) ID() any { return p.Prop.IDOn(p.Vertex.Num) }

// Meta returns the property's meta-properties as they are now.
func (p *VertexProperty) Meta() []Prop {
	for _, now := range p.Vertex.Graph.Props(nil, p.Vertex.Ref(), NewNames(p.Prop.Name)) {
		if now.SameID(p.Prop) {
			return now.Meta
		}
	}
	return nil
}

// Detach implements valuebase.Attached.
func (p *VertexProperty) Detach(withProperties bool) any {
	copied := &value.VertexProperty{ID: p.ID(), Key: p.Prop.Name, Value: p.Prop.Value}
	if withProperties {
		copied.Properties, copied.Vertex = detachProps(p.Meta()), p.Vertex.reference()
	}
	return copied
}

// Structure implements valuebase.Attached.
func (*Property) Structure() valuebase.Structure { return valuebase.IsProperty }

// ID implements valuebase.Attached. A property has none.
func (*Property) ID() any { return nil }

// Detach implements valuebase.Attached.
func (p *Property) Detach(bool) any {
	return &value.Property{Key: p.Prop.Name, Value: p.Prop.Value}
}

func detachProps(props []Prop) []*value.Property {
	copied := make([]*value.Property, len(props))
	for i, p := range props {
		copied[i] = &value.Property{Key: p.Name, Value: p.Value}
	}
	return copied
}

// SerialsPerVertex bounds the vertex property ids that follow from a vertex's
// number, and so need no entry in the id index.
const SerialsPerVertex = 1000

// IDOn returns the id that the property has on a vertex.
func (p Prop) IDOn(vertex Num) any {
	if p.ID != nil {
		return p.ID
	}
	return int64(vertex)*SerialsPerVertex + int64(p.Serial)
}

// SameID reports whether two properties of one vertex have the same id.
func (p Prop) SameID(other Prop) bool {
	return p.Serial == other.Serial && p.ID == other.ID
}
