package generated

import (
	"fmt"
	"slices"
	"strings"
)

func init() {
	rules = append(rules,
		rule{5, barrier}, rule{5, dedup}, rule{6, order}, rule{5, window}, rule{2, count}, rule{4, statistic}, rule{3, fold},
		rule{2, groupCount}, rule{2, group}, rule{6, fillEffect}, rule{6, readEffect})
}

func barrier(g *writer, s *stream) string {
	s.merges()
	return pick(g, ".barrier()", ".barrier()", ".barrier(2)")
}

func dedup(g *writer, s *stream) string {
	if s.loose || !s.picks() {
		return ""
	}
	// In a loop, a value that has passed once is held back in later turns too.
	s.distinct = true
	return ".dedup()"
}

func order(g *writer, s *stream) string {
	if !s.isSortable() || s.single {
		return ""
	}
	steps := ".order()"
	if g.chance(2) {
		// Equal values must stay together, so the key may not read their past.
		if by, key := g.byObject(*s, s.shape); key.isSortable() {
			steps += ".by(" + by + pick(g, "", ",Order.desc") + ")"
		}
	}
	steps += ".by(" + pick(g, "Order.asc", "Order.desc") + ")"
	// Ties are between equal values, and show in nothing but their past.
	picked := *s
	if picked.picks() && (s.distinct || !g.chance(4)) {
		*s = picked
		s.sorted = true
		if g.chance(2) {
			steps += window(g, s)
		}
	}
	return steps
}

func window(g *writer, s *stream) string {
	if !s.sorted || !s.picks() {
		return ""
	}
	if g.chance(4) {
		s.single, s.distinct = true, true
		return pick(g, ".limit(1)", ".tail()")
	}
	if s.single {
		return ""
	}
	return pick(g, ".limit(2)", ".limit(5)", ".range(1,4)", ".skip(1)", ".tail(3)")
}

func count(g *writer, s *stream) string {
	if s.noReducers {
		return ""
	}
	steps := ".count()"
	if len(g.effects) == 0 && g.chance(4) {
		steps = pick(g, ".limit(3)", ".skip(2)", ".range(1,5)", ".tail(2)") + steps
	} else if len(s.labels) > 0 && !s.is(record) && g.chance(2) {
		if a, b := pick(g, s.labels...), pick(g, s.labels...); !a.shape.loose && !b.shape.loose {
			steps = fmt.Sprintf(".dedup('%s','%s')%s", a.name, b.name, steps)
		}
	}
	s.reduces(shape{kind: long})
	return steps
}

func statistic(g *writer, s *stream) string {
	switch {
	case s.noReducers || !s.isScalar():
		return ""
	case s.is(text) || g.chance(2):
		s.reduces(s.shape)
		return pick(g, ".min()", ".max()")
	case s.is(long):
		s.reduces(s.shape)
		return ".sum()"
	}
	s.reduces(shape{kind: inexact, loose: true})
	return pick(g, ".sum()", ".mean()")
}

func fold(_ *writer, s *stream) string {
	if s.noReducers {
		return ""
	}
	s.reduces(listOf(s.shape, s.sorted))
	return ".fold()"
}

func groupCount(g *writer, s *stream) string {
	by, key := g.by(*s)
	if s.noReducers || key.loose {
		return ""
	}
	s.reduces(dictionaryOf(key, shape{kind: long}))
	return ".groupCount().by(" + by + ")"
}

func group(g *writer, s *stream) string {
	modulators, groups := g.grouping(*s)
	if s.noReducers || modulators == "" {
		return ""
	}
	s.reduces(groups)
	return g.groupOf(modulators)
}

func (g *writer) grouping(s stream) (string, shape) {
	by, key := g.by(s)
	if key.loose {
		return "", key
	}
	members := each(s)
	members.spreads(members.shape)
	steps := g.steps(&members, g.random.IntN(2), []rule{{2, move}, {1, values}, {1, has}, {1, token}})
	if g.chance(4) {
		steps += g.try(&members, pick(g, dedup, order))
	}
	reducer := g.try(&members, pick(g, fold, statistic))
	if reducer == "" {
		members.reduces(shape{kind: long})
		reducer = ".count()"
	}
	return ".by(" + by + ").by(__" + steps + reducer + ")", dictionaryOf(key, members.shape)
}

func fillEffect(g *writer, s *stream) string {
	by, member := g.by(*s)
	if s.partial || member.loose {
		return ""
	}
	effect := named{g.name("x"), listOf(member, false)}
	steps := fmt.Sprintf(".aggregate('%s').by(%s)", effect.name, by)
	complete := s.depth == 0
	switch g.random.IntN(6) {
	case 0:
		steps, complete = ".local(__"+steps+")", false
	case 1:
		steps, complete = ".local(__.sideEffect(__"+steps+"))", false
	case 2:
		// TinkerPop fails here if the key is not productive.
		if !strings.HasPrefix(by, "T.") {
			by, member = "", s.shape
		}
		if member.loose {
			return ""
		}
		effect.shape, complete = dictionaryOf(member, shape{kind: long}), false
		steps = fmt.Sprintf(".groupCount('%s').by(%s)", effect.name, by)
	case 3:
		// In TinkerPop a dedup() or an order() here changes the bulk of the traverser.
		var modulators string
		modulators, effect.shape = g.grouping(*s)
		if modulators == "" || strings.Contains(modulators, "dedup") || strings.Contains(modulators, "order") {
			return ""
		}
		steps, complete = fmt.Sprintf(".group('%s')%s", effect.name, modulators), false
	}
	g.effects = append(slices.Clip(g.effects), effect)
	if complete {
		g.complete = append(slices.Clip(g.complete), effect)
	}
	// A limit that no new barrier precedes could leave the side effect unfinished.
	s.sorted, s.single = false, false
	return steps
}

func readEffect(g *writer, s *stream) string {
	if len(g.complete) == 0 {
		return ""
	}
	effect := pick(g, g.complete...)
	s.merges()
	if s.isSortable() && s.kind == effect.shape.member.kind {
		return fmt.Sprintf(".where(P.%s('%s'))", pick(g, "within", "without"), effect.name)
	}
	if s.moves -= 3; s.moves < 0 {
		return ""
	}
	s.spreads(*effect.shape.member)
	s.trail = unknownTrail
	return ".select('" + effect.name + "').unfold()"
}

func capEffects(g *writer, s *stream) string {
	first, last := g.effects[0], g.effects[len(g.effects)-1]
	if first.name == last.name {
		s.reduces(first.shape)
		return ".cap('" + first.name + "')"
	}
	s.reduces(recordOf([]named{first, last}))
	return ".cap('" + first.name + "','" + last.name + "')"
}
