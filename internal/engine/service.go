package engine

import (
	"context"
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/steps"
	"github.com/trellis/trellis/traversal"
)

// checkServices refuses those of an embedding program's services that cannot be called.
func checkServices(services []*steps.Service) error {
	taken := plans.BuiltinServices()
	for _, s := range services {
		switch {
		case s == nil || s.Name == "" || s.Call == nil:
			return fault.New(fault.Argument, "a service needs a Name and a Call function")
		case !s.Starts && !s.Follows:
			return fault.New(fault.Argument, "the service %s can never be called; set Starts, Follows or both", s.Name)
		case slices.Contains(taken, s.Name):
			return fault.New(fault.Argument, "there is a service named %s already", s.Name)
		}
		taken = append(taken, s.Name)
	}
	return nil
}

// serviceRunner runs a service's traversals inside the one that called it.
type serviceRunner struct {
	source   Source
	mayWrite bool
}

func (s Source) forService(mayWrite bool) *traversal.Source {
	return traversal.NewSource(serviceRunner{s, mayWrite})
}

func (r serviceRunner) Run(ctx context.Context, code *traversal.Bytecode, yield func(any, int64) error) error {
	plan, err := r.source.Tx.session.host.Assemble(code)
	if err != nil {
		return err
	}
	if !r.mayWrite {
		if plan.OnlyLookUp(fault.Denied); plan.Root.Has(plans.Writes) {
			return fault.New(fault.Denied, "a service may write only if it was registered with Writes")
		}
	}
	return r.source.RunPlan(ctx, plan, func(result any, bulk int64) error { return yield(valueop.Detach(result, true), bulk) })
}
