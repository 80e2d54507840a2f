package generated

import (
	"fmt"
	"strings"
)

func init() {
	rules = append(rules,
		rule{5, filterByChild}, rule{2, connective}, rule{5, union}, rule{3, choose}, rule{2, options}, rule{5, local},
		rule{2, optional}, rule{4, flatMap}, rule{9, repeat}, rule{1, visitOnce}, rule{2, loops})
}

func (g *writer) condition(s stream) string {
	if s.is(vertex) && g.chance(4) {
		return fmt.Sprintf("__.%s().count().is(%s)", pick(g, "out", "inE", "both"), g.predicate(long, g.values[long]))
	}
	child, after := g.child(each(s))
	// In where(), a label at either end would be a variable.
	if g.chance(2) {
		child += g.try(&after, pick(g, has, is))
	}
	return child
}

func filterByChild(g *writer, s *stream) string {
	condition := g.condition(*s)
	if strings.Contains(condition, ".as(") || strings.Contains(condition, ".where(") {
		return ".filter(" + condition + ")"
	}
	return "." + pick(g, "where", "where", "filter", "not") + "(" + condition + ")"
}

func connective(g *writer, s *stream) string {
	name := pick(g, "and", "or", "or")
	if s.isElement() && g.chance(3) {
		return ".filter(__" + has(g, s) + "." + name + "()" + has(g, s) + ")"
	}
	return "." + name + "(" + g.condition(*s) + "," + g.condition(*s) + ")"
}

// arms writes children that are part of the same stream, mostly of one shape.
func (g *writer) arms(s *stream, n int) []any {
	start := *s
	start.sorted = start.single
	texts, streams := make([]any, n), make([]stream, n)
	for i := range n {
		var child string
		if i > 0 && !g.chance(5) {
			child, streams[i] = g.childThat(start, func(arm stream) bool { return arm.kind == streams[0].kind })
		}
		if child == "" {
			child, streams[i] = g.child(start)
		}
		texts[i] = child
	}
	*s = joined(streams...)
	return texts
}

func union(g *writer, s *stream) string {
	return fmt.Sprintf(".union(%s,%s)", g.arms(s, 2)...)
}

func choose(g *writer, s *stream) string {
	condition := g.condition(*s)
	if s.isScalar() && g.chance(2) {
		condition = g.predicate(s.kind, g.values[s.kind])
	}
	if g.chance(3) {
		before := *s
		arm := g.arms(s, 1)[0]
		*s = joined(*s, before)
		return fmt.Sprintf(".choose(%s,%s)", condition, arm)
	}
	arms := g.arms(s, 2)
	return fmt.Sprintf(".choose(%s,%s,%s)", condition, arms[0], arms[1])
}

func options(g *writer, s *stream) string {
	by, choice := g.by(*s)
	if !choice.isScalar() || !strings.HasPrefix(by, "__") {
		return ""
	}
	before, known := *s, g.values[choice.kind]
	arms := g.arms(s, 3)
	step, last := "branch", pick(g, "Pick.none", "Pick.any")
	if g.chance(2) {
		step, last = "choose", pick(g, "Pick.none", "Pick.unproductive")
		*s = joined(*s, before)
	}
	return fmt.Sprintf(".%s(%s).option(%s,%s).option(%s,%s).option(%s,%s)",
		step, by, pick(g, known...), arms[0], g.predicate(choice.kind, known), arms[1], last, arms[2])
}

func local(g *writer, s *stream) string {
	start := *s
	start.sorted, start.distinct, start.single = true, true, true
	child, after := g.child(start)
	*s = joined(after)
	return g.localOf(child)
}

func optional(g *writer, s *stream) string {
	start := *s
	start.sorted, start.distinct, start.single = true, true, true
	start.noReducers = true // TinkerPop runs them once more, on nothing
	child, after := g.child(start)
	*s = joined(after, *s)
	// TinkerPop lets these steps see the whole of a bulk, however it came about.
	for _, step := range []string{"limit(", "tail(", "range(", "skip(", "dedup("} {
		if strings.Contains(child, step) {
			return ".local(__.optional(" + child + "))"
		}
	}
	return ".optional(" + child + ")"
}

func flatMap(g *writer, s *stream) string {
	first, after := g.child(each(*s))
	s.moves = after.moves
	switch {
	case after.sorted && g.chance(2):
		s.maps(after.shape)
		return ".map(" + first + ")"
	case g.chance(2):
		s.spreads(after.shape)
		return ".flatMap(" + first + ")"
	}
	second, other := g.child(each(*s))
	both := joined(after, other)
	s.moves = both.moves
	s.spreads(both.shape)
	return ".coalesce(" + first + "," + second + ")"
}

func repeat(g *writer, s *stream) string {
	turns := 1 + g.random.IntN(3)
	if !s.is(vertex) || s.moves < turns {
		return ""
	}
	if g.chance(3) && !s.remembering {
		s.forget()
	} else {
		s.remembering = true
	}
	s.spreads(s.shape)
	defer func(inLoop bool) { s.inLoop = inLoop }(s.inLoop)
	// Later turns may meet values on the path, whatever the first meets.
	s.trail, s.noReducers, s.inLoop = min(s.trail, anyTrail), true, true
	start := *s
	start.moves /= turns
	body, after := g.childThat(start, func(after stream) bool {
		return after.is(vertex) && after.moves < start.moves && after.trail == start.trail
	})
	if body == "" {
		return ""
	}
	s.moves -= turns * (start.moves - after.moves)
	steps := ".repeat(" + body + ")"
	for _, modulator := range g.loopModulators(*s, turns) {
		steps = pick(g, steps+modulator, steps+modulator, modulator+steps)
	}
	// The identity keeps each repeat's modulators from going to its neighbour.
	return ".identity()" + steps
}

func (g *writer) loopModulators(s stream, turns int) []string {
	modulators := []string{fmt.Sprintf(".times(%d)", turns)}
	if g.chance(3) {
		modulators[0] = fmt.Sprintf(".until(__.or(__.loops().is(P.gte(%d)),%s))", turns, g.condition(s))
	}
	if g.chance(2) {
		modulators = append(modulators, ".emit("+pick(g, "", g.condition(s))+")")
	}
	return modulators
}

// visitOnce writes the searches that end by themselves.
func visitOnce(g *writer, s *stream) string {
	if !s.is(vertex) || s.depth > 0 || s.moves < maxMoves-1 {
		return ""
	}
	s.spreads(s.shape)
	s.moves = 1
	direction := pick(g, "out", "in", "both")
	switch lot := g.random.IntN(3); {
	case lot == 0 && s.trail != unknownTrail:
		return fmt.Sprintf(".identity().repeat(__.%s().simplePath()).until(__%s)", pick(g, "out", "in"), has(g, s))
	case lot == 1:
		name := g.name("x")
		return fmt.Sprintf(".identity().repeat(__.%s().where(P.without('%s')).aggregate('%[2]s')).emit()", direction, name)
	}
	s.forget()
	return ".identity().repeat(__." + direction + "().dedup()).emit()"
}

func loops(g *writer, s *stream) string {
	if !s.inLoop {
		return ""
	}
	return ".filter(__.loops().is(P." + pick(g, "lt(2)", "neq(1)", "gt(0)") + "))"
}
