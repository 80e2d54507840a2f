package steps

import "github.com/trellis/trellis/internal/plans"

func init() {
	define(plans.StartStep, definition{build: buildIdentity, traits: plans.Filters})
	define("identity", definition{build: buildIdentity, traits: plans.Filters})
	define("constant", definition{build: buildConstant})
}

func buildIdentity(_ *compiler, _ *plans.Step, next stage) (stage, error) {
	return stageFunc(next.push), nil
}

func buildConstant(c *compiler, s *plans.Step, next stage) (stage, error) {
	constant := s.Args[0]
	return c.mapper(next, func(*traverser) (any, bool, error) { return constant, true, nil }), nil
}
