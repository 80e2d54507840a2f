package steps

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
)

// Each step calls the next, so a traversal's length is the depth of its stack,
// and a stack that overflows ends the process.
const (
	// maxSteps bounds a traversal with its children.
	maxSteps = 200_000
	// stepBytes is what a step costs in stages and stack. Charging it also bounds
	// the traversals that run inside each other's closures.
	stepBytes = 2 << 10
	// freeSteps cost nothing, so that most runs do not touch their budget.
	freeSteps = 256
)

func checkLength(steps int) error {
	if steps > maxSteps {
		return fault.New(fault.LimitDepth, "a traversal may have %d steps, its children's included; "+
			"split it, or pass the data as a list and unfold() that", maxSteps)
	}
	return nil
}

// chargeLength returns the bytes that it has charged for running a plan.
func chargeLength(e *plans.Env, plan *plans.Plan) (int64, error) {
	steps := 0
	plan.Root.Any(func(*plans.Step) bool { steps++; return steps > maxSteps })
	if err := checkLength(steps); err != nil || steps <= freeSteps {
		return 0, err
	}
	bytes := int64(steps) * stepBytes
	return bytes, e.Budget.Charge(bytes)
}
