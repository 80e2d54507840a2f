package steps

import "slices"

// settle gives their meaning to the calls of a finished chain that depend on
// their context: infix and() and or(), and the labels in where() and match().
// Its children are settled already.
func (c *Chain) settle(in nesting) error {
	for _, step := range c.Steps {
		var err error
		switch step.Name {
		case "where":
			if child, ok := argOr(step.Args, 0, nil).(*Chain); ok {
				err = bindVariables(child)
			}
		case "match":
			err = settleMatch(step)
		case "union", "choose", "branch", "repeat":
			step.gathers = step.hasArmWith(Blocks | Remembers)
		}
		if err != nil {
			return err
		}
	}
	if !in.noInfix {
		c.joinInfix(in.depth == 0)
	}
	return nil
}

// gathersInput reports whether a step takes all its input before it runs its
// arms or its body. That decides the order of the results, so it follows from
// the traversal as it was written, whatever barriers strategies add or remove.
func (s *Step) gathersInput() bool { return s.gathers || s.hasArmWith(Reduces|Remembers) }

func (s *Step) hasArmWith(traits Trait) bool {
	arms := s.Args
	if s.Name == "choose" || s.Name == "branch" {
		arms = slices.Clone(arms[min(1, len(arms)):])
		for _, option := range s.ModsNamed("option") {
			arms = append(arms, argOr(option.Args, len(option.Args)-1, nil))
		}
	}
	return slices.ContainsFunc(arms, func(arm any) bool {
		chain, ok := arm.(*Chain)
		return ok && chain.Has(traits)
	})
}

// joinInfix turns a.or().b.and().c into or(a, and(b, c)). The operands reach as
// far as they can: to the chain's end, and back to where traversers are made.
func (c *Chain) joinInfix(root bool) {
	if !slices.ContainsFunc(c.Steps, func(s *Step) bool { return s.isInfix("or") || s.isInfix("and") }) {
		return
	}
	var joined []*Step
	from := 0
	for i, step := range c.Steps {
		if step.Name == "inject" || i == 0 && root && step.Is(Starts) {
			joined = append(append(joined, joinOperands(c.Steps[from:i], "or")...), step)
			from = i + 1
		}
	}
	c.Steps = append(joined, joinOperands(c.Steps[from:], "or")...)
}

func (s *Step) isInfix(name string) bool { return s.Name == name && len(s.Args) == 0 }

func joinOperands(steps []*Step, name string) []*Step {
	operands := [][]*Step{nil}
	for _, step := range steps {
		switch {
		case !step.isInfix(name):
			operands[len(operands)-1] = append(operands[len(operands)-1], step)
		case len(step.Labels) > 0:
			operands = append(operands, []*Step{{Name: StartStep, Labels: step.Labels}})
		default:
			operands = append(operands, nil)
		}
	}
	connective := &Step{Name: name}
	for _, operand := range operands {
		if name == "or" {
			operand = joinOperands(operand, "and")
		}
		if len(operands) == 1 {
			return operand
		}
		connective.Args = append(connective.Args, &Chain{Steps: operand})
	}
	return []*Step{connective}
}
