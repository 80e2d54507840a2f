package engine

import (
	"context"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/steps"
	"github.com/trellis/trellis/strategy"
	"github.com/trellis/trellis/traversal"
)

// Source is where traversals start: a transaction's data graph, or its schema graph.
type Source struct {
	Tx       *Tx
	OnSchema bool
}

// Assemble checks bytecode and returns its plan, which can be run once.
func (h *Host) Assemble(code *traversal.Bytecode) (*plans.Plan, error) {
	plan := &plans.Plan{}
	if err := steps.Assemble(plan, code, h.services); err != nil {
		return nil, err
	}
	return plan, nil
}

// Run runs a traversal. Elements among its results are attached to the
// transaction. Yield may run other traversals. If it returns an error the
// traversal stops there, and keeps what it has written.
func (s Source) Run(ctx context.Context, code *traversal.Bytecode, yield func(result any, bulk int64) error) error {
	return s.RunKeeping(ctx, code, yield, nil)
}

// RunKeeping is Run that gives keep each side effect of a traversal that runs to
// its end.
func (s Source) RunKeeping(
	ctx context.Context, code *traversal.Bytecode, yield func(result any, bulk int64) error, keep func(key string, v any) error,
) error {
	plan, err := s.Tx.session.host.Assemble(code)
	if err != nil {
		return err
	}
	plan.KeepSideEffect = keep
	return s.RunPlan(ctx, plan, yield)
}

// RunPlan is Run for a traversal that has been assembled.
func (s Source) RunPlan(ctx context.Context, plan *plans.Plan, yield func(result any, bulk int64) error) error {
	if s.Tx.session.Caller.Role < RoleWrite {
		plan.OnlyLookUp(fault.Denied)
	}
	writes := plan.Root.Has(plans.Writes)
	if err := s.Tx.session.Caller.Role.allows(plan, writes); err != nil {
		return err
	}
	if !writes {
		inner, err := s.Tx.Open(ctx)
		if err != nil {
			return err
		}
		return s.execute(ctx, inner, plan, yield)
	}
	var stopped error
	err := s.Tx.Change(ctx, func(inner schematx.Tx) error {
		err := s.execute(ctx, inner, plan, func(result any, bulk int64) error {
			stopped = yield(result, bulk)
			return stopped
		})
		if stopped != nil {
			return inner.Data().Err()
		}
		return err
	})
	if err != nil {
		return err
	}
	return stopped
}

func (s Source) execute(ctx context.Context, inner schematx.Tx, plan *plans.Plan, yield func(any, int64) error) error {
	session := s.Tx.session
	env := plans.Env{
		Tx: inner, Graph: inner.Data(), OnSchema: s.OnSchema,
		Budget: session.Caller.Budget, IODir: session.host.ioDir,
	}
	if s.OnSchema {
		env.Graph = inner.Meta()
	}
	if len(session.host.services) > 0 {
		env.Source = s.forService
	}
	if name := plan.Options["logIdentifier"]; name != nil {
		if err := inner.LogTo(name); err != nil {
			return err
		}
	}
	if err := strategy.Apply(plan, &env); err != nil {
		return err
	}
	return steps.Run(ctx, plan, env, session.host.services, yield)
}
