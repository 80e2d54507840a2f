package generated

import (
	"fmt"
	"slices"
	"strings"
)

func init() {
	rules = append(rules,
		rule{12, label}, rule{10, selectLabels}, rule{10, compareLabels}, rule{3, readPath}, rule{4, filterPath},
		rule{1, tree}, rule{3, match}, rule{10, updateSack}, rule{3, readSack})
}

func label(g *writer, s *stream) string {
	if s.sorted && !s.distinct {
		return ""
	}
	added := named{g.name("a"), s.shape}
	// A label that is used again is what Pop is for.
	if len(s.labels) > 0 && g.chance(3) {
		if old := pick(g, s.labels...); old.shape.kind == s.kind && s.isSortable() && !s.partial {
			added = old
		}
	}
	s.labels = append(slices.Clip(s.labels), added)
	return ".as('" + added.name + "')"
}

func selectLabels(g *writer, s *stream) string {
	if len(s.labels) == 0 || s.is(record, opaque) {
		return ""
	}
	a, b := pick(g, s.labels...), pick(g, s.labels...)
	byA, shapeA := g.byObject(*s, a.shape)
	s.merges()
	switch lot := g.random.IntN(6); {
	case lot == 0:
		s.maps(listOf(a.shape, true))
		return ".select(Pop.all,'" + a.name + "')"
	case lot <= 3 && a.name != b.name:
		byB, shapeB := g.byObject(*s, b.shape)
		s.maps(recordOf([]named{{a.name, shapeA}, {b.name, shapeB}}))
		return fmt.Sprintf(".select('%s','%s').by(%s).by(%s)", a.name, b.name, byA, byB)
	case lot == 4:
		s.maps(shapeA)
		return ".select('" + a.name + "').by(" + byA + ")"
	}
	s.maps(a.shape)
	return ".select(" + pick(g, "", "", "Pop.first,", "Pop.last,") + "'" + a.name + "')"
}

func compareLabels(g *writer, s *stream) string {
	if len(s.labels) == 0 || !s.isSortable() {
		return ""
	}
	a, b := pick(g, s.labels...), pick(g, s.labels...)
	if a.shape.kind != s.kind {
		return ""
	}
	s.merges()
	comparison := "P." + pick(g, "lt", "gte", "neq", "eq") + "('" + a.name + "')"
	switch k, lot := g.keyOf(s.shape, soleKey), g.random.IntN(6); {
	case s.isScalar():
		return ".where(" + comparison + ")"
	case lot <= 1 && k != nil:
		return ".where(" + comparison + ").by(" + k.literal + ")"
	case lot == 2 && s.is(vertex):
		return ".where(__.both()." + pick(g, "out", "in") + "().as('" + a.name + "'))"
	case lot == 3 && s.is(vertex) && b.shape.is(vertex):
		return fmt.Sprintf(".where(%s)", fmt.Sprintf(pick(g, "%s", "__.not(%s)"), "__.as('"+b.name+"').both().as('"+a.name+"')"))
	case lot == 4 && !b.shape.loose:
		return fmt.Sprintf(".where('%s',P.neq('%s').or(P.eq('%[1]s')))", b.name, a.name)
	}
	return ".where(P." + pick(g, "neq", "neq", "eq") + "('" + a.name + "'))"
}

func (g *writer) pathModulators(s *stream) string {
	modulators := ""
	if len(s.labels) > 0 && g.chance(3) {
		modulators = "." + pick(g, "from", "to") + "('" + pick(g, s.labels...).name + "')"
	}
	if s.trail == elementTrail && g.chance(2) {
		if k := g.keyOf(shape{kind: pick(g, vertex, edge)}, soleKey); k != nil && g.chance(3) {
			return modulators + ".by(" + k.literal + ").by()"
		}
		modulators += pick(g, ".by(T.label)", ".by(T.id).by(T.label)")
	}
	return modulators
}

func readPath(g *writer, s *stream) string {
	if s.trail == unknownTrail {
		return ""
	}
	steps := ".path()" + g.pathModulators(s)
	s.maps(shape{kind: path})
	switch g.random.IntN(5) {
	case 0:
		s.maps(shape{kind: long})
		return steps + ".count(Scope.local)"
	case 1:
		s.moves--
		s.spreads(shape{})
		return steps + ".unfold()"
	}
	return steps
}

func filterPath(g *writer, s *stream) string {
	if s.trail == unknownTrail || s.moves == maxMoves {
		return ""
	}
	return pick(g, ".simplePath()", ".simplePath()", ".cyclicPath()") + g.pathModulators(s)
}

func tree(_ *writer, s *stream) string {
	if s.trail == unknownTrail || s.noReducers {
		return ""
	}
	s.reduces(shape{})
	return ".tree()"
}

func match(g *writer, s *stream) string {
	if s.moves -= 2; !s.is(vertex) || s.moves < 0 || s.noReducers {
		return ""
	}
	a, b, c, n := g.name("m"), g.name("m"), g.name("m"), g.name("m")
	link := func(from, to string) string {
		return fmt.Sprintf("__.as('%s').%s().as('%s')", from, pick(g, "out", "in", "both", "both"), to)
	}
	bound := []named{{a, s.shape}, {b, s.shape}, {c, s.shape}}
	patterns := []string{link(a, b), link(pick(g, a, b), c)}
	switch g.random.IntN(7) {
	case 0:
		patterns = append(patterns, link(b, c))
	case 1:
		patterns = append(patterns, fmt.Sprintf("__.where('%s',P.neq('%s'))", pick(g, a, b), c))
	case 2:
		patterns = append(patterns, pick(g, "__.not(", "__.where(")+link(c, a)+")")
	case 3:
		patterns = append(patterns, "__.as('"+b+"').both().count().as('"+n+"')")
		bound = append(bound, named{n, shape{kind: long}})
	case 4:
		patterns = append(patterns, fmt.Sprintf("__.%s(__.as('%s')%s,__.as('%s')%s)", pick(g, "and", "or"), a, has(g, s), a, has(g, s)))
	case 5:
		patterns = append(patterns, "__.as('"+pick(g, a, b, c)+"')"+has(g, s))
	}
	if g.chance(3) {
		patterns = append(patterns, "__.as('"+a+"')"+has(g, s))
	}
	g.random.Shuffle(len(patterns), func(i, j int) { patterns[i], patterns[j] = patterns[j], patterns[i] })
	// The path shows the order in which the patterns were tried.
	s.spreads(recordOf(bound))
	s.trail = unknownTrail
	return g.matchOf(strings.Join(patterns, ","))
}

func updateSack(g *writer, s *stream) string {
	if !s.sack || s.sorted && !s.distinct {
		return ""
	}
	operator := "Operator." + pick(g, "sum", "sum", "minus", "max")
	if by, operand := g.by(*s); operand.is(integer, long) {
		return ".sack(" + operator + ").by(" + by + ")"
	}
	return ".sack(" + pick(g, operator, "Operator.mult") + ").by(__.constant(2))"
}

func readSack(_ *writer, s *stream) string {
	if !s.sack {
		return ""
	}
	s.maps(shape{kind: long})
	return ".sack()"
}
