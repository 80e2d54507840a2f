package steps

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// moves are the steps that leave a vertex along its edges.
var moves = map[string]struct {
	direction pgraph.Direction
	toEdges   bool
}{
	"out": {pgraph.Out, false}, "in": {pgraph.In, false}, "both": {pgraph.Both, false},
	"outE": {pgraph.Out, true}, "inE": {pgraph.In, true}, "bothE": {pgraph.Both, true},
}

func init() {
	with := []string{"with"}
	for name := range moves {
		define(name, definition{build: buildMove, mods: with})
	}
	for _, name := range []string{"outV", "inV", "bothV"} {
		define(name, definition{build: buildEnds, mods: with})
	}
	define("otherV", definition{build: buildOtherEnd, mods: with, traitsOf: func(s *plans.Step) plans.Trait {
		if s.Settled().Sided {
			return 0
		}
		return plans.ReadsPath
	}})
	for _, name := range []string{"toE", "toV"} { // to() is a step of the schema too
		define(name, definition{assemble: assembleTo})
	}
}

// assembleTo gives to(OUT) and its kin their other names, such as out().
func assembleTo(chain *plans.Chain, s *plans.Step) error {
	direction, ok := argOr(s.Args, 0, nil).(traversal.Direction)
	if !ok {
		return fault.New(fault.Argument, "%s() takes a Direction here: the step before it has no to() to set", s.Name)
	}
	prefix := map[traversal.Direction]string{traversal.Out: "out", traversal.In: "in", traversal.Both: "both"}[direction]
	s.Name, s.Args = prefix+s.Name[len("to"):], s.Args[1:]
	chain.Steps = append(chain.Steps, s)
	return nil
}

// batcher is a stage that can take many vertices in one call, which spares the
// innermost loop of most traversals a call for each edge.
type batcher interface {
	// pushVertices is a push of t with each of the vertices of t.graph in turn.
	// The caller has ticked for them. It may change t.num.
	pushVertices(t *traverser, vertices []pgraph.Num) error
}

// tickFor is tick for n turns at once.
func (r *run) tickFor(n int) error {
	before := r.ticks
	r.ticks += uint32(n)
	if r.ticks/ticksPerCheck == before/ticksPerCheck {
		return nil
	}
	return r.check()
}

// batcherOf returns next as a batcher, or nil if vertices must go one by one.
func (r *run) batcherOf(next stage) batcher {
	batch, _ := next.(batcher)
	if r.splitSack != nil {
		return nil
	}
	return batch
}

type move struct {
	*reading
	name           string
	toEdges, sided bool
	out            *output
	batch          batcher
	// The visits are bound once, since binding a method allocates.
	visitRun  func(pgraph.Run) error
	visitLink func(pgraph.Link) error

	// What is being left.
	graph  pgraph.Graph
	vertex pgraph.Num
	quota  quota
}

func buildMove(c *compiler, s *plans.Step, next stage) (stage, error) {
	r, err := readingOf(c.run.ctx, s)
	if err != nil {
		return nil, err
	}
	if s.Settled().Counted && !r.filtered() {
		return weigher(next, func(t *traverser) (int64, error) {
			from, err := c.run.attachedAs(holdsVertex, &t.item, s.Name)
			if err != nil {
				return 0, err
			}
			return from.graph.Degree(from.num, r.direction, r.plain.Labels), nil
		}), nil
	}
	m := &move{
		reading: r, name: s.Name, toEdges: moves[s.Name].toEdges, sided: s.Settled().Sided,
		out: c.output(next), batch: c.run.batcherOf(next),
	}
	switch {
	case r.filtered():
		m.visitLink = m.sendLink
	case m.toEdges:
		m.visitRun = m.sendEdges
	default:
		m.visitRun = m.sendVertices
	}
	return m, nil
}

func (m *move) push(t *traverser) error {
	from := &t.item
	if from.form != holdsVertex {
		var err error
		if from, err = m.out.run.attachedAs(holdsVertex, from, m.name); err != nil {
			return err
		}
	}
	m.graph, m.vertex = from.graph, from.num
	m.out.from(t)
	if m.visitRun != nil {
		return m.graph.Adjacent(m.vertex, m.direction, m.plain.Labels, m.visitRun)
	}
	query, wanted := m.query(m.graph)
	m.quota = quota(wanted)
	err := m.graph.Incident(m.vertex, m.direction, query, m.visitLink)
	return m.quota.outcome(err)
}

func (m *move) sendVertices(run pgraph.Run) error {
	out := m.out
	out.t.setVertex(m.graph, 0)
	if m.batch != nil {
		if err := out.run.tickFor(len(run.Others)); err != nil {
			return err
		}
		return m.batch.pushVertices(&out.t, run.Others)
	}
	for _, other := range run.Others {
		out.t.num = other
		if err := out.send(); err != nil {
			return err
		}
	}
	return nil
}

func (m *move) sendEdges(run pgraph.Run) error {
	for i := range run.Edges {
		if err := m.sendEdge(run.Link(m.vertex, i)); err != nil {
			return err
		}
	}
	return nil
}

func (m *move) sendEdge(link pgraph.Link) error {
	m.out.t.setEdge(m.graph, link)
	m.out.t.backwards = m.sided && link.Out != m.vertex
	return m.out.send()
}

func (m *move) sendLink(link pgraph.Link) error {
	switch {
	case m.toEdges:
		return m.quota.spend(m.sendEdge(link))
	case link.Out == m.vertex:
		return m.out.vertex(m.graph, link.In)
	}
	return m.out.vertex(m.graph, link.Out)
}

func buildEnds(c *compiler, s *plans.Step, next stage) (stage, error) {
	wantsOut, wantsIn := s.Name != "inV", s.Name != "outV"
	return c.flatMapper(next, func(t *traverser, out *output) error {
		edge, err := c.run.attachedAs(holdsEdge, &t.item, s.Name)
		if err == nil && wantsOut {
			err = out.vertex(edge.graph, edge.out)
		}
		if err == nil && wantsIn {
			err = out.vertex(edge.graph, edge.in)
		}
		return err
	}), nil
}

func buildOtherEnd(c *compiler, s *plans.Step, next stage) (stage, error) {
	sided := s.Settled().Sided
	return c.flatMapper(next, func(t *traverser, out *output) error {
		edge, err := c.run.attachedAs(holdsEdge, &t.item, s.Name)
		if err != nil {
			return err
		}
		backwards := edge.backwards
		if !sided {
			last := lastVertex(t)
			if last == nil {
				return fault.New(fault.Evaluation,
					"The path history of the traverser does not contain a previous vertex: %s", t.path())
			}
			backwards = last.num != edge.out
		}
		if backwards {
			return out.vertex(edge.graph, edge.out)
		}
		return out.vertex(edge.graph, edge.in)
	}), nil
}

func lastVertex(t *traverser) *item {
	for node := t.history; node != nil; node = node.before {
		if node.form == holdsVertex {
			return &node.item
		}
	}
	return nil
}
