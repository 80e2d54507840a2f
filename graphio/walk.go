package graphio

import (
	"cmp"
	"context"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/datagraph/value"
)

// walk is a transaction's graph as a record.Graph.
type walk struct {
	ctx    context.Context
	graph  datagraph.Graph
	vertex datagraph.Num
}

func (w *walk) Vertices(visit func(*value.Vertex) error) error {
	return w.graph.Select(datagraph.VertexKind, &datagraph.Query{}, func(num datagraph.Num) error {
		w.vertex = num
		return visitCopy(w, datagraph.Vertex{Graph: w.graph, Num: num}, visit)
	})
}

func (w *walk) Edges(visit func(*value.Edge) error) error {
	return w.graph.Select(datagraph.EdgeKind, &datagraph.Query{}, func(num datagraph.Num) error {
		return visitCopy(w, datagraph.Edge{Graph: w.graph, Link: w.graph.Link(num)}, visit)
	})
}

func (w *walk) Incident(direction datagraph.Direction, visit func(*value.Edge) error) error {
	return w.graph.Adjacent(w.vertex, direction, nil, func(run datagraph.Run) error {
		for i := range run.Edges {
			if err := visitCopy(w, datagraph.Edge{Graph: w.graph, Link: run.Link(w.vertex, i)}, visit); err != nil {
				return err
			}
		}
		return nil
	})
}

func visitCopy[T any](w *walk, element value.Attached, visit func(T) error) error {
	copied := element.Detach(true).(T)
	if err := cmp.Or(w.graph.Err(), w.ctx.Err()); err != nil {
		return err
	}
	return visit(copied)
}
