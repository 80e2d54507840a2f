package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/plans"
)

// settleChain gives their meaning to the calls of a finished chain that depend on
// their context: infix and() and or(), and the labels in where() and match().
// Its children are settled already.
func settleChain(c *plans.Chain, in nesting) error {
	for _, step := range c.Steps {
		var err error
		switch step.Name {
		case "where":
			if child, ok := argOr(step.Args, 0, nil).(*plans.Chain); ok {
				err = bindVariables(child)
			}
		case "match":
			err = settleMatch(step)
		case "union", "choose", "branch", "repeat":
			step.Gathers = hasArmWith(step, plans.Blocks|plans.Remembers)
		}
		if err != nil {
			return err
		}
	}
	if !in.noInfix {
		joinInfix(c, in.depth == 0)
	}
	return nil
}

// gathersInput reports whether a step takes all its input before it runs its
// arms or its body. That decides the order of the results, so it follows from
// the traversal as it was written, whatever barriers strategies add or remove.
func gathersInput(s *plans.Step) bool {
	return s.Gathers || hasArmWith(s, plans.Reduces|plans.Remembers)
}

func hasArmWith(s *plans.Step, traits plans.Trait) bool {
	arms := s.Args
	if s.Name == "choose" || s.Name == "branch" {
		arms = slices.Clone(arms[min(1, len(arms)):])
		for _, option := range s.ModsNamed("option") {
			arms = append(arms, argOr(option.Args, len(option.Args)-1, nil))
		}
	}
	return slices.ContainsFunc(arms, func(arm any) bool {
		chain, ok := arm.(*plans.Chain)
		return ok && chain.Has(traits)
	})
}

// joinInfix turns a.or().b.and().c into or(a, and(b, c)). The operands reach as
// far as they can: to the chain's end, and back to where traversers are made.
func joinInfix(c *plans.Chain, root bool) {
	if !slices.ContainsFunc(c.Steps, func(s *plans.Step) bool { return isInfix(s, "or") || isInfix(s, "and") }) {
		return
	}
	var joined []*plans.Step
	from := 0
	for i, step := range c.Steps {
		if step.Name == "inject" || i == 0 && root && step.Is(plans.Starts) {
			joined = append(append(joined, joinOperands(c.Steps[from:i], "or")...), step)
			from = i + 1
		}
	}
	c.Steps = append(joined, joinOperands(c.Steps[from:], "or")...)
}

func isInfix(s *plans.Step, name string) bool { return s.Name == name && len(s.Args) == 0 }

func joinOperands(steps []*plans.Step, name string) []*plans.Step {
	operands := [][]*plans.Step{nil}
	for _, step := range steps {
		switch {
		case !isInfix(step, name):
			operands[len(operands)-1] = append(operands[len(operands)-1], step)
		case len(step.Labels) > 0:
			operands = append(operands, []*plans.Step{{Name: plans.StartStep, Labels: step.Labels}})
		default:
			operands = append(operands, nil)
		}
	}
	connective := &plans.Step{Name: name}
	for _, operand := range operands {
		if name == "or" {
			operand = joinOperands(operand, "and")
		}
		if len(operands) == 1 {
			return operand
		}
		connective.Args = append(connective.Args, &plans.Chain{Steps: operand})
	}
	return []*plans.Step{connective}
}
