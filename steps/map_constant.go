package steps

func init() {
	define(StartStep, definition{build: buildIdentity, traits: Filters})
	define("identity", definition{build: buildIdentity, traits: Filters})
	define("constant", definition{build: buildConstant})
}

func buildIdentity(_ *compiler, _ *Step, next stage) (stage, error) {
	return stageFunc(next.push), nil
}

func buildConstant(c *compiler, s *Step, next stage) (stage, error) {
	constant := s.Args[0]
	return c.mapper(next, func(*traverser) (any, bool, error) { return constant, true, nil }), nil
}
