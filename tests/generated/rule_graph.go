package generated

import (
	"fmt"
	"slices"
)

func init() {
	rules = append(rules,
		rule{30, move}, rule{10, has}, rule{6, values}, rule{3, token}, rule{3, properties}, rule{2, elementMap}, rule{1, restart})
}

func move(g *writer, s *stream) string {
	if s.is(edge) {
		step := pick(g, "inV", "outV", "bothV")
		s.spreads(shape{kind: vertex})
		return "." + step + "()"
	}
	if s.moves--; !s.is(vertex) || s.moves < 0 {
		return ""
	}
	direction, labels := pick(g, "out", "in", "both", "both"), ""
	if g.chance(4) {
		labels = g.some(g.labels[edge], 1, 2)
	}
	switch g.random.IntN(6) {
	case 0:
		s.spreads(shape{kind: edge})
		return fmt.Sprintf(".%sE(%s)", direction, labels)
	case 1:
		s.spreads(shape{kind: edge})
		filter := ""
		if g.chance(2) {
			filter = has(g, s)
		}
		s.spreads(shape{kind: vertex})
		return fmt.Sprintf(".%sE(%s)%s.otherV()", direction, labels, filter)
	}
	s.spreads(shape{kind: vertex})
	return fmt.Sprintf(".%s(%s)", direction, labels)
}

func restart(g *writer, s *stream) string {
	if s.moves -= 2; s.moves < 0 {
		return ""
	}
	s.spreads(shape{kind: vertex})
	return ".V(" + g.some(g.ids[vertex], 0, 2) + ")"
}

// keyOf returns a key of the stream's elements, or nil.
func (g *writer) keyOf(s shape, suits func(*key) bool) *key {
	if !s.isElement() {
		return nil
	}
	keys := slices.DeleteFunc(slices.Clone(g.keys[s.kind]), func(k *key) bool { return !suits(k) })
	if len(keys) == 0 {
		return nil
	}
	return pick(g, keys...)
}

func anyKey(*key) bool    { return true }
func soleKey(k *key) bool { return !k.many }

func has(g *writer, s *stream) string {
	if !s.isElement() {
		return ""
	}
	k := g.keyOf(s.shape, anyKey)
	switch lot := g.random.IntN(9); {
	case lot == 0:
		return ".hasId(" + pick(g, g.some(g.ids[s.kind], 2, 4), "P.neq("+pick(g, g.ids[s.kind]...)+")") + ")"
	case lot <= 2 || k == nil:
		return ".hasLabel(" + g.some(g.labels[s.kind], 1, 2) + ")"
	case lot == 3:
		return "." + pick(g, "has", "has", "hasNot") + "(" + k.literal + ")"
	case lot == 4:
		return fmt.Sprintf(".has(%s,%s,%s)", pick(g, g.labels[s.kind]...), k.literal, g.predicate(k.kind, k.values))
	}
	return fmt.Sprintf(".has(%s,%s)", k.literal, g.predicate(k.kind, k.values))
}

func (g *writer) predicate(of kind, values []string) string {
	switch lot := g.random.IntN(12); {
	case lot == 0:
		return g.predicate(of, values) + "." + pick(g, "and", "or", "or") + "(" + g.predicate(of, values) + ")"
	case lot == 1:
		return "P.not(" + g.predicate(of, values) + ")"
	case lot <= 3:
		return "P." + pick(g, "within", "without") + "(" + g.some(values, 1, 4) + ")"
	case lot == 4:
		return "P." + pick(g, "between", "inside", "outside") + "(" + pick(g, values...) + "," + pick(g, values...) + ")"
	case lot <= 6 && of == text:
		return "TextP." + pick(g, "containing", "notContaining", "startingWith", "notEndingWith", "regex") + pick(g, "('a')", "('o')", "('m')")
	}
	return "P." + pick(g, "eq", "neq", "neq", "lt", "lte", "gt", "gte") + "(" + pick(g, values...) + ")"
}

func values(g *writer, s *stream) string {
	k := g.keyOf(s.shape, anyKey)
	if k == nil {
		return ""
	}
	if g.chance(8) {
		s.spreads(shape{})
		return ".values()"
	}
	single := s.single && !k.many
	s.spreads(shape{kind: k.kind})
	s.single, s.sorted, s.distinct = single, single, single
	return ".values(" + k.literal + ")"
}

func token(g *writer, s *stream) string {
	switch {
	case !s.isElement():
		return ""
	case g.chance(2):
		s.maps(shape{kind: text})
		return ".label()"
	}
	s.maps(shape{kind: g.idKind})
	return ".id()"
}

func properties(g *writer, s *stream) string {
	k := g.keyOf(s.shape, anyKey)
	if k == nil {
		return ""
	}
	owner, steps := s.shape, ".properties("+k.literal+")"
	s.spreads(shape{kind: property})
	if metas := g.keys[property]; owner.is(vertex) && len(metas) > 0 && g.chance(2) {
		meta := pick(g, metas...)
		steps += fmt.Sprintf(".has(%s,%s)", meta.literal, g.predicate(meta.kind, meta.values))
	} else if g.chance(3) {
		steps += ".hasValue(" + g.predicate(k.kind, k.values) + ")"
	}
	switch g.random.IntN(4) {
	case 0:
		s.maps(shape{kind: text})
		return steps + ".key()"
	case 1:
		s.maps(shape{kind: k.kind})
		return steps + ".value()"
	case 2:
		s.maps(owner)
		return steps + ".element()"
	}
	return steps
}

func elementMap(g *writer, s *stream) string {
	k := g.keyOf(s.shape, soleKey)
	if k == nil {
		return ""
	}
	s.maps(shape{})
	return pick(g, ".valueMap()", ".valueMap(true,"+k.literal+")", ".elementMap("+k.literal+")", ".valueMap("+k.literal+").by(__.unfold())")
}

// by writes the argument of a by() that gives a determined value.
func (g *writer) by(s stream) (string, shape) {
	k := g.keyOf(s.shape, soleKey)
	switch lot := g.random.IntN(6); {
	case lot <= 1:
		if child, after := g.childThat(each(s), func(s stream) bool { return s.sorted && !s.loose }); child != "" {
			return child, after.shape
		}
	case lot <= 3 && k != nil:
		return k.literal, shape{kind: k.kind}
	case lot == 4 && s.isElement():
		return "T.label", shape{kind: text}
	case s.is(vertex):
		return "__." + pick(g, "out", "inE", "both") + "().count()", shape{kind: long}
	}
	return "__.identity()", s.shape
}

// byObject is by for a value that the modulator meets without its past.
func (g *writer) byObject(s stream, of shape) (string, shape) {
	s.forget()
	s.shape, s.inLoop = of, false
	return g.by(s)
}
