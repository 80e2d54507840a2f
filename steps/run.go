package steps

import (
	"context"

	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
)

// ticksPerCheck is how many traversers may pass between looks at the clock.
const ticksPerCheck = 1024

// run is the state that the stages of one execution share.
type run struct {
	ctx  context.Context
	env  plans.Env
	plan *plans.Plan
	// services are the embedding program's own.
	services []*Service

	ticks      uint32
	keepsPaths bool
	// loop is the turn of the repeat whose body is being flushed, if any, for
	// the traversers that reducers make there.
	loop *loop

	// computed is env.Graph if the plan has an algorithm, and else nil.
	computed *computedGraph

	sacks
	sideEffects
}

// Run executes a plan, and calls yield for each result. Elements among the
// results are attached to the transaction. An error from yield ends the run.
// It is not API.
func Run(ctx context.Context, plan *plans.Plan, env plans.Env, services []*Service, yield func(result any, bulk int64) error) error {
	if len(plan.Root.Steps) == 0 {
		return nil
	}
	if first := plan.Root.Steps[0]; !first.Is(plans.Starts) {
		return fault.New(fault.Argument, "%s() cannot begin a traversal; begin with V(), E(), addV() or inject()", first.Name)
	}
	charged, err := chargeLength(&env, plan)
	if err != nil {
		return err
	}
	defer env.Budget.Release(charged)
	r := &run{ctx: ctx, env: env, services: services, plan: plan, keepsPaths: plan.WithPath || plan.Root.Has(plans.ReadsPath)}
	r.setUpAlgorithms()
	if err := r.setUpSacks(); err != nil {
		return err
	}
	if err := r.setUpSideEffects(); err != nil {
		return err
	}
	c := &compiler{run: r}
	p, err := c.compile(plan.Root, stageFunc(func(t *traverser) error {
		if err := r.check(); err != nil {
			return err
		}
		return yield(t.get(), t.bulk)
	}))
	if err != nil {
		return err
	}
	start := traverser{bulk: 1}
	if start.sack, err = r.startingSack(); err != nil {
		return err
	}
	if err = p.runOne(&start); err == nil && plan.KeepSideEffect != nil {
		err = r.handOverSideEffects()
	}
	// A failed read gives zero values, and a stopped predicate any answer. Either
	// may be what a step then tripped on.
	if cause := r.check(); cause != nil {
		return cause
	}
	return err
}

// tick is called for each turn of a loop, so that the run can be stopped.
func (r *run) tick() error {
	r.ticks++
	if r.ticks%ticksPerCheck != 0 {
		return nil
	}
	return r.check()
}

func (r *run) check() error {
	if err := fault.Ended(r.ctx); err != nil {
		return err
	}
	return r.env.Graph.Err()
}

// account is one stage's share of the request's memory.
type account struct {
	budget *budget.Budget
	held   int64
}

func (c *compiler) account() account { return account{budget: c.run.env.Budget} }

func (a *account) charge(bytes int64) error {
	err := a.budget.Charge(bytes)
	if err == nil {
		a.held += bytes
	}
	return err
}

// keep charges for a buffered copy of a traverser.
func (a *account) keep(t *traverser) error { return a.charge(traverserSize + t.size()) }

func (a *account) release() {
	a.budget.Release(a.held)
	a.held = 0
}
