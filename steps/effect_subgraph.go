package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

func init() {
	define("subgraph", definition{build: buildSubgraph, traits: plans.Filters | plans.Blocks | plans.Affects})
}

func buildSubgraph(c *compiler, s *plans.Step, next stage) (stage, error) {
	key, _ := s.Args[0].(string)
	e := c.declareEffect(key, &value.Graph{})
	return c.effectBarrier(next, func(t *traverser) error {
		edge, ok := c.run.attached(&t.item).get().(pgraph.Edge)
		if !ok {
			return fault.New(fault.Evaluation, "subgraph() takes edges, but met %s, which is a %s",
				value.String(t.get()), value.TypeName(t.get()))
		}
		graph, ok := e.own().(*value.Graph)
		if !ok {
			return e.refuse("subgraph", "a graph")
		}
		if e.members == nil {
			e.members = elementsOfGraph(graph)
		}
		return e.addElements(graph, edge.OutVertex(), edge.InVertex(), edge)
	}), nil
}

func elementsOfGraph(graph *value.Graph) *value.Set {
	members := value.NewSet()
	for _, vertex := range graph.Vertices {
		members.Add(vertex)
	}
	for _, edge := range graph.Edges {
		members.Add(edge)
	}
	return members
}

// addElements copies into a subgraph the elements that it lacks.
func (e *sideEffect) addElements(graph *value.Graph, elements ...valuebase.Attached) error {
	for _, element := range elements {
		if !e.members.Add(element) {
			continue
		}
		copied := element.Detach(true)
		if err := e.account.charge(collectedSize + valueop.Size(copied)); err != nil {
			return err
		}
		switch copied := copied.(type) {
		case *value.Vertex:
			graph.Vertices = append(graph.Vertices, copied)
		case *value.Edge:
			graph.Edges = append(graph.Edges, copied)
		}
	}
	return nil
}
