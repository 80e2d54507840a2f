package trellis

import (
	"context"
	"fmt"
	"slices"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/schemagraph"
)

// Migration is a schema file, and how to take a graph to it.
type Migration struct {
	// File is the JSON, in Trellis's format or in JanusGraph's.
	File string `json:"file"`
	schemagraph.MigrateOptions
	// Then is a script that runs after the changes and before their commit, to
	// mend the data that stands in their way. Only ApplySchema runs it, and only
	// if there are changes, so that a migration is safe to repeat.
	Then string `json:"then"`
}

// reread is View for work that may begin again, should a growing file take its snapshot.
func (g *Graph) reread(ctx context.Context, read func(*Tx) error) error {
	return g.manage(ctx, engine.Work{Caller: g.owner(true)}, read)
}

// StoreSchema writes the schema down, as Schema.Store does.
func (g *Graph) StoreSchema(ctx context.Context, format schemagraph.Format) (text string, err error) {
	err = g.reread(ctx, func(tx *Tx) error {
		text, err = tx.Schema().Store(format)
		return err
	})
	return text, err
}

// PlanSchema lists what ApplySchema would change, and the data in its way.
func (g *Graph) PlanSchema(ctx context.Context, m Migration) (plan schemagraph.Plan, err error) {
	err = g.reread(ctx, func(tx *Tx) error {
		plan, err = tx.Schema().Plan(m.File, m.MigrateOptions)
		return err
	})
	return plan, err
}

// ApplySchema makes the schema equal to the file, in one transaction.
func (g *Graph) ApplySchema(ctx context.Context, m Migration) (plan schemagraph.Plan, err error) {
	if m.Then != "" {
		if commits, err := g.db.executor.CommitsByName(ctx, &serving.Request{Script: m.Then}); err != nil {
			return plan, fmt.Errorf("the script: %w", err)
		} else if commits {
			return plan, fault.New(fault.Argument, "the script must not commit: it is part of the migration's transaction")
		}
	}
	work := engine.Work{Caller: g.owner(false)}
	requester := serving.RequesterOf(ctx)
	work.Caller.User = requester.User
	var scriptWarnings []string
	err = g.manage(ctx, work, func(tx *Tx) error {
		scriptWarnings = nil
		if plan, err = tx.Schema().Apply(m.File, m.MigrateOptions); err != nil || m.Then == "" || len(plan.Differences) == 0 {
			return err
		}
		request := &serving.Request{
			Script: m.Then, Aliases: map[string]string{"g": g.Name()},
			User: requester.User, Role: engine.RoleAdmin, Output: requester.Output,
		}
		warnings, err := txExecutor{tx}.Execute(ctx, request, func(any, int64) error { return nil })
		if err != nil {
			return fmt.Errorf("the script: %w", err)
		}
		for _, warning := range warnings {
			if !slices.Contains(plan.Warnings, warning) {
				scriptWarnings = append(scriptWarnings, "the script: "+warning)
			}
		}
		return nil
	})
	if err != nil {
		for _, warning := range scriptWarnings { // which may be why the data is still in the way
			err = fmt.Errorf("%w\n%s", err, warning)
		}
		return schemagraph.Plan{}, err
	}
	plan.Warnings = append(plan.Warnings, scriptWarnings...)
	return plan, nil
}

// Validate checks all the data against the schema, and visits each violation.
func (g *Graph) Validate(ctx context.Context, visit func(schemagraph.Violation) error) error {
	return g.View(ctx, func(tx *Tx) error { return tx.Schema().EachViolation(visit) })
}
