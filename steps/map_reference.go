package steps

import (
	"github.com/google/uuid"

	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

func init() {
	define(plans.ReferenceStep, definition{build: func(c *compiler, _ *plans.Step, next stage) (stage, error) {
		return c.converter(next, func(v any) (any, error) { return valueop.Detach(v, false), nil }), nil
	}})
	define(plans.NewIDStep, definition{traits: plans.Random, build: func(c *compiler, _ *plans.Step, next stage) (stage, error) {
		return c.converter(next, func(any) (any, error) { return uuid.NewString(), nil }), nil
	}})
}
