package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/plans"
)

// The steps that the assembler makes of a match(). Each of its arguments becomes
// a traversal of one patternStep, whose arguments are the label to start from, a
// traversal, and the label to bind or to agree with. Either label may be null.
// The and() and or() of patterns become steps like match itself.
const (
	patternStep  = "~pattern"
	matchAllStep = "~matchAll"
	matchAnyStep = "~matchAny"
)

func settleMatch(s *plans.Step) error {
	chains, err := childChains(s)
	if err != nil {
		return err
	}
	if len(chains) == 0 {
		return fault.New(fault.Argument, "match() takes at least one pattern, such as as('a').out().as('b')")
	}
	for _, chain := range chains {
		if err := settlePattern(chain); err != nil {
			return err
		}
	}
	return nil
}

func settlePattern(chain *plans.Chain) error {
	start := takeStartLabel(chain)
	end, err := takeEndLabel(chain, "match")
	if err == nil && start == nil {
		start, err = settleUnlabelled(chain)
	}
	body := &plans.Chain{Steps: chain.Steps}
	// A barrier works on what one start leads to, as in as('a').out().count().
	if slices.ContainsFunc(body.Steps, func(s *plans.Step) bool { return s.Is(plans.Blocks|plans.Remembers) && s.Name != "barrier" }) {
		body = &plans.Chain{Steps: []*plans.Step{{Name: "flatMap", Args: []any{body}}}}
	}
	chain.Steps = []*plans.Step{{Name: patternStep, Args: []any{start, body, end}}}
	return err
}

// settleUnlabelled takes a pattern that does not begin with as(), and returns
// the label that it starts from, if there is just one.
func settleUnlabelled(chain *plans.Chain) (any, error) {
	first := &plans.Step{}
	if len(chain.Steps) > 0 {
		first = chain.Steps[0]
	}
	switch first.Name {
	case "and":
		first.Name = matchAllStep
		return nil, settleMatch(first)
	case "or":
		first.Name = matchAnyStep
		return nil, settleMatch(first)
	case "not":
		negation := &plans.Chain{Steps: []*plans.Step{{Name: first.Name, Args: first.Args}}}
		first.Name, first.Args = "where", []any{negation}
		if err := bindVariables(negation); err != nil {
			return nil, err
		}
	}
	if start, p := wherePredicate(first); p != nil {
		return start, nil
	}
	if first.Name == "where" {
		starts, ends := namesLookedUp(&plans.Chain{Steps: []*plans.Step{first}})
		if len(starts) == 1 {
			return starts[0], nil
		} else if len(starts)+len(ends) > 0 {
			return nil, nil
		}
	}
	return nil, fault.New(fault.Argument,
		"All match()-traversals must have a single start label (i.e. variable), as in as('a').out().as('b')")
}

// namesLookedUp returns the names that the where() steps of a chain start from,
// and those that they compare with.
func namesLookedUp(chain *plans.Chain) (starts, ends []string) {
	chain.Any(func(s *plans.Step) bool {
		if s.Name == leadsStep {
			starts, ends = withLabels(starts, stringsOf(s.Args[:1])), withLabels(ends, stringsOf(s.Args[2:]))
		} else if start, p := wherePredicate(s); p != nil {
			starts = withLabels(starts, stringsOf([]any{start}))
			traversalop.MapOperands(p, func(name any) any {
				ends = withLabels(ends, stringsOf([]any{name}))
				return name
			})
		}
		return false
	})
	return starts, ends
}

// patternShape is what the solver needs to know of a pattern.
type patternShape struct {
	start, end *string
	body       *plans.Chain
	// nested holds the patterns of an and() or an or().
	nested []*patternShape
	either bool
	// tests says that the pattern begins with where(), and mentions holds every
	// name that a where() in it looks up.
	tests    bool
	mentions []string
}

func shapesOf(s *plans.Step) ([]*patternShape, error) {
	var shapes []*patternShape
	for child := range s.Children() {
		at := slices.IndexFunc(child.Steps, func(s *plans.Step) bool { return s.Name == patternStep })
		if at < 0 {
			return nil, fault.New(fault.Internal, "a pattern of match() has not been assembled")
		}
		shape, err := shapeOf(child.Steps[at])
		if err != nil {
			return nil, err
		}
		shapes = append(shapes, shape)
	}
	return shapes, nil
}

func shapeOf(pattern *plans.Step) (shape *patternShape, err error) {
	shape = &patternShape{}
	shape.body, _ = pattern.Args[1].(*plans.Chain)
	if start, ok := pattern.Args[0].(string); ok {
		shape.start = &start
	}
	if end, ok := pattern.Args[2].(string); ok {
		shape.end = &end
	}
	if len(shape.body.Steps) == 0 {
		return shape, nil
	}
	first := shape.body.Steps[0]
	if first.Name == matchAllStep || first.Name == matchAnyStep {
		shape.either = first.Name == matchAnyStep
		shape.nested, err = shapesOf(first)
		return shape, err
	}
	shape.tests = first.Name == "where"
	shape.mentions = withLabels(namesLookedUp(shape.body))
	return shape, nil
}

// labelsOf returns the labels that patterns start from and those that they bind,
// nested ones included.
func labelsOf(shapes []*patternShape) (starts, ends []string) {
	for _, shape := range shapes {
		if shape.start != nil && !shape.tests {
			starts = withLabels(starts, []string{*shape.start})
		}
		if shape.end != nil {
			ends = withLabels(ends, []string{*shape.end})
		}
		nestedStarts, nestedEnds := labelsOf(shape.nested)
		starts, ends = withLabels(starts, nestedStarts), withLabels(ends, nestedEnds)
	}
	return starts, ends
}

// needs returns the labels that must be bound before the pattern can run, given
// all that its match can bind.
func (p *patternShape) needs(bindable []string) []string {
	var needs []string
	if p.start != nil && (!p.tests || slices.Contains(bindable, *p.start)) {
		needs = append(needs, *p.start)
	}
	for _, name := range p.mentions {
		if slices.Contains(bindable, name) {
			needs = withLabels(needs, []string{name})
		}
	}
	for _, nested := range p.nested {
		needs = withLabels(needs, nested.needs(bindable))
	}
	if len(p.nested) == 0 || p.either {
		return needs
	}
	_, own := labelsOf(p.nested)
	origin := originOf(p.nested)
	return slices.DeleteFunc(slices.Clone(needs), func(label string) bool {
		return slices.Contains(own, label) && !slices.Contains(origin, label)
	})
}

// originOf returns the label, if any, that an incoming traverser is given: one
// that no pattern binds, or else the first from which all others can be reached.
func originOf(shapes []*patternShape) []string {
	starts, ends := labelsOf(shapes)
	for i, start := range starts {
		if !slices.Contains(ends, start) {
			return starts[i : i+1]
		}
	}
	for i, start := range starts {
		reached := []string{start}
		for count := 0; count < len(reached); {
			count = len(reached)
			reached = spreadLabels(shapes, reached)
		}
		if !slices.ContainsFunc(starts, func(label string) bool { return !slices.Contains(reached, label) }) {
			return starts[i : i+1]
		}
	}
	return starts[:min(1, len(starts))]
}

func spreadLabels(shapes []*patternShape, reached []string) []string {
	for _, shape := range shapes {
		if shape.start != nil && shape.end != nil && slices.Contains(reached, *shape.start) {
			reached = withLabels(reached, []string{*shape.end})
		}
		reached = spreadLabels(shape.nested, reached)
	}
	return reached
}

// PatternsFromOrigin returns the traversals of those patterns of a match() that
// start from the incoming traverser, if that has no labels.
func (s inspector) PatternsFromOrigin() []*plans.Chain {
	shapes, _ := shapesOf(s.Step)
	origin := originOf(shapes)
	var bodies []*plans.Chain
	for _, shape := range shapes {
		if shape.start != nil && slices.Contains(origin, *shape.start) {
			bodies = append(bodies, shape.body)
		}
	}
	return bodies
}
