package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// endTokens gives the option that may stand for each end in a map.
var endTokens = map[any]traversal.Merge{traversal.Out: traversal.OutV, traversal.In: traversal.InV}

type edgeMerger struct {
	*merger
	// options gives the vertex, or the map that finds it, for outV and inV.
	options map[traversal.Merge]operand
}

// mergeEnd is one end of the edge, as a map names it.
type mergeEnd struct {
	given  any // a vertex or an id; nil if the map leaves the end open
	vertex pgraph.Vertex
	exists bool
}

func (e mergeEnd) admits(num pgraph.Num) bool { return e.given == nil || e.vertex.Num == num }

func buildMergeE(c *compiler, s *plans.Step, next stage) (stage, error) {
	shared, err := c.merger(s, next, traversal.ID, traversal.Label, traversal.In, traversal.Out)
	if err != nil {
		return nil, err
	}
	options, err := mergeOptions(s)
	if err != nil {
		return nil, err
	}
	m := &edgeMerger{merger: shared, options: map[traversal.Merge]operand{}}
	for _, token := range []traversal.Merge{traversal.OutV, traversal.InV} {
		if arg, ok := options[token]; ok {
			if m.options[token], err = c.required(arg, s.Name); err != nil {
				return nil, err
			}
		}
	}
	return c.unbulked(m), nil
}

func (m *edgeMerger) push(t *traverser) error {
	defer m.forget()
	search, err := m.search(t)
	if err != nil {
		return err
	}
	out, err := m.end(t, search, traversal.Out)
	if err != nil {
		return err
	}
	in, err := m.end(t, search, traversal.In)
	if err != nil {
		return err
	}
	if err := m.findEdges(search, out, in); err != nil {
		return err
	}
	if len(m.found) > 0 {
		return m.sendMatches(t)
	}
	return m.create(t, search, out, in)
}

func (m *edgeMerger) end(t *traverser, definition *value.Map, direction traversal.Direction) (end mergeEnd, err error) {
	end.given, _ = definition.Get(direction)
	if token, ok := end.given.(traversal.Merge); ok {
		if m.options[token] == nil {
			return end, fault.New(fault.Argument, "option(%s) must be specified if it is used for %s", token, direction)
		}
		if end.given, err = m.optionVertex(t, token); err != nil {
			return end, err
		}
	}
	end.vertex, end.exists = m.run.endVertex(end.given)
	return end, nil
}

// optionVertex returns the vertex that option(outV) or option(inV) gives, or
// the first that its map finds.
func (m *edgeMerger) optionVertex(t *traverser, token traversal.Merge) (any, error) {
	given, err := m.options[token](t)
	if err != nil || valueop.StructureOf(given) == valuebase.IsVertex {
		return given, err
	}
	if search, ok := given.(*value.Map); ok {
		var first any
		err := m.find(pgraph.VertexKind, search, func(num pgraph.Num) error {
			first = pgraph.Vertex{Graph: m.tx.Data(), Num: num}
			return errEnough
		})
		if err := failure(err); first != nil || err != nil {
			return first, err
		}
	}
	return nil, fault.New(fault.NotFound, "Vertex could not be resolved from mergeE: %s, for option(%s)", value.String(given), token)
}

// findEdges looks by id, or else from an end, and only failing both at all edges.
func (m *edgeMerger) findEdges(search *value.Map, out, in mergeEnd) error {
	if out.given != nil && !out.exists || in.given != nil && !in.exists {
		return nil
	}
	data, graph := m.tx.Data(), m.run.seenGraph()
	consider := func(link pgraph.Link) error {
		if !out.admits(link.Out) || !in.admits(link.In) {
			return m.run.tick()
		}
		var match item
		match.setEdge(graph, link)
		return m.keep(match)
	}
	if search.Has(traversal.ID) || !out.exists && !in.exists {
		return m.find(pgraph.EdgeKind, search, func(num pgraph.Num) error { return consider(data.Link(num)) })
	}
	query, err := m.searchQuery(search)
	if err != nil {
		return err
	}
	if out.exists {
		return data.Incident(out.vertex.Num, pgraph.Out, query, consider)
	}
	return data.Incident(in.vertex.Num, pgraph.In, query, consider)
}

func (m *edgeMerger) create(t *traverser, search *value.Map, out, in mergeEnd) error {
	combined, err := m.creation(t, search, defaultEdgeLabel)
	if err == nil && out.given == nil {
		out, err = m.end(t, combined, traversal.Out)
	}
	if err == nil && in.given == nil {
		in, err = m.end(t, combined, traversal.In)
	}
	if err == nil {
		err = checkEnds(out, in)
	}
	if err != nil {
		return err
	}
	edge, err := m.tx.InsertEdge(m.draft.label, out.vertex, in.vertex, m.draft.id, m.draft.writes)
	if err != nil {
		return err
	}
	m.created.from(t)
	return m.created.edge(m.run.seenGraph(), edge.Link)
}

func checkEnds(out, in mergeEnd) error {
	switch {
	case out.given == nil:
		return fault.New(fault.Argument, "Out Vertex not specified in onCreate - edge cannot be created")
	case in.given == nil:
		return fault.New(fault.Argument, "In Vertex not specified in onCreate - edge cannot be created")
	}
	for _, end := range []mergeEnd{out, in} {
		if !end.exists {
			return fault.New(fault.NotFound, "Vertex id could not be resolved from mergeE: %s", value.String(end.given))
		}
	}
	return nil
}
