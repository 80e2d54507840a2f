package schematx

import (
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// MetaGraph is a schema, seen as a graph.
type MetaGraph interface {
	pgraph.Graph
	// IsSchema does nothing but tell it from a data graph.
	IsSchema()
}

// InSchema reports whether v is an element or property of a schema graph.
func InSchema(v any) bool {
	x, _ := v.(valuebase.Attached)
	graph, _ := Home(x)
	_, ok := graph.(MetaGraph)
	return ok
}

// Home returns the vertex or edge that an element or property is stored with.
func Home(x valuebase.Attached) (pgraph.Graph, pgraph.Ref) {
	switch x := x.(type) {
	case pgraph.Vertex:
		return x.Graph, x.Ref()
	case pgraph.Edge:
		return x.Graph, x.Ref()
	case *pgraph.VertexProperty:
		return Home(x.Vertex)
	case *pgraph.Property:
		return Home(x.Owner)
	}
	return nil, pgraph.Ref{}
}

// Pass keeps other programs from calling an entry of schemagraph whose other parameters are public.
type Pass struct{ _ struct{} }
