package steps

import (
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/plans"
)

func init() {
	define("filter", definition{build: buildFilter, traits: plans.Filters, traitsOf: closureTraits})
	define("and", definition{build: buildAnd, traits: plans.Filters})
	define("or", definition{build: buildOr, traits: plans.Filters})
	define("not", definition{build: buildNot, traits: plans.Filters})
}

func buildFilter(c *compiler, s *plans.Step, next stage) (stage, error) {
	f, ok := s.Args[0].(invoke.Closure)
	if !ok {
		return buildAnd(c, s, next)
	}
	return c.closureStage(f, func(t *traverser, result any) error {
		if !isTruthy(result) {
			return nil
		}
		return next.push(t)
	}), nil
}

func buildAnd(c *compiler, s *plans.Step, next stage) (stage, error) {
	return c.connective(s, next, false, false)
}

func buildOr(c *compiler, s *plans.Step, next stage) (stage, error) {
	return c.connective(s, next, true, true)
}

func buildNot(c *compiler, s *plans.Step, next stage) (stage, error) {
	return c.connective(s, next, true, false)
}

// connective asks the step's conditions in turn. The first to give the decisive
// answer settles the matter with the verdict; if none does, it is the opposite.
func (c *compiler) connective(s *plans.Step, next stage, decisive, verdict bool) (stage, error) {
	conditions := make([]func(*traverser) (bool, error), len(s.Args))
	for i, arg := range s.Args {
		var err error
		if conditions[i], err = c.condition(arg, s.Name); err != nil {
			return nil, err
		}
	}
	return filter(next, func(t *traverser) (bool, error) {
		for _, holds := range conditions {
			if answer, err := holds(t); answer == decisive || err != nil {
				return verdict, err
			}
		}
		return !verdict, nil
	}), nil
}
