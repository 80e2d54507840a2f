package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// writable returns the transaction's own handle on an element or property. A
// copy, or a handle from another graph, is found again by its id.
func (r *run) writable(v any, step string) (valuebase.Attached, error) {
	if valueop.StructureOf(v) == 0 {
		return nil, cannotTake(step, "an element or a property", v)
	}
	if handle, ok := r.ownHandle(v); ok && keepsSide(v, handle) {
		return handle, nil
	}
	return nil, fault.New(fault.NotFound, "%s() cannot find %s in the graph", step, value.String(v))
}

// keepsSide guards against an id that names one element in the schema and another
// in the data. A copy does not say where it is from.
func keepsSide(given any, found valuebase.Attached) bool {
	return !isA[valuebase.Attached](given) || schematx.InSchema(given) == schematx.InSchema(found)
}

func (r *run) ownHandle(v any) (valuebase.Attached, bool) {
	switch v := v.(type) {
	case pgraph.Vertex:
		if v.Graph = storedGraph(v.Graph); r.writesTo(v.Graph) {
			return v, true
		}
		return r.vertexWithID(v.ID())
	case pgraph.Edge:
		if v.Graph = storedGraph(v.Graph); r.writesTo(v.Graph) {
			return v, true
		}
		return r.edgeWithID(v.ID())
	case *pgraph.VertexProperty:
		if graph := storedGraph(v.Vertex.Graph); r.writesTo(graph) {
			return &pgraph.VertexProperty{Vertex: pgraph.Vertex{Graph: graph, Num: v.Vertex.Num}, Prop: v.Prop}, true
		}
		return r.vertexPropertyWithID(v.Vertex.ID(), v.ID())
	case *pgraph.Property:
		owner, ok := r.ownHandle(v.Owner)
		return &pgraph.Property{Owner: owner, Prop: v.Prop}, ok
	case *value.Vertex:
		return r.vertexWithID(v.ID)
	case *value.Edge:
		return r.edgeWithID(v.ID)
	case *value.VertexProperty:
		if v.Vertex != nil {
			return r.vertexPropertyWithID(v.Vertex.ID, v.ID)
		}
	}
	return nil, false
}

func (r *run) writesTo(graph pgraph.Graph) bool {
	return graph == r.env.Tx.Data() || graph == r.env.Tx.Meta()
}

func (r *run) vertexWithID(id any) (pgraph.Vertex, bool) {
	graph := storedGraph(r.env.Graph)
	num, ok := graph.Find(pgraph.VertexKind, id)
	return pgraph.Vertex{Graph: graph, Num: num}, ok
}

func (r *run) edgeWithID(id any) (valuebase.Attached, bool) {
	graph := storedGraph(r.env.Graph)
	num, ok := graph.Find(pgraph.EdgeKind, id)
	if !ok {
		return nil, false
	}
	return pgraph.Edge{Graph: graph, Link: graph.Link(num)}, true
}

func (r *run) vertexPropertyWithID(vertexID, id any) (valuebase.Attached, bool) {
	vertex, ok := r.vertexWithID(vertexID)
	if !ok {
		return nil, false
	}
	for _, prop := range vertex.Graph.Props(nil, vertex.Ref(), nil) {
		if handle := (&pgraph.VertexProperty{Vertex: vertex, Prop: prop}); valueop.SameID(handle.ID(), id) {
			return handle, true
		}
	}
	return nil, false
}

// endVertex finds the data vertex that is to be an edge's end, given a vertex
// or its id.
func (r *run) endVertex(v any) (pgraph.Vertex, bool) {
	data := r.env.Tx.Data()
	if vertex, ok := v.(pgraph.Vertex); ok {
		if graph := storedGraph(vertex.Graph); r.writesTo(graph) {
			return pgraph.Vertex{Graph: data, Num: vertex.Num}, graph == data && data.Exists(vertex.Ref())
		}
	}
	if structure := valueop.StructureOf(v); structure == valuebase.IsVertex && !schematx.InSchema(v) {
		v, _ = valueop.ElementID(v)
	} else if structure != 0 || v == nil {
		return pgraph.Vertex{}, false
	}
	num, ok := data.Find(pgraph.VertexKind, v)
	return pgraph.Vertex{Graph: data, Num: num}, ok
}

// seenGraph is the data graph as the rest of the traversal is to read it.
func (r *run) seenGraph() pgraph.Graph {
	if r.computed != nil {
		return r.computed
	}
	return r.env.Tx.Data()
}
