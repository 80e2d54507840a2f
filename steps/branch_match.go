package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

func init() {
	for _, name := range []string{"match", matchAllStep, matchAnyStep} {
		define(name, definition{build: buildMatch, traits: plans.ReadsLabels})
	}
	define(patternStep, definition{traits: plans.ReadsLabels})
}

// matcher solves match() by backtracking. A binding is a label on the path, so
// there is nothing to undo. A pattern runs once at most on the way to a
// solution, so no stage is re-entered.
type matcher struct {
	patterns []*pattern
	either   bool
	left     int // patterns that have not run on the way here
	// starts and labels are the labels that patterns start from, and all of
	// theirs. origin is for a traverser that has none of starts.
	starts, labels, origin []string
	keys                   []any // labels, boxed

	out      outlet
	solution *output
	t        traverser
}

type pattern struct {
	*patternShape
	matcher  *matcher
	needs    []string
	binds    []string
	pipeline *pipeline
	moved    *output
	running  bool
	t        traverser
}

func buildMatch(c *compiler, s *plans.Step, next stage) (stage, error) {
	shapes, err := shapesOf(s)
	if err != nil {
		return nil, err
	}
	starts, ends := labelsOf(shapes)
	m := &matcher{either: s.Name == matchAnyStep, left: len(shapes), starts: starts, out: outlet{next: next}}
	m.labels = slices.Sorted(slices.Values(withLabels(starts, ends)))
	for _, label := range m.labels {
		m.keys = append(m.keys, label)
	}
	if s.Name == "match" {
		m.origin = originOf(shapes)
	}
	m.solution = c.output(&m.out)
	for _, shape := range shapes {
		p := &pattern{patternShape: shape, matcher: m, needs: shape.needs(ends)}
		if shape.end != nil {
			p.binds = []string{*shape.end}
		}
		if p.pipeline, err = c.compile(shape.body, stageFunc(p.arrive)); err != nil {
			return nil, err
		}
		p.moved = c.output(stageFunc(p.pipeline.runOne))
		m.patterns = append(m.patterns, p)
	}
	return m, nil
}

func (m *matcher) push(t *traverser) error {
	m.t, m.out.enough = *t, false
	if !slices.ContainsFunc(m.starts, func(label string) bool { return t.labelled(label) != nil }) {
		m.t.labels = withLabels(t.labels, m.origin)
	}
	if !m.either {
		return m.solve(&m.t)
	}
	for _, p := range m.patterns {
		if err := p.run(&m.t); err != nil {
			return err
		}
	}
	return nil
}

func (m *matcher) solve(t *traverser) error {
	if m.left == 0 || m.either {
		return m.sendSolution(t)
	}
	var best *pattern
	for _, p := range m.patterns {
		if !p.running && p.isReady(t) && (best == nil || p.cost(t) < best.cost(t)) {
			best = p
		}
	}
	if best == nil {
		return m.unsolvable(t)
	}
	return best.run(t)
}

func (m *matcher) unsolvable(t *traverser) error {
	var unbound []string
	for _, p := range m.patterns {
		unbound = withLabels(unbound, p.needs)
	}
	unbound = slices.DeleteFunc(slices.Clone(unbound), func(label string) bool { return t.labelled(label) != nil })
	return fault.New(fault.Evaluation, "The provided match pattern is unsolvable: no pattern that can run leads to %v", unbound)
}

func (m *matcher) sendSolution(t *traverser) error {
	bindings := valueop.NewMapSized(len(m.labels))
	for i, label := range m.labels {
		if bound := t.labelled(label); bound != nil {
			bindings.Set(m.keys[i], bound.get())
		}
	}
	m.solution.from(t)
	return m.solution.value(bindings)
}

func (p *pattern) isReady(t *traverser) bool {
	return !slices.ContainsFunc(p.needs, func(label string) bool { return t.labelled(label) == nil })
}

// cost puts patterns that can only rule solutions out before those that
// multiply them. Among equals the first as written wins.
func (p *pattern) cost(t *traverser) int {
	switch {
	case p.tests:
		return 0
	case p.end == nil && p.nested == nil:
		return 1
	case p.end != nil && t.labelled(*p.end) != nil:
		return 2
	}
	return 3
}

func (p *pattern) run(t *traverser) error {
	m := p.matcher
	var origin *item
	if p.start != nil {
		if origin = t.labelled(*p.start); origin == nil && !p.tests {
			return m.unsolvable(t)
		}
	}
	p.running = true
	m.left--
	var err error
	if origin == nil {
		err = p.pipeline.runOne(t)
	} else {
		p.moved.from(t)
		err = p.moved.item(origin)
	}
	p.running = false
	m.left++
	return m.out.outcome(err)
}

// arrive is the end of the pattern's traversal.
func (p *pattern) arrive(t *traverser) error {
	if p.matcher.out.enough {
		return errEnough
	}
	if p.end == nil {
		return p.matcher.solve(t)
	}
	if bound := t.labelled(*p.end); bound != nil && !t.same(bound) {
		return nil
	}
	p.t = *t
	p.t.labels = withLabels(t.labels, p.binds)
	return p.matcher.solve(&p.t)
}
