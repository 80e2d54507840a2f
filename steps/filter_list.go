package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("all", definition{build: quantifier{seek: false, found: false}.build, traits: plans.Filters})
	define("any", definition{build: quantifier{seek: true, found: true}.build, traits: plans.Filters})
	define("none", definition{build: quantifier{seek: true, found: false}.build, traits: plans.Filters, assemble: assembleNone})
}

// assembleNone reads none() with no predicate as drivers before 3.8 mean it.
func assembleNone(chain *plans.Chain, s *plans.Step) error {
	if len(s.Args) == 0 {
		s.Name = "discard"
	}
	chain.Steps = append(chain.Steps, s)
	return nil
}

// quantifier looks for a member that gets the answer seek from the predicate.
// The collection passes if whether there is one is found.
type quantifier struct{ seek, found bool }

func (q quantifier) build(c *compiler, s *plans.Step, next stage) (stage, error) {
	p, ok := argOr(s.Args, 0, nil).(*traversal.P)
	if !ok {
		return nil, fault.New(fault.Argument, "Input predicate to %s step can't be null.", s.Name)
	}
	test, err := traversalop.Compile(c.run.ctx, p)
	return filter(next, func(t *traverser) (bool, error) {
		members, ok := distinctEnough(t.get())
		for _, member := range members {
			if test(member) == q.seek {
				return q.found, nil
			}
		}
		return ok && !q.found, nil
	}), err
}

// distinctEnough returns an iterable's members, without expanding any bulk.
func distinctEnough(v any) ([]any, bool) {
	if bulked, ok := v.(*value.BulkSet); ok {
		return bulked.Distinct(), true
	}
	return value.Items(v)
}
