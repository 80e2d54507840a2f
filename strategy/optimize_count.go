package strategy

import (
	"math"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/steps"
	"github.com/trellis/trellis/traversal"
)

// countWithoutReading lets V(), E() or a move that is followed by count() answer
// from the stored counts or from a degree. The count stays and adds them up, so
// this holds in any child traversal.
//
// It must not fire if anything but a limit lies between the two.
func countWithoutReading(plan *plans.Plan, _ *plans.Env) error {
	return eachChain(plan, func(chain *plans.Chain, _ *plans.Step) {
		for i, s := range chain.Steps {
			if !isScan(s) && !movesToEdges(s) && !movesToNeighbours(s) {
				continue
			}
			next := stepAt(chain, i+1)
			if _, ok := steps.Inspect(next).Limit(); ok {
				next = stepAt(chain, i+2)
			}
			if isCount(next) {
				s.EditAccess().Counted = true
			}
		}
	})
}

// stopCounting puts a limit before a count().is(p) that is only a test, at the
// first number beyond which p's answer no longer changes. So count().is(0) looks
// for one traverser.
//
// It must not fire if the count itself can be seen, or if the steps before it act.
func stopCounting(plan *plans.Plan, _ *plans.Env) error {
	return eachChain(plan, func(chain *plans.Chain, parent *plans.Step) {
		last := len(chain.Steps) - 1
		count, is := stepAt(chain, last-1), stepAt(chain, last)
		if is.Name != "is" || !isCount(count) || last < 2 || !onlyTested(chain, parent) || chain.Any(acts) {
			return
		}
		if largest, ok := largestOperand(is.Args[0]); ok && largest < math.MaxInt32 {
			limit := &plans.Step{Name: "limit", Args: []any{int64(largest) + 1}}
			chain.Steps = slices.Insert(chain.Steps, last-1, limit)
		}
	})
}

// largestOperand reports false unless its argument only compares with numbers.
func largestOperand(arg any) (float64, bool) {
	p, ok := arg.(*traversal.P)
	if !ok {
		operand, ok := value.ToFloat64(arg)
		return max(operand, 0), ok
	}
	switch p.Name {
	case "eq", "neq", "lt", "lte", "gt", "gte", "between", "inside", "outside", "within", "without", "and", "or", "not":
	default:
		return 0, false
	}
	var largest float64
	for _, arg := range p.Args {
		operand, ok := largestOperand(arg)
		if !ok {
			return 0, false
		}
		largest = max(largest, operand)
	}
	return largest, true
}
