package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/steps/internal/formula"
)

func init() {
	define("math", definition{build: buildMath, mods: []string{"by"}, traits: plans.ReadsLabels})
}

func buildMath(c *compiler, s *plans.Step, next stage) (stage, error) {
	text, _ := s.Args[0].(string)
	f, err := formula.Parse(text)
	if err != nil {
		return nil, err
	}
	ring, err := c.byRing(s)
	names := make([]*variable, len(f.Variables))
	for i, name := range f.Variables {
		names[i] = c.variable(name)
	}
	numbers := make([]float64, len(names))
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		for i, name := range names {
			operand, err := mathOperand(t, name, ring, i)
			if operand == nil {
				return nil, false, err
			}
			var ok bool
			if numbers[i], ok = value.ToFloat64(operand.get()); !ok {
				return nil, false, fault.New(fault.Evaluation,
					"The variable %s for math() step must resolve to a Number - it is instead of type %s with value %s",
					name.name, valueop.JavaClass(operand.get()), value.String(operand.get()))
			}
		}
		return produced(f.Evaluate(numbers))
	}), err
}

// mathOperand projects a variable. One that names nothing is null.
func mathOperand(t *traverser, name *variable, ring *byRing, turn int) (*item, error) {
	if name.name == "_" {
		return ring.of(turn, t)
	}
	found, err := name.find(t)
	if err != nil {
		return nil, err
	}
	if found == nil {
		found = &item{form: holdsValue}
	}
	return ring.ofObject(turn, found)
}
