package generated

import (
	"fmt"
	"math/rand/v2"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/traversalop"
)

// RandomGraph returns a small graph with all that makes traversals awkward:
// loops, parallel edges, cycles, missing keys, shared values and multi-properties.
func RandomGraph(seed uint64) *value.Graph {
	const vertices, edges = 9, 15
	g := &writer{random: rand.New(rand.NewPCG(seed, 1))}
	graph := &value.Graph{}
	for i := range int32(vertices) {
		v := &value.Vertex{ID: i + 1, Label: pick(g, "port", "port", "farm", "mill")}
		add := func(key string, val any, metas ...*value.Property) {
			v.Properties = append(v.Properties, &value.VertexProperty{Key: key, Value: val, Properties: metas})
		}
		add("name", pick(g, "mar", "oak", "amo", "tor")+pick(g, "", "a", "ton"))
		if !g.chance(3) {
			add("size", g.random.Int32N(5))
		}
		for range g.random.IntN(3) {
			add("crop", pick(g, "oats", "malt", "corn"), &value.Property{Key: "since", Value: g.random.Int32N(4)})
		}
		graph.Vertices = append(graph.Vertices, v)
	}
	for i := range int32(edges) {
		e := &value.Edge{ID: 100 + i, Label: pick(g, "road", "road", "canal"), Out: pick(g, graph.Vertices...), In: pick(g, graph.Vertices...)}
		if i == 1 {
			e.Out, e.In = graph.Edges[0].Out, graph.Edges[0].In
		}
		if i == 0 || !g.chance(4) {
			e.Properties = append(e.Properties, &value.Property{Key: "toll", Value: float64(g.random.IntN(6)) / 4})
		}
		graph.Edges = append(graph.Edges, e)
	}
	return graph
}

// statements returns traversals that build a graph, with its ids.
func statements(graph *value.Graph) []string {
	literal := traversalop.Literal
	var all []string
	for _, v := range graph.Vertices {
		all = append(all, fmt.Sprintf("g.addV(%s).property(T.id,%s)", literal(v.Label), literal(v.ID)))
		counts := map[string]int{}
		for _, p := range v.Properties {
			counts[p.Key]++
		}
		for _, p := range v.Properties {
			arguments := literal(p.Key) + "," + literal(p.Value)
			if counts[p.Key] > 1 {
				arguments = "Cardinality.list," + arguments
			}
			for _, meta := range p.Properties {
				arguments += "," + literal(meta.Key) + "," + literal(meta.Value)
			}
			all = append(all, fmt.Sprintf("g.V(%s).property(%s)", literal(v.ID), arguments))
		}
	}
	for _, e := range graph.Edges {
		statement := fmt.Sprintf("g.V(%s).addE(%s).to(__.V(%s)).property(T.id,%s)", literal(e.Out.ID), literal(e.Label), literal(e.In.ID), literal(e.ID))
		for _, p := range e.Properties {
			statement += fmt.Sprintf(".property(%s,%s)", literal(p.Key), literal(p.Value))
		}
		all = append(all, statement)
	}
	return all
}
