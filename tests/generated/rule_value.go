package generated

import "fmt"

func init() {
	rules = append(rules,
		rule{6, is}, rule{1, constant}, rule{5, arithmetic}, rule{6, textStep}, rule{3, project},
		rule{16, listStep}, rule{16, mapStep})
}

func is(g *writer, s *stream) string {
	if !s.isScalar() {
		return ""
	}
	return ".is(" + g.predicate(s.kind, g.values[s.kind]) + ")"
}

func constant(g *writer, s *stream) string {
	s.maps(shape{kind: pick(g, integer, long, double, text)})
	return ".constant(" + pick(g, g.values[s.kind]...) + ")"
}

func arithmetic(g *writer, s *stream) string {
	if !s.isNumber() {
		return ""
	}
	switch g.random.IntN(5) {
	case 0:
		s.maps(shape{kind: text})
		return ".asString()"
	case 1:
		s.maps(shape{kind: long})
		return ".asNumber(GType.LONG)"
	}
	s.maps(shape{kind: double})
	return ".math('" + pick(g, "_ + 1", "2 * _ - 3", "_ % 3", "floor(_ / 2)", "abs(1 - _) * _", "sqrt abs _") + "')"
}

func textStep(g *writer, s *stream) string {
	if !s.is(text) {
		return ""
	}
	switch g.random.IntN(6) {
	case 0:
		s.maps(shape{kind: integer})
		return ".length()"
	case 1:
		s.maps(listOf(s.shape, true))
		return ".split(" + pick(g, "'a'", "'o'", "''") + ")"
	}
	s.maps(s.shape)
	return pick(g, ".toUpper()", ".toLower()", ".reverse()", ".concat('-','x')", ".substring(1)", ".substring(-3,-1)",
		".replace('a','oo')", ".trim()", ".format('<%{_}>')", ".concat(__.substring(0,1))")
}

func project(g *writer, s *stream) string {
	first, second := g.name("k"), g.name("k")
	byFirst, firstShape := g.by(*s)
	bySecond, secondShape := g.by(*s)
	s.maps(recordOf([]named{{first, firstShape}, {second, secondShape}}))
	return fmt.Sprintf(".project('%s','%s').by(%s).by(%s)", first, second, byFirst, bySecond)
}

func listStep(g *writer, s *stream) string {
	if !s.is(list) {
		return ""
	}
	member := *s.member
	switch lot := g.random.IntN(10); {
	case lot == 0:
		s.maps(shape{kind: long})
		return ".count(Scope.local)"
	case lot == 1 && member.isScalar():
		s.maps(listOf(member, true))
		return ".order(Scope.local)" + pick(g, ".by(Order.asc)", ".by(Order.desc)")
	case lot == 2 && member.isScalar():
		return "." + pick(g, "all", "any", "none") + "(" + g.predicate(member.kind, g.values[member.kind]) + ")"
	case lot == 3 && member.isScalar():
		s.maps(member)
		return pick(g, ".min(Scope.local)", ".max(Scope.local)")
	case lot == 4 && member.isScalar():
		s.maps(shape{})
		return "." + pick(g, "intersect", "difference", "disjunct", "merge") + "([" + g.some(g.values[member.kind], 1, 3) + "])"
	case lot <= 7 && !s.loose:
		return orderedListStep(g, s)
	}
	s.spreads(member)
	return ".unfold()"
}

func orderedListStep(g *writer, s *stream) string {
	switch lot := g.random.IntN(6); {
	case lot == 0 && s.member.isScalar():
		s.maps(shape{kind: text})
		return ".conjoin('/')"
	case lot == 1:
		s.maps(shape{})
		return pick(g, ".index()", ".dedup(Scope.local)", ".combine([1])", ".product([1,2])")
	}
	s.maps(s.shape)
	return pick(g, ".limit(Scope.local,2)", ".tail(Scope.local,1)", ".range(Scope.local,1,3)", ".skip(Scope.local,1)", ".reverse()")
}

func mapStep(g *writer, s *stream) string {
	switch {
	case s.is(record):
		field := pick(g, s.fields...)
		s.merges()
		s.maps(field.shape)
		return ".select('" + field.name + "')"
	case s.is(entry) && g.chance(2):
		s.maps(*s.key)
		return ".select(Column.keys)"
	case s.is(entry):
		s.maps(*s.member)
		return ".select(Column.values)"
	case !s.is(dictionary):
		return ""
	}
	switch lot := g.random.IntN(6); {
	case lot == 0:
		s.maps(shape{kind: long})
		return ".count(Scope.local)"
	case lot == 1:
		s.maps(listOf(*s.member, false))
		return ".select(Column.values)"
	case lot == 2 && s.key.isScalar():
		s.maps(s.shape)
		return ".order(Scope.local).by(Column.keys" + pick(g, "", ",Order.desc") + ").limit(Scope.local,2)"
	}
	pair := s.shape
	pair.kind = entry
	s.spreads(pair)
	return ".unfold()"
}
