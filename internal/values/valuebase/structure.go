package valuebase

// Structure tells the parts of a graph apart.
type Structure uint8

// The parts of a graph, in Gremlin's order.
const (
	IsVertex Structure = iota + 1
	IsEdge
	IsVertexProperty
	IsProperty
)

// Attached is a handle on an element or property inside a transaction. It
// equals, orders and prints as its copy does.
type Attached interface {
	Structure() Structure
	// ID is nil for a Property.
	ID() any
	// Detach returns the copy: a *Vertex, *Edge, *VertexProperty or *Property.
	Detach(withProperties bool) any
}
