package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
)

// computedGraph is a graph with the vertex properties that algorithms have
// computed laid over it. They hide stored ones of the same key, and are never
// stored themselves. A run that has an algorithm reads through one from its
// start, so elements in paths and side effects gain the properties too.
type computedGraph struct {
	pgraph.Graph
	layers []*layer
}

// layer is one computed key.
type layer struct {
	key    string
	places map[pgraph.Num]int32
	values []any
}

// storedGraph returns the graph without any computed properties.
func storedGraph(graph pgraph.Graph) pgraph.Graph {
	if computed, ok := graph.(*computedGraph); ok {
		return computed.Graph
	}
	return graph
}

func (r *run) setUpAlgorithms() {
	if r.plan.Root.Any(func(s *plans.Step) bool { return Inspect(s).ComputedKey() != "" }) {
		r.computed = &computedGraph{Graph: r.env.Graph}
		r.env.Graph = r.computed
	}
}

func (g *computedGraph) lay(l *layer) {
	g.layers = append(slices.DeleteFunc(g.layers, func(old *layer) bool { return old.key == l.key }), l)
}

func (g *computedGraph) covers(kind pgraph.Kind, keys *pgraph.Names) bool {
	return kind == pgraph.VertexKind && slices.ContainsFunc(g.layers, func(l *layer) bool { return keys.Has(l.key) })
}

func (g *computedGraph) coversKey(kind pgraph.Kind, key string) bool {
	return kind == pgraph.VertexKind && slices.ContainsFunc(g.layers, func(l *layer) bool { return l.key == key })
}

func (g *computedGraph) Props(dst []pgraph.Prop, element pgraph.Ref, keys *pgraph.Names) []pgraph.Prop {
	start := len(dst)
	dst = g.Graph.Props(dst, element, keys)
	if !g.covers(element.Kind, keys) {
		return dst
	}
	kept := slices.DeleteFunc(dst[start:], func(p pgraph.Prop) bool { return g.coversKey(element.Kind, p.Name) })
	dst = dst[:start+len(kept)]
	for _, l := range g.layers {
		if place, ok := l.places[element.Num]; ok && keys.Has(l.key) {
			id := l.key + "@" + value.String(g.ID(element))
			dst = append(dst, pgraph.Prop{Name: l.key, Value: l.values[place], ID: id})
		}
	}
	return dst
}

func (g *computedGraph) Value(element pgraph.Ref, keys *pgraph.Names) (first any, count int) {
	if !g.covers(element.Kind, keys) {
		return g.Graph.Value(element, keys)
	}
	props := g.Props(nil, element, keys)
	if len(props) == 0 {
		return nil, 0
	}
	return props[0].Value, min(len(props), 2)
}

func (g *computedGraph) Has(element pgraph.Ref, condition *pgraph.Condition) bool {
	if !g.coversKey(element.Kind, condition.Key) {
		return g.Graph.Has(element, condition)
	}
	v, count := g.Value(element, pgraph.NewNames(condition.Key))
	return count > 0 && (condition.Predicate == nil || condition.Predicate.Test(v))
}

// split parts a query into what the stored graph can answer, and the rest.
func (g *computedGraph) split(kind pgraph.Kind, query *pgraph.Query) (*pgraph.Query, []*pgraph.Condition) {
	stored := *query
	stored.Where = nil
	var computed []*pgraph.Condition
	for _, condition := range query.Where {
		if g.coversKey(kind, condition.Key) {
			computed = append(computed, condition)
		} else {
			stored.Where = append(stored.Where, condition)
		}
	}
	stored.OrderBy = ""
	return &stored, computed
}

func (g *computedGraph) Select(kind pgraph.Kind, query *pgraph.Query, visit func(pgraph.Num) error) error {
	stored, computed := g.split(kind, query)
	return g.Graph.Select(kind, stored, func(num pgraph.Num) error {
		for _, condition := range computed {
			if !g.Has(pgraph.Ref{Kind: kind, Num: num}, condition) {
				return nil
			}
		}
		return visit(num)
	})
}

// Access promises no order of Select, since the key may yet be computed.
func (g *computedGraph) Access(kind pgraph.Kind, direction pgraph.Direction, query *pgraph.Query) pgraph.Access {
	if direction == 0 {
		query, _ = g.split(kind, query)
	}
	return g.Graph.Access(kind, direction, query)
}
