package steps

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/plans"
)

func init() {
	define("sideEffect", definition{build: buildSideEffect, traits: plans.Filters | plans.Affects, traitsOf: closureTraits})
	define("fail", definition{build: buildFail, traits: plans.Filters | plans.Affects})
}

func buildSideEffect(c *compiler, s *plans.Step, next stage) (stage, error) {
	switch effect := s.Args[0].(type) {
	case invoke.Closure:
		return c.closureStage(effect, func(t *traverser, _ any) error { return next.push(t) }), nil
	case *plans.Chain:
		child, err := c.localChild(effect, stageFunc(func(*traverser) error { return nil }))
		act := filter(next, func(t *traverser) (bool, error) { return true, child.run(t) })
		if effect.Has(plans.Writes) {
			return c.unbulked(act), err
		}
		return act, err
	}
	return nil, notATraversal(s.Name, s.Args[0])
}

func buildFail(_ *compiler, s *plans.Step, _ stage) (stage, error) {
	message := argOr(s.Args, 0, "fail() step triggered")
	return stageFunc(func(*traverser) error { return fault.New(fault.Fail, "%v", message) }), nil
}
