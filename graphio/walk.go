package graphio

import (
	"cmp"
	"context"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// walk is a transaction's graph as a record.Graph.
type walk struct {
	ctx    context.Context
	graph  pgraph.Graph
	vertex pgraph.Num
}

func (w *walk) Vertices(visit func(*value.Vertex) error) error {
	return w.graph.Select(pgraph.VertexKind, &pgraph.Query{}, func(num pgraph.Num) error {
		w.vertex = num
		return visitCopy(w, pgraph.Vertex{Graph: w.graph, Num: num}, visit)
	})
}

func (w *walk) Edges(visit func(*value.Edge) error) error {
	return w.graph.Select(pgraph.EdgeKind, &pgraph.Query{}, func(num pgraph.Num) error {
		return visitCopy(w, pgraph.Edge{Graph: w.graph, Link: w.graph.Link(num)}, visit)
	})
}

func (w *walk) Incident(direction pgraph.Direction, visit func(*value.Edge) error) error {
	return w.graph.Adjacent(w.vertex, direction, nil, func(run pgraph.Run) error {
		for i := range run.Edges {
			if err := visitCopy(w, pgraph.Edge{Graph: w.graph, Link: run.Link(w.vertex, i)}, visit); err != nil {
				return err
			}
		}
		return nil
	})
}

func visitCopy[T any](w *walk, element valuebase.Attached, visit func(T) error) error {
	copied := element.Detach(true).(T)
	if err := cmp.Or(w.graph.Err(), w.ctx.Err()); err != nil {
		return err
	}
	return visit(copied)
}
