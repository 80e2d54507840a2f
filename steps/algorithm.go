package steps

import (
	"maps"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// The modulators that the assembler gives an algorithm. Its vertices are a
// child traversal, so that SubgraphStrategy and PartitionStrategy narrow them.
const (
	verticesMod = "~vertices"
	// unweightedMod marks an algorithm that directly follows V(). After anything
	// else a vertex starts with the weight of the traversers that are on it.
	unweightedMod = "~unweighted"
)

// algorithm is a step that computes a property for every vertex of the graph,
// once all its traversers have arrived, and then lets them go on.
type algorithm struct {
	// The keys of its with() options. It has no times if that is "".
	edges, times, propertyName string

	defaultEdges, defaultKey string
	defaultTimes             int64
	compute                  func(n *network, s *plans.Step, times int64) ([]any, error)
}

var algorithms = map[string]*algorithm{}

func defineAlgorithm(name string, a *algorithm) {
	algorithms[name] = a
	define(name, definition{build: a.build, traits: plans.Blocks | plans.Remembers, mods: []string{"with"}, assemble: a.assemble})
}

// ComputedKey returns the key of the property that the step computes, or "" if
// it computes none. No schema knows that key.
func (s inspector) ComputedKey() string {
	a := algorithms[s.Name]
	if a == nil {
		return ""
	}
	given, _ := s.Option(a.propertyName)
	if key, _ := given.(string); key != "" {
		return key
	}
	return a.defaultKey
}

func chainOf(name string, args ...any) *plans.Chain {
	return &plans.Chain{Steps: []*plans.Step{{Name: name, Args: args}}}
}

func (a *algorithm) assemble(chain *plans.Chain, s *plans.Step) error {
	s.Mods = append(s.Mods,
		&plans.Mod{Name: verticesMod, Args: []any{chainOf("V")}},
		&plans.Mod{Name: "with", Args: []any{a.edges, chainOf(a.defaultEdges)}, Fallback: true})
	if len(chain.Steps) > 0 && chain.Steps[0].Name == "V" &&
		!slices.ContainsFunc(chain.Steps[1:], func(before *plans.Step) bool { return algorithms[before.Name] == nil }) {
		s.Mods = append(s.Mods, &plans.Mod{Name: unweightedMod})
	}
	chain.Steps = append(chain.Steps, s)
	return nil
}

// optionCheck says what a with() option takes.
type optionCheck struct {
	want    string
	accepts func(v any) bool
}

func isA[T any](v any) bool { _, ok := v.(T); return ok }

// checkOptions refuses a with() that the step does not know, or of the wrong type.
func checkOptions(s *plans.Step, checks map[string]optionCheck) error {
	for _, mod := range s.ModsNamed("with") {
		key, _ := mod.Args[0].(string)
		check, ok := checks[key]
		if !ok {
			return fault.New(fault.Argument, "%s() has no option %s%s", s.Name, key, fault.Suggest(key, slices.Collect(maps.Keys(checks))))
		}
		if !check.accepts(argOr(mod.Args, 1, true)) {
			return fault.New(fault.Argument, "the option %s requires %s as its argument", key, check.want)
		}
	}
	return nil
}

var edgesCheck = optionCheck{"a Traversal or a Direction", func(v any) bool { return isA[*plans.Chain](v) || isA[traversal.Direction](v) }}

func (a *algorithm) checks() map[string]optionCheck {
	checks := map[string]optionCheck{
		a.edges:        edgesCheck,
		a.propertyName: {"a String", func(v any) bool { return isA[string](v) && v != "" }},
	}
	if a.times != "" {
		checks[a.times] = optionCheck{"an Integer of 0 or more", func(v any) bool { n, ok := value.Int(v); return ok && n >= 0 }}
	}
	return checks
}

// neighbours visits the edges that an algorithm follows from a vertex, each
// with its far end. If the edges option gives vertices, those stand for both.
type neighbours func(vertex *traverser, visit func(edge *traverser, far pgraph.Num) error) error

func (c *compiler) neighbours(s *plans.Step, option string) (neighbours, error) {
	edges, _ := s.Option(option)
	chain, ok := edges.(*plans.Chain)
	if !ok {
		chain = chainOf(strings.ToLower(value.String(edges)) + "E") // a Direction
	}
	var near pgraph.Num
	var visit func(*traverser, pgraph.Num) error
	child, err := c.localChild(chain, stageFunc(func(t *traverser) error {
		switch {
		case t.form == holdsVertex:
			return visit(t, t.num)
		case t.form != holdsEdge:
			return fault.New(fault.Evaluation, "the option %s must give edges, but gave %s", option, value.String(t.get()))
		case t.in == near:
			return visit(t, t.out)
		}
		return visit(t, t.in)
	}))
	return func(vertex *traverser, v func(*traverser, pgraph.Num) error) error {
		near, visit = vertex.num, v
		return child.run(vertex)
	}, err
}

// network is the graph in memory, with vertices known by their places from 0.
type network struct {
	run      *run
	account  account
	vertices []pgraph.Num
	places   map[pgraph.Num]int32
	// The vertex at place i leads to targets[starts[i]:starts[i+1]].
	starts  []int
	targets []int32
	// weights holds the bulk of the traversers on each vertex. It is nil after V().
	weights []float64
}

// What a network is charged for each vertex, an algorithm's own arrays
// included, and for each edge.
const (
	networkVertexSize = 160
	networkEdgeSize   = 8
)

func (n *network) addVertex(t *traverser) error {
	if _, seen := n.places[t.num]; !seen {
		n.places[t.num] = int32(len(n.vertices))
		n.vertices = append(n.vertices, t.num)
	}
	return n.account.charge(networkVertexSize)
}

func (n *network) addEdges(of neighbours) error {
	add := func(edge *traverser, far pgraph.Num) error {
		place, ok := n.places[far]
		if !ok {
			return nil
		}
		if err := n.account.chargeEach(edge.bulk, networkEdgeSize); err != nil {
			return err
		}
		for range edge.bulk {
			n.targets = append(n.targets, place)
		}
		return nil
	}
	n.starts = append(n.starts, 0)
	vertex := traverser{bulk: 1}
	for _, num := range n.vertices {
		vertex.setVertex(n.run.computed, num)
		if err := of(&vertex, add); err != nil {
			return err
		}
		n.starts = append(n.starts, len(n.targets))
	}
	return nil
}

func (n *network) from(place int) []int32 { return n.targets[n.starts[place]:n.starts[place+1]] }

func (n *network) id(place int) any {
	return n.run.computed.ID(pgraph.Ref{Kind: pgraph.VertexKind, Num: n.vertices[place]})
}

// idTexts returns each vertex's id as text, by which the algorithms break ties.
func (n *network) idTexts() []string {
	texts := make([]string, len(n.vertices))
	for place := range texts {
		texts[place] = value.String(n.id(place))
	}
	return texts
}

type algorithmStage struct {
	*algorithm
	step       *plans.Step
	next       stage
	waiting    *traverserSet
	vertices   *localChild
	neighbours neighbours
	network    network
}

func (a *algorithm) build(c *compiler, s *plans.Step, next stage) (stage, error) {
	err := checkOptions(s, a.checks())
	if err != nil {
		return nil, err
	}
	st := &algorithmStage{algorithm: a, step: s, next: next, waiting: c.traverserSet(), network: network{run: c.run, account: c.account()}}
	if st.neighbours, err = c.neighbours(s, a.edges); err != nil {
		return nil, err
	}
	vertices, _ := s.Mod(verticesMod).Args[0].(*plans.Chain)
	st.vertices, err = c.localChild(vertices, stageFunc(st.network.addVertex))
	return st, err
}

func (st *algorithmStage) push(t *traverser) error { return st.waiting.add(t) }

func (st *algorithmStage) flush() error {
	n := &st.network
	n.account.release()
	*n = network{run: n.run, account: n.account, places: map[pgraph.Num]int32{}}
	if err := st.vertices.run(&traverser{bulk: 1}); err != nil {
		return err
	}
	if err := n.addEdges(st.neighbours); err != nil {
		return err
	}
	if err := st.weigh(); err != nil {
		return err
	}
	times := st.defaultTimes
	if given, ok := st.step.Option(st.times); ok {
		times, _ = value.Int(given)
	}
	values, err := st.compute(n, st.step, times)
	if err != nil {
		return err
	}
	n.run.computed.lay(&layer{key: Inspect(st.step).ComputedKey(), places: n.places, values: values})
	return st.waiting.drain(func(t *traverser) error {
		if t.form == holdsVertex && t.graph == n.run.computed.Graph {
			t.graph = n.run.computed // it was injected
		}
		return st.next.push(t)
	})
}

func (st *algorithmStage) weigh() error {
	if st.step.Mod(unweightedMod) != nil {
		return nil
	}
	n := &st.network
	n.weights = make([]float64, len(n.vertices))
	return st.waiting.each(func(t *traverser) error {
		if place, ok := n.places[t.num]; ok && t.form == holdsVertex {
			n.weights[place] += float64(t.bulk)
		}
		return nil
	})
}
