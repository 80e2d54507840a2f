package engine

import (
	"context"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/store/memory"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

// scratchCacheBytes is small, since a script may make many graphs.
const scratchCacheBytes = 1 << 20

// Scratch returns a transaction on a new graph in memory, which starts as a copy
// of contents unless that is nil. The graph lives as long as it is referred to.
// Any role may change it, and it has no access to files.
func (s *Session) Scratch(ctx context.Context, contents *value.Graph) (*Tx, error) {
	g, err := OpenGraph("scratch", memory.New(), pgraph.Options{CacheBytes: scratchCacheBytes}, schemagraph.Options{})
	if err != nil {
		return nil, err
	}
	host := *s.host
	host.ioDir, host.services = "", nil
	caller := s.Caller
	caller.Role, caller.ReadOnly = RoleAdmin, false
	caller.WritePool = nil // nobody ends its transaction, and the script that holds it is charged
	tx := host.NewSession(caller).On(g)
	if contents == nil {
		return tx, nil
	}
	if err := caller.Budget.Charge(valueop.Size(contents)); err != nil {
		return nil, err
	}
	return tx, tx.Change(ctx, func(inner schematx.Tx) error { return copyInto(inner, contents) })
}

func copyInto(tx schematx.Tx, contents *value.Graph) error {
	for _, v := range contents.Vertices {
		writes := make([]schematx.Write, len(v.Properties))
		for i, p := range v.Properties {
			writes[i] = schematx.Write{Key: p.Key, Value: p.Value, ID: p.ID}
			for _, other := range v.Properties[:i] {
				if other.Key == p.Key {
					writes[i].Cardinality = traversal.List
				}
			}
			for _, meta := range p.Properties {
				writes[i].Meta = append(writes[i].Meta, *meta)
			}
		}
		if _, err := tx.InsertVertex(v.Label, v.ID, writes); err != nil {
			return err
		}
	}
	for _, e := range contents.Edges {
		var ends [2]pgraph.Vertex
		for i, end := range [...]*value.Vertex{e.Out, e.In} {
			num, ok := tx.Data().Find(pgraph.VertexKind, end.ID)
			if !ok {
				return fault.New(fault.NotFound, "the graph lacks the vertex %s of its edge %s", value.String(end.ID), value.String(e.ID))
			}
			ends[i] = pgraph.Vertex{Graph: tx.Data(), Num: num}
		}
		writes := make([]schematx.Write, len(e.Properties))
		for i, p := range e.Properties {
			writes[i] = schematx.Write{Key: p.Key, Value: p.Value}
		}
		if _, err := tx.InsertEdge(e.Label, ends[0], ends[1], e.ID, writes); err != nil {
			return err
		}
	}
	return nil
}
