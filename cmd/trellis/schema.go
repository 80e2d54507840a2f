package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schemafile"
	"github.com/trellis/trellis/internal/staging"
	"github.com/trellis/trellis/schemagraph"
)

// schemaHolder is the part of a graph that trellis schema uses.
type schemaHolder interface {
	StoreSchema(ctx context.Context, format schemagraph.Format) (string, error)
	PlanSchema(ctx context.Context, m trellis.Migration) (schemagraph.Plan, error)
	ApplySchema(ctx context.Context, m trellis.Migration) (schemagraph.Plan, error)
	Validate(ctx context.Context, visit func(schemagraph.Violation) error) error
}

func schemaCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "schema",
		Short: "Show, export, migrate and validate a graph's schema",
		Example: "  trellis schema show\n  trellis schema export schema.json\n" +
			"  trellis schema plan schema.json\n  trellis schema apply schema.json",
		Args: cobra.ArbitraryArgs,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return command.Help()
			}
			return fmt.Errorf("there is no command schema %s%s", args[0],
				fault.Suggest(args[0], []string{"show", "export", "plan", "apply", "validate"}))
		},
	}
	command.AddCommand(schemaShowCommand(), schemaExportCommand(), schemaPlanCommand(), schemaApplyCommand(), schemaValidateCommand())
	return command
}

func schemaShowCommand() *cobra.Command {
	var t target
	command := &cobra.Command{
		Use:   "show",
		Short: "Print the schema, with the count of each label",
		Args:  takesNone,
		RunE:  action(func(ctx context.Context, _ []string) error { return exportSchema(ctx, &t, "-", schemagraph.Text) }),
	}
	t.addFlags(command)
	return command
}

const editorFormat = "jsonschema"

var schemaExtensions = map[string]schemagraph.Format{
	".groovy": schemagraph.Gremlin, ".gremlin": schemagraph.Gremlin, ".mmd": schemagraph.Mermaid, ".mermaid": schemagraph.Mermaid,
}

func schemaExportCommand() *cobra.Command {
	var t target
	var format string
	command := &cobra.Command{
		Use:   "export [FILE]",
		Short: "Write the schema as JSON, as a Gremlin script or as a Mermaid diagram",
		Long: "Write the schema as JSON, as a Gremlin script (.groovy) or as a Mermaid diagram (.mmd).\n\n" +
			"Without a file it goes to standard output. The format jsonschema writes no graph's schema,\n" +
			"but the JSON Schema with which editors complete and check the file.",
		Example: "  trellis schema export schema.json\n  trellis schema export --format mermaid",
		Args:    takes(0, 1, "at most one file"),
		RunE: action(func(ctx context.Context, args []string) error {
			path := append(args, "-")[0]
			switch format {
			case editorFormat:
				return writeText(path, schemafile.JSONSchema)
			case "":
				return exportSchema(ctx, &t, path, schemaExtensions[strings.ToLower(filepath.Ext(path))])
			}
			return exportSchema(ctx, &t, path, schemagraph.Format(format))
		}),
	}
	t.addFlags(command)
	choiceFlag(command.Flags(), &format, "format", "the format, if not that of the file's extension", "json", "gremlin", "mermaid", editorFormat)
	return command
}

func exportSchema(ctx context.Context, t *target, path string, format schemagraph.Format) error {
	if err := t.refuseToReplaceGraph(path); err != nil {
		return err
	}
	return t.use(reading, func(g graph) error {
		text, err := g.StoreSchema(ctx, format)
		if err != nil {
			return err
		}
		return writeText(path, printable(text))
	})
}

// writeText replaces a file once the new one is whole. The path - is standard output.
func writeText(path, text string) error {
	if path == "-" {
		_, err := io.WriteString(os.Stdout, text)
		return unprinted(err)
	}
	var out staging.Output
	defer out.Discard()
	file, err := out.CreateSchema(path)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(file, text); err != nil {
		return fault.New(fault.Storage, "%s cannot be written: %w", path, err)
	}
	return out.Keep()
}

var errEnoughViolations = errors.New("enough violations")

func schemaValidateCommand() *cobra.Command {
	var t target
	var limit uint
	command := &cobra.Command{
		Use:   "validate",
		Short: "List the stored elements that break the schema",
		Long:  "List the stored elements that break the schema. The status is 1 if there are any.",
		Args:  takesNone,
		RunE: action(func(ctx context.Context, _ []string) error {
			return t.use(reading, func(g graph) error { return validate(ctx, g, int64(limit)) })
		}),
	}
	t.addFlags(command)
	command.Flags().UintVar(&limit, "limit", 0, "stop after this `number` of violations")
	return command
}

func validate(ctx context.Context, g graph, limit int64) error {
	var found int64
	out := bufio.NewWriter(os.Stdout)
	err := g.Validate(ctx, func(v schemagraph.Violation) error {
		if _, err := fmt.Fprintf(out, "%s: %s\n", v.Code, schemafile.Visible(v.Message)); err != nil {
			return unprinted(err)
		}
		if found++; found == limit {
			return errEnoughViolations
		}
		return nil
	})
	switch unwritten := unprinted(out.Flush()); {
	case errors.Is(err, errEnoughViolations):
		return finding("stopped after " + count(found, "violation", "violations"))
	case err != nil || unwritten != nil:
		return errors.Join(err, unwritten)
	case found > 0:
		return finding("found " + count(found, "violation", "violations"))
	}
	return writeText("-", "The data meets the schema.\n")
}
