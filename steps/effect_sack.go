package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

func init() {
	define("sack", definition{build: buildSack, mods: []string{"by"}})
}

func buildSack(c *compiler, s *plans.Step, next stage) (stage, error) {
	if len(s.Args) == 0 {
		if s.Mod("by") != nil {
			return nil, fault.New(fault.Argument, "by() can follow sack() only if that has an operator")
		}
		return c.mapper(next, func(t *traverser) (any, bool, error) { return t.sack, true, nil }), nil
	}
	update, err := binaryFunc(s.Args[0], s.Name)
	if err != nil {
		return nil, err
	}
	by, err := c.onlyBy(s, "Sack")
	var updated traverser
	account := c.account()
	return stageFunc(func(t *traverser) error {
		operand, err := by.of(t)
		if operand == nil {
			return err
		}
		updated = *t
		if updated.sack, err = update(t.sack, operand.get()); err != nil {
			return err
		}
		// A sack that is a collection can double with each turn of a repeat.
		if !valueop.IsNumber(updated.sack) {
			defer account.release()
			if err := account.charge(valueop.Size(updated.sack)); err != nil {
				return err
			}
		}
		return next.push(&updated)
	}), err
}

// sackNormalizer is barrier(normSack).
type sackNormalizer struct {
	next stage
	held *traverserSet
}

func buildNormSack(c *compiler, _ *plans.Step, next stage) (stage, error) {
	return &sackNormalizer{next: next, held: c.traverserSet()}, nil
}

func (n *sackNormalizer) push(t *traverser) error {
	if !valueop.IsNumber(t.sack) {
		return fault.New(fault.Evaluation, "barrier(normSack) needs sacks that are numbers, but met %s", value.TypeName(t.sack))
	}
	return n.held.add(t)
}

func (n *sackNormalizer) flush() error {
	var total any = 0.0
	err := n.held.each(func(t *traverser) (err error) {
		if t.sack, err = valueop.Mul(t.sack, t.bulk); err == nil {
			total, err = valueop.Add(total, t.sack)
		}
		return err
	})
	if err != nil {
		return err
	}
	return n.held.drain(func(t *traverser) (err error) {
		if t.sack, err = valueop.Div(t.sack, total); err != nil {
			return err
		}
		return n.next.push(t)
	})
}
