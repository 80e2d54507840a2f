package generated

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
)

const (
	maxDepth = 3
	maxMoves = 5
)

// Traversal is a generated traversal, in gremlin-lang.
type Traversal struct {
	Seed uint64
	// Ordered says that the order of the results is promised, and OrderedLists
	// that the order inside their lists is.
	Ordered, OrderedLists bool

	afterSource string
}

// Text returns the traversal, with calls such as ".withoutStrategies(x)" added to
// its source.
func (t Traversal) Text(configuration string) string { return "g" + configuration + t.afterSource }

// Generator writes traversals for one graph.
type Generator struct{ vocabulary *vocabulary }

// NewGenerator returns a generator for a small graph, which must have edges.
func NewGenerator(graph *value.Graph) Generator { return Generator{vocabularyOf(graph)} }

// Generate returns the traversal of a seed.
func (gen Generator) Generate(seed uint64) Traversal { return gen.Avoiding(0, seed) }

// Avoiding returns the traversal of a seed, in words that do not meet some faults.
func (gen Generator) Avoiding(faults Fault, seed uint64) Traversal {
	g := &writer{vocabulary: gen.vocabulary, avoids: faults, random: rand.New(rand.NewPCG(seed, 0))}
	s := stream{trail: elementTrail, moves: maxMoves, distinct: true, sack: g.chance(4)}
	configuration := ""
	if s.sack {
		configuration = ".withSack(1L)"
	}
	steps := g.source(&s) + g.steps(&s, 2+g.random.IntN(7), rules) + g.ending(&s)
	return Traversal{Seed: seed, Ordered: s.sorted, OrderedLists: !s.loose, afterSource: configuration + steps}
}

// writer writes one traversal.
type writer struct {
	*vocabulary
	random *rand.Rand
	avoids Fault
	names  int
	// effects are the side effects that are filled, and complete those that a
	// barrier of the root traversal has finished.
	effects, complete []named
}

// rule writes one or more steps, each with its leading dot, and updates the
// stream. If it does not suit the stream it returns "", and its changes are undone.
type rule struct {
	weight int
	write  func(g *writer, s *stream) string
}

// rules holds every rule. The rule_ files add to it.
var rules []rule

// leafRules write no child traversal of their own.
var leafRules = []rule{
	{12, move}, {6, has}, {3, values}, {2, token}, {4, is}, {3, arithmetic}, {3, textStep}, {6, listStep}, {6, mapStep},
	{1, count}, {1, dedup}, {2, window}, {4, compareLabels}, {2, filterPath}, {1, loops}, {2, readSack},
}

func (g *writer) chance(oneIn int) bool { return g.random.IntN(oneIn) == 0 }

func pick[T any](g *writer, from ...T) T { return from[g.random.IntN(len(from))] }

func (g *writer) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// some joins from least to most of the literals, without repeating one.
func (g *writer) some(literals []string, least, most int) string {
	var chosen []string
	for range least + g.random.IntN(most-least+1) {
		if literal := pick(g, literals...); !slices.Contains(chosen, literal) {
			chosen = append(chosen, literal)
		}
	}
	return strings.Join(chosen, ",")
}

func (g *writer) source(s *stream) string {
	s.kind = vertex
	switch g.random.IntN(10) {
	case 0:
		s.kind = edge
		return ".E()"
	case 1:
		s.spreads(shape{kind: pick(g, integer, text)})
		return ".inject(" + g.some(g.values[s.kind], 1, 3) + "," + g.some(g.values[s.kind], 1, 3) + ")"
	case 2, 3:
		return ".V(" + g.some(g.ids[vertex], 1, 3) + ")"
	case 4:
		return ".V()" + has(g, s)
	}
	return ".V()"
}

// steps writes about n steps.
func (g *writer) steps(s *stream, n int, from []rule) string {
	total := 0
	for _, r := range from {
		total += r.weight
	}
	var written strings.Builder
	for tries := 20 * n; n > 0 && tries > 0; tries-- {
		at, lot := 0, g.random.IntN(total)
		for ; lot >= from[at].weight; at++ {
			lot -= from[at].weight
		}
		if steps := g.try(s, from[at].write); steps != "" {
			written.WriteString(steps)
			n--
		}
	}
	return written.String()
}

func (g *writer) try(s *stream, write func(*writer, *stream) string) string {
	after, effects, complete := *s, g.effects, g.complete
	steps := write(g, &after)
	if steps == "" {
		g.effects, g.complete = effects, complete
		return ""
	}
	after.place = s.place
	*s = after
	return steps
}

// child writes a child traversal, and returns its stream.
func (g *writer) child(s stream) (string, stream) {
	s.depth++
	from := rules
	if s.depth >= maxDepth || s.depth > 1 && g.chance(2) {
		from = leafRules
	}
	steps := g.steps(&s, 1+g.random.IntN(max(1, maxDepth+1-s.depth)), from)
	if steps == "" {
		steps = ".identity()"
	}
	return "__" + steps, s
}

// childThat writes a child whose stream passes a test, or returns "".
func (g *writer) childThat(s stream, suits func(stream) bool) (string, stream) {
	effects := g.effects
	for range 6 {
		if child, after := g.child(s); suits(after) {
			return child, after
		}
		g.effects = effects
	}
	return "", s
}

// each is the stream of a child that runs once for each traverser, and of which
// only the values go on.
func each(s stream) stream {
	s.sorted, s.distinct, s.single = true, true, true
	s.partial, s.noReducers, s.remembering = true, false, false
	return s
}

// ending reads something that the traversal has built up, so that it is compared.
func (g *writer) ending(s *stream) string {
	if len(g.effects) > 0 && !g.chance(4) {
		return capEffects(g, s)
	}
	return g.try(s, pick(g, readSack, readSack, readPath, selectLabels, selectLabels, groupCount, count, order))
}
