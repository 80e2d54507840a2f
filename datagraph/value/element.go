package value

// Vertex is a copy of a vertex, which needs no transaction. Its Properties are
// nil when only its id and label were asked for.
type Vertex struct {
	ID         any
	Label      string
	Properties []*VertexProperty
}

// Edge is a copy of an edge. Out and In have ids and labels only.
type Edge struct {
	ID         any
	Label      string
	Out, In    *Vertex
	Properties []*Property
}

// VertexProperty is a copy of one value of a vertex's key, with its
// meta-properties. Vertex, if known, has an id and label only.
type VertexProperty struct {
	ID         any
	Key        string
	Value      any
	Properties []*Property
	Vertex     *Vertex
}

// Property is a copy of an edge's or a vertex property's property.
type Property struct {
	Key   string
	Value any
}

// Graph is a copy of a whole graph, as subgraph() yields.
type Graph struct {
	Vertices []*Vertex
	Edges    []*Edge
}
