package steps

import (
	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
)

// Steps that only strategies write.
const (
	// ReferenceStep cuts the elements in each result down to their ids and labels.
	ReferenceStep = "~reference"
	// NewIDStep gives the text of a random UUID.
	NewIDStep = "~newId"
)

func init() {
	define(ReferenceStep, definition{build: func(c *compiler, _ *Step, next stage) (stage, error) {
		return c.converter(next, func(v any) (any, error) { return value.Detach(v, false), nil }), nil
	}})
	define(NewIDStep, definition{traits: Random, build: func(c *compiler, _ *Step, next stage) (stage, error) {
		return c.converter(next, func(any) (any, error) { return uuid.NewString(), nil }), nil
	}})
}
