package steps

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("barrier", definition{build: buildBarrier, traits: plans.Filters | plans.Blocks})
}

// barrier holds traversers back, and merges those that are equal.
type barrier struct {
	held *traverserSet
	send func(*traverser) error
	// capacity, if not 0, is how many it holds before it lets them go.
	capacity int64
	enough   bool
}

func (c *compiler) barrier(next stage, capacity int64) *barrier {
	return &barrier{held: c.traverserSet(), send: next.push, capacity: capacity}
}

func buildBarrier(c *compiler, s *plans.Step, next stage) (stage, error) {
	switch argOr(s.Args, 0, nil).(type) {
	case traversal.Barrier:
		return buildNormSack(c, s, next)
	case invoke.Closure:
		return nil, fault.New(fault.Unsupported, "barrier() takes a size or normSack; a closure is not supported")
	}
	capacity, err := wholeArgument(s.Name, s.Args, 0, 0)
	return c.barrier(next, max(capacity, 0)), err
}

func (b *barrier) push(t *traverser) error {
	if b.enough {
		return errEnough
	}
	if err := b.held.add(t); err != nil || int64(b.held.len()) != b.capacity {
		return err
	}
	err := b.held.drain(b.send)
	b.enough = isEnough(err)
	return err
}

func (b *barrier) flush() error {
	b.enough = false
	return b.held.drain(b.send)
}
