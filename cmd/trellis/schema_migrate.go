package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/remote"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/schemagraph"
)

// migrateCall holds what plan and apply are called with.
type migrateCall struct {
	target
	trellis.Migration
	path string
}

func (c *migrateCall) addFlags(command *cobra.Command) {
	command.Flags().BoolVar(&c.Drop, "drop", false, "remove from the schema what the file leaves out; data is never removed")
	command.Flags().BoolVar(&c.Merge, "merge", false, "keep in the schema what the file leaves out")
	c.target.addFlags(command)
	dialectFlag(command, &c.dialect)
}

func (c *migrateCall) read(path string) (err error) {
	if c.Drop && c.Merge {
		return wrongCallf("--drop and --merge exclude each other")
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fault.New(fault.Input, "%s is a folder, not a schema file", path)
	}
	if c.path = path; path == "-" {
		c.path = "standard input"
	}
	c.File, err = readScript(path)
	return err
}

// inFile names the file in a mistake that has a line.
func (c *migrateCall) inFile(err error) error {
	if err != nil && fault.From(err).Line > 0 && strings.HasPrefix(err.Error(), "line ") {
		return fmt.Errorf("%s: %w", c.path, err)
	}
	return err
}

// planAnew plans for an empty graph.
func (c *migrateCall) planAnew(ctx context.Context) (schemagraph.Plan, error) {
	db, err := trellis.OpenDB("", &trellis.Options{Memory: true, Dialect: c.dialect})
	if err != nil {
		return schemagraph.Plan{}, err
	}
	defer db.Close()
	g, err := db.CreateGraph(c.remote.Graph)
	if err != nil {
		return schemagraph.Plan{}, err
	}
	return g.PlanSchema(ctx, c.Migration)
}

func schemaPlanCommand() *cobra.Command {
	var c migrateCall
	var check bool
	command := &cobra.Command{
		Use:   "plan FILE",
		Short: "List the changes that would make the schema equal to a file",
		Long: "List the changes that would make the schema equal to a file, with the stored data that\n" +
			"stands in their way. It changes nothing. The status is 1 if apply would be refused.",
		Args: takes(1, 1, "one schema file"),
		RunE: action(func(ctx context.Context, args []string) error {
			if err := c.read(args[0]); err != nil {
				return err
			}
			plan, err := c.plan(ctx)
			if err != nil {
				return c.inFile(err)
			}
			if err := printPlan(plan); err != nil || plan.Ready() && (!check || len(plan.Differences) == 0) {
				return err
			}
			return finding(advice(plan))
		}),
	}
	c.addFlags(command)
	command.Flags().BoolVar(&check, "check", false, "make the status 1 if there is any change at all")
	return command
}

func (c *migrateCall) plan(ctx context.Context) (plan schemagraph.Plan, err error) {
	if c.remote.URL != "" || trellis.Exists(c.data, c.remote.Graph) {
		err = c.use(reading, func(g graph) error {
			plan, err = g.PlanSchema(ctx, c.Migration)
			return err
		})
		if !fault.Is(err, fault.NotFound) {
			return plan, err
		}
	}
	remark("note", "there is no graph "+c.remote.Graph+" yet, and apply would create it")
	return c.planAnew(ctx)
}

func schemaApplyCommand() *cobra.Command {
	var c migrateCall
	var then string
	command := &cobra.Command{
		Use:   "apply FILE",
		Short: "Make the schema equal to a file, in one transaction",
		Long: "Make the schema equal to a file, in one transaction. It creates the graph if need be.\n\n" +
			"A file in JanusGraph's JSON format is translated, and merged into the schema.",
		Example: "  trellis schema apply schema.json\n  trellis schema apply schema.json --drop --then mend.groovy",
		Args:    takes(1, 1, "one schema file"),
		RunE: action(func(ctx context.Context, args []string) (err error) {
			if err = c.read(args[0]); err == nil && then != "" {
				c.Then, err = readScript(then)
			}
			if err != nil {
				return err
			}
			return c.inFile(c.apply(ctx))
		}),
	}
	c.addFlags(command)
	command.Flags().StringVar(&then, "then", "", "run this `script` after the changes and in their transaction, to mend the data")
	return command
}

func (c *migrateCall) apply(ctx context.Context) error {
	// A file with a mistake must not leave an empty graph behind.
	isNew := c.remote.URL == "" && !trellis.Exists(c.data, c.remote.Graph)
	if isNew {
		if _, err := c.planAnew(ctx); err != nil {
			return err
		}
	}
	return c.use(creating, func(g graph) error {
		applying := serving.WithRequester(ctx, serving.Requester{Output: os.Stderr})
		plan, err := g.ApplySchema(applying, c.Migration)
		if client, ok := g.(*remote.Client); ok && fault.Is(err, fault.NotFound) {
			if _, err := c.planAnew(ctx); err != nil {
				return err
			}
			if err := client.CreateGraph(ctx); err != nil {
				return err
			}
			plan, err = g.ApplySchema(applying, c.Migration)
		}
		if err != nil {
			return c.explain(ctx, g, err)
		}
		if c.Then != "" && len(plan.Differences) == 0 {
			remark("note", "the script was not run, as the schema did not change")
		}
		return printPlan(plan)
	})
}

// explain shows all that stands in the way of a migration, where its refusal names only the first.
func (c *migrateCall) explain(ctx context.Context, g graph, refusal error) error {
	coded := fault.From(refusal)
	if coded.Line > 0 || !strings.HasPrefix(string(coded.Code), "schema.") {
		return refusal
	}
	if c.Then == "" || coded.Code == schematx.CodeDrop {
		if plan, err := g.PlanSchema(ctx, c.Migration); err == nil && !plan.Ready() {
			return errors.Join(printPlan(plan), fault.New(coded.Code, "nothing was changed\n%s", advice(plan)))
		}
	}
	return fmt.Errorf("%w\nnothing was changed", refusal)
}

func printPlan(plan schemagraph.Plan) error {
	remark("warning", plan.Warnings...)
	return writeText("-", printable(plan.String()))
}

// advice says how to get past what refuses a plan.
func advice(plan schemagraph.Plan) string {
	var lines []string
	if slices.ContainsFunc(plan.Differences, func(d schemagraph.Difference) bool { return d.Blocking > 0 }) {
		lines = append(lines, "Mend the data first, or in the same transaction with apply --then SCRIPT.")
	}
	if slices.ContainsFunc(plan.Differences, func(d schemagraph.Difference) bool { return d.NeedsDrop }) {
		lines = append(lines, "--drop removes what the file leaves out, and --merge keeps it.")
	}
	if plan.Locked {
		lines = append(lines, "trellis query 'schema.unlock()' opens the schema.")
	}
	return strings.Join(lines, "\n")
}
