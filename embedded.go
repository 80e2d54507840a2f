package trellis

import (
	"context"
	"errors"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/traversal"
)

// executor is a folder's Executor or a Tx: what a Go program's traversals and scripts are sent to.
type executor interface {
	Execute(ctx context.Context, request *serving.Request, emit func(result any, bulk int64) error) ([]string, error)
}

type runner struct {
	executor
	aliases map[string]string
}

func sourceOn(e executor, source string) *traversal.Source {
	return traversal.NewSource(runner{e, map[string]string{"g": source}})
}

func (r runner) Run(ctx context.Context, code *traversal.Bytecode, yield func(any, int64) error) error {
	var own error // goes back to the caller as it is
	request := &serving.Request{Bytecode: code, Aliases: r.aliases, Role: engine.RoleAdmin}
	_, err := r.Execute(ctx, request, func(result any, bulk int64) error {
		own = yield(result, bulk)
		return own
	})
	if own != nil && errors.Is(err, fault.ErrCommitted) {
		return own
	}
	return err
}

func eval(ctx context.Context, e executor, graph, script string, bindings map[string]any) ([]any, error) {
	request := &serving.Request{
		Script: script, Bindings: make(map[string]any, len(bindings)),
		Aliases: map[string]string{"g": graph}, Role: engine.RoleAdmin,
	}
	for name, v := range bindings {
		var err error
		if request.Bindings[name], err = value.Normalize(v); err != nil {
			return nil, fault.New(fault.Argument, "the binding %s: %w", name, err)
		}
	}
	var results []any
	_, err := e.Execute(ctx, request, func(result any, bulk int64) error {
		for range bulk {
			results = append(results, result)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}
