package steps

import (
	"container/heap"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("shortestPath", definition{build: buildShortestPath, mods: []string{"with"}, assemble: func(chain *plans.Chain, s *plans.Step) error {
		// As a child traversal, so that strategies narrow it.
		s.Mods = append(s.Mods, &plans.Mod{Name: "with", Args: []any{traversal.ShortestPathEdges, chainOf("bothE")}, Fallback: true})
		chain.Steps = append(chain.Steps, s)
		return nil
	}})
}

var shortestPathChecks = map[string]optionCheck{
	traversal.ShortestPathTarget:       {"a Traversal", isA[*plans.Chain]},
	traversal.ShortestPathEdges:        edgesCheck,
	traversal.ShortestPathDistance:     {"a Traversal or a property key", func(v any) bool { return isA[*plans.Chain](v) || isA[string](v) }},
	traversal.ShortestPathMaxDistance:  {"a Number", valueop.IsNumber},
	traversal.ShortestPathIncludeEdges: {"a Boolean", isA[bool]},
}

// What a search is charged for each vertex that it reaches, and each way there.
const (
	reachedSize = 160
	wayInSize   = 128
)

// reached is a vertex with the least distance found to it so far, and every
// last step that gives that distance.
type reached struct {
	num             pgraph.Num
	distance        any
	ways            []wayIn
	settled, onPath bool
}

type wayIn struct {
	from *reached
	edge item
}

// pathSearch is Dijkstra's algorithm from each traverser's vertex. It reads the
// graph as it goes and sends the nearest targets' paths first, so a limit()
// after it ends the search.
type pathSearch struct {
	run     *run
	out     *output
	account account

	neighbours   neighbours
	target       *probe
	length       argument // nil counts edges
	maxDistance  any
	includeEdges bool

	source   *reached
	subject  traverser
	seen     map[pgraph.Num]*reached
	frontier nearestFirst
	trail    []any // the path being written out, backwards
}

func buildShortestPath(c *compiler, s *plans.Step, next stage) (stage, error) {
	err := checkOptions(s, shortestPathChecks)
	if err != nil {
		return nil, err
	}
	p := &pathSearch{run: c.run, out: c.output(next), account: c.account()}
	p.maxDistance, _ = s.Option(traversal.ShortestPathMaxDistance)
	includeEdges, _ := s.Option(traversal.ShortestPathIncludeEdges)
	p.includeEdges = includeEdges == true
	if length, ok := s.Option(traversal.ShortestPathDistance); ok {
		if key, ok := length.(string); ok {
			length = chainOf("values", key)
		}
		if p.length, err = c.argument(length); err != nil {
			return nil, err
		}
	}
	target, _ := s.Option(traversal.ShortestPathTarget)
	if chain, ok := target.(*plans.Chain); ok {
		if p.target, err = c.probe(chain); err != nil {
			return nil, err
		}
	}
	p.neighbours, err = c.neighbours(s, traversal.ShortestPathEdges)
	return p, err
}

func (p *pathSearch) push(t *traverser) error {
	start, err := p.run.attachedAs(holdsVertex, &t.item, "shortestPath")
	if err != nil {
		return err
	}
	defer p.account.release()
	p.out.from(t)
	p.subject = traverser{item: *start, bulk: 1, sack: t.sack}
	p.source = &reached{num: start.num, distance: int32(0)}
	p.seen = map[pgraph.Num]*reached{start.num: p.source}
	p.frontier = nearestFirst{entries: []queued{{vertex: p.source, distance: p.source.distance}}}
	for p.frontier.Len() > 0 {
		level, err := p.settleNearest()
		if err != nil {
			return err
		}
		for _, vertex := range level {
			if err := p.report(vertex); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *pathSearch) at(vertex *reached) *traverser {
	p.subject.num = vertex.num
	return &p.subject
}

// settleNearest expands all the vertices at the least distance. Only then are
// their ways complete, since an edge between two of them may have no length.
func (p *pathSearch) settleNearest() (level []*reached, err error) {
	distance := p.frontier.entries[0].distance
	for p.frontier.Len() > 0 && value.Equal(p.frontier.entries[0].distance, distance) {
		vertex := p.frontier.take()
		if vertex.settled {
			continue
		}
		vertex.settled, level = true, append(level, vertex)
		err := p.neighbours(p.at(vertex), func(edge *traverser, far pgraph.Num) error { return p.relax(vertex, edge, far) })
		if err != nil {
			return nil, err
		}
	}
	return level, nil
}

func (p *pathSearch) relax(near *reached, edge *traverser, num pgraph.Num) error {
	distance, err := p.across(near, edge)
	if err != nil || num == near.num || p.maxDistance != nil && value.Order(distance, p.maxDistance) > 0 {
		return err
	}
	far := p.seen[num]
	if far == nil {
		far = &reached{num: num}
		p.seen[num] = far
		if err := p.account.charge(reachedSize); err != nil {
			return err
		}
	}
	switch {
	case far.distance == nil || value.Order(distance, far.distance) < 0:
		far.distance, far.ways = distance, far.ways[:0]
		p.frontier.add(far)
	case !value.Equal(distance, far.distance) || p.repeats(far.ways, near, &edge.item):
		return nil
	}
	far.ways = append(far.ways, wayIn{from: near, edge: edge.item})
	return p.account.charge(wayInSize)
}

// repeats reports whether a way would give the same paths as one that is known.
// A vertex's edges are relaxed together, so only the last ways can.
func (p *pathSearch) repeats(ways []wayIn, near *reached, edge *item) bool {
	for i := len(ways) - 1; i >= 0 && ways[i].from == near; i-- {
		if !p.includeEdges || ways[i].edge.same(edge) {
			return true
		}
	}
	return false
}

// across returns the distance to the far end of an edge. An edge that has no
// length counts as 0.
func (p *pathSearch) across(near *reached, edge *traverser) (any, error) {
	if p.length == nil {
		return valueop.Add(near.distance, int32(1))
	}
	length, ok, err := p.length(edge)
	if !ok {
		return near.distance, err
	}
	if sign, ok := value.Compare(length, int32(0)); !ok || sign < 0 {
		return nil, fault.New(fault.Evaluation,
			"shortestPath() needs distances that are numbers of 0 or more, but %s has %s", value.String(edge.get()), value.String(length))
	}
	return valueop.Add(near.distance, length)
}

func (p *pathSearch) report(vertex *reached) error {
	if p.target != nil {
		if ok, err := p.target.test(p.at(vertex)); !ok {
			return err
		}
	}
	p.trail = p.trail[:0]
	return p.walkBack(vertex)
}

// walkBack sends each path that runs from the source to the vertex, and on
// along the trail, without meeting a vertex twice.
func (p *pathSearch) walkBack(vertex *reached) error {
	if err := p.run.tick(); err != nil || vertex.onPath {
		return err
	}
	p.trail = append(p.trail, p.at(vertex).get())
	if vertex == p.source {
		path := &value.Path{Objects: slices.Clone(p.trail), Labels: make([][]string, len(p.trail))}
		slices.Reverse(path.Objects)
		return p.out.value(path)
	}
	vertex.onPath = true
	length := len(p.trail)
	for i := range vertex.ways {
		way := &vertex.ways[i]
		if p.trail = p.trail[:length]; p.includeEdges && way.edge.form == holdsEdge {
			p.trail = append(p.trail, way.edge.get())
		}
		if err := p.walkBack(way.from); err != nil {
			return err
		}
	}
	vertex.onPath = false
	return nil
}

// nearestFirst is a heap of vertices by distance, and then by arrival.
type nearestFirst struct {
	entries  []queued
	arrivals int
}

type queued struct {
	vertex   *reached
	distance any
	arrival  int
}

func (f *nearestFirst) add(vertex *reached) {
	f.arrivals++
	f.entries = append(f.entries, queued{vertex, vertex.distance, f.arrivals})
	heap.Fix(f, len(f.entries)-1)
}

func (f *nearestFirst) take() *reached {
	nearest := f.entries[0].vertex
	heap.Pop(f)
	return nearest
}

func (f *nearestFirst) Len() int      { return len(f.entries) }
func (f *nearestFirst) Swap(i, j int) { f.entries[i], f.entries[j] = f.entries[j], f.entries[i] }

func (f *nearestFirst) Less(i, j int) bool {
	order := value.Order(f.entries[i].distance, f.entries[j].distance)
	return order < 0 || order == 0 && f.entries[i].arrival < f.entries[j].arrival
}

// Push and Pop carry no entry: add and take move those without boxing them.
func (f *nearestFirst) Push(any) {}

func (f *nearestFirst) Pop() any {
	f.entries = f.entries[:len(f.entries)-1]
	return nil
}
