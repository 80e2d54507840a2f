package steps

import (
	"math"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// What a collected value is charged, beside itself: in a set, and in a list.
const (
	collectedSize = 80
	listedSize    = 16
)

func init() {
	by := []string{"by"}
	define("aggregate", definition{build: buildAggregate, traits: plans.Filters | plans.Affects, traitsOf: unlessLocal(plans.Blocks), mods: by})
	define("store", definition{build: buildAggregate, traits: plans.Filters | plans.Affects, mods: by})
	define("cap", definition{build: buildCap, traits: plans.Blocks | plans.Reduces})
}

// effectBarrier acts on each traverser, and holds all back until the last has
// come, so that the steps after it see the whole side effect.
type effectBarrier struct {
	next stage
	held *traverserSet
	act  func(t *traverser) error
	// conclude, if set, runs before the held traversers are released.
	conclude func() error
}

func (c *compiler) effectBarrier(next stage, act func(t *traverser) error) *effectBarrier {
	return &effectBarrier{next: next, held: c.traverserSet(), act: act}
}

func (b *effectBarrier) push(t *traverser) error {
	if err := b.act(t); err != nil {
		return err
	}
	return b.held.add(t)
}

func (b *effectBarrier) flush() error {
	if b.conclude != nil && b.held.len() > 0 {
		if err := b.conclude(); err != nil {
			return err
		}
	}
	return b.held.drain(b.next.push)
}

// aggregator collects values, and then adds them to a side effect all at once,
// so that the steps before it do not see those of their own batch.
type aggregator struct {
	run     *run
	effect  *sideEffect
	by      *by
	batch   value.BulkSet
	account account
}

func buildAggregate(c *compiler, s *plans.Step, next stage) (stage, error) {
	local, args := scoped(s.Args)
	key, _ := args[0].(string)
	by, err := c.onlyBy(s, "Aggregate")
	a := &aggregator{run: c.run, effect: c.declareEffect(key, value.NewBulkSet()), by: by, account: c.account()}
	if !local && s.Name != "store" {
		barrier := c.effectBarrier(next, a.collect)
		barrier.conclude = a.deliver
		return barrier, err
	}
	return filter(next, func(t *traverser) (bool, error) {
		if err := a.collect(t); err != nil {
			return false, err
		}
		return true, a.deliver()
	}), err
}

func (a *aggregator) collect(t *traverser) error {
	it, err := a.by.of(t)
	if it == nil {
		return err
	}
	distinct := a.batch.Len()
	if a.batch.Add(it.get(), t.bulk); a.batch.Len() == distinct {
		return nil
	}
	return a.account.charge(collectedSize + it.size())
}

func (a *aggregator) deliver() error {
	batch, e := a.batch, a.effect
	a.batch = value.BulkSet{}
	a.account.release()
	switch {
	case e.reducer == traversal.OpAssign:
		e.account.release()
		fallthrough
	case e.value == nil && (e.reducer == nil || e.reducer == traversal.OpAddAll):
		e.value, e.shared = value.NewBulkSet(), false
		fallthrough
	case e.reducer == nil || e.reducer == traversal.OpAddAll:
		for v, n := range batch.All() {
			if err := e.addCopies(v, n); err != nil {
				return err
			}
		}
		return nil
	}
	return a.reduce(&batch)
}

func (a *aggregator) reduce(batch *value.BulkSet) error {
	e := a.effect
	reducer, err := binaryFunc(e.reducer, "withSideEffect")
	e.shared = true // a closure may keep what it returns
	for v, n := range batch.All() {
		for ; n > 0 && err == nil; n-- {
			if err = a.run.tick(); err == nil {
				e.value, err = reducer(e.value, v)
			}
		}
	}
	return err
}

// addCopies adds a value n times to a side effect that is a collection.
func (e *sideEffect) addCopies(v any, n int64) error {
	isNew := true
	switch collection := e.own().(type) {
	case *value.BulkSet:
		distinct := collection.Len()
		collection.Add(v, n)
		isNew = collection.Len() > distinct
	case *value.Set:
		isNew = collection.Add(v)
	case []any:
		if n > math.MaxInt32 {
			return fault.New(fault.LimitMemory, "the list '%s' cannot take %d more members; leave the side effect undeclared", e.key, n)
		}
		if err := e.account.charge(n * listedSize); err != nil {
			return err
		}
		for range n {
			collection = append(collection, v)
		}
		e.value = collection
	default:
		return fault.New(fault.Evaluation, "Objects must be both of Map or Collection: aggregate('%s') cannot add to a %s; "+
			"give withSideEffect() a collection, or an operator", e.key, value.TypeName(e.value))
	}
	if !isNew {
		return nil
	}
	return e.account.charge(collectedSize + valueop.Size(v))
}

// capper swallows its input, and then sends on side effects.
type capper struct {
	effects []*sideEffect
	out     *output
}

func buildCap(c *compiler, s *plans.Step, next stage) (stage, error) {
	capped := &capper{out: c.output(next)}
	for _, key := range stringsOf(s.Args) {
		capped.effects = append(capped.effects, c.run.effect(key))
	}
	return capped, nil
}

func (*capper) push(*traverser) error { return nil }

func (c *capper) flush() error {
	result, err := c.result()
	if err == nil {
		err = c.out.fresh()
	}
	if err != nil {
		return err
	}
	return c.out.value(result)
}

func (c *capper) result() (any, error) {
	if len(c.effects) == 1 {
		return c.effects[0].read()
	}
	all := value.NewMap()
	for _, e := range c.effects {
		if e.exists {
			v, err := e.read()
			if err != nil {
				return nil, err
			}
			all.Set(e.key, v)
		}
	}
	return all, nil
}
