package serving

import (
	"context"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// job is a request that has been parsed and checked. It may be run again.
type job struct {
	mayWrite bool
	// commitsByName says that it may commit before its end, and so must not be
	// run twice.
	commitsByName bool
	run           func(ctx context.Context, s *engine.Session, yield func(result any, bulk int64) error) error
}

// prepare makes a request's job. The variables are a session's, or nil.
func (x *Executor) prepare(ctx context.Context, request *Request, variables *variables) (*job, error) {
	if request.Bytecode == nil {
		return x.prepareScript(ctx, request, variables)
	}
	if ending, ok := transactionEnding(request.Bytecode); ok {
		return prepareEnding(request, ending)
	}
	if hasLambdas(request.Bytecode) {
		return x.prepareLambdas(ctx, request, variables)
	}
	plan, err := x.Host.Assemble(request.Bytecode)
	if err != nil {
		return nil, err
	}
	return &job{
		mayWrite: plan.Root.Has(plans.Writes),
		run: func(ctx context.Context, s *engine.Session, yield func(any, int64) error) error {
			source, err := s.Source(request.source())
			if err != nil {
				return err
			}
			if unused := plan; unused != nil {
				plan = nil // strategies rewrite it, so a second run needs its own
				return source.RunPlan(ctx, unused, yield)
			}
			return source.Run(ctx, request.Bytecode, yield)
		},
	}, nil
}

// transactionEnding recognises how drivers send a commit or a rollback.
func transactionEnding(code *traversal.Bytecode) (any, bool) {
	if len(code.Steps) != 0 || len(code.Source) != 1 || code.Source[0].Name != "tx" || len(code.Source[0].Args) != 1 {
		return nil, false
	}
	return code.Source[0].Args[0], true
}

func prepareEnding(request *Request, ending any) (*job, error) {
	if ending != "commit" && ending != "rollback" {
		return nil, fault.New(fault.Argument, "tx takes commit or rollback, not %v", ending)
	}
	return &job{run: func(ctx context.Context, s *engine.Session, _ func(any, int64) error) error {
		if _, err := s.Source(request.source()); err != nil {
			return err
		}
		if ending == "commit" {
			return s.Commit(ctx)
		}
		s.RollbackOwn()
		return nil
	}}, nil
}

func hasLambdas(code *traversal.Bytecode) bool {
	for _, instructions := range [...][]traversal.Instruction{code.Source, code.Steps} {
		for _, instruction := range instructions {
			for _, arg := range instruction.Args {
				switch arg := arg.(type) {
				case invoke.Lambda:
					return true
				case *traversal.Bytecode:
					if hasLambdas(arg) {
						return true
					}
				}
			}
		}
	}
	return false
}

// CommitsByName parses a request, and reports whether it may commit before its end.
func (x *Executor) CommitsByName(ctx context.Context, request *Request) (bool, error) {
	job, err := x.prepare(ctx, request, nil)
	return err == nil && job.commitsByName, err
}
