package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/staging"
)

func exportCommand() *cobra.Command {
	var t target
	var options graphio.ExportOptions
	command := &cobra.Command{
		Use:   "export FILE",
		Short: "Write a graph's data as GraphSON, GraphML or CSV",
		Long: "Write a graph's data as GraphSON (.json), GraphML (.graphml, .xml) or CSV (.csv, .tsv).\n\n" +
			"A further .gz compresses the file, and - stands for standard output. A folder gets\nvertices.csv and edges.csv, as Neptune loads them.",
		Example: "  trellis export graph.json.gz\n  trellis export tables/",
		Args:    takes(1, 1, "one file or folder"),
		RunE:    action(func(ctx context.Context, args []string) error { return export(ctx, &t, args[0], options) }),
	}
	t.addFlags(command)
	formatFlag(command, &options.Format)
	command.Flags().BoolVar(&options.AllowLoss, "allow-loss", false, "write the file even if its format cannot hold the whole graph")
	return command
}

func export(ctx context.Context, t *target, path string, options graphio.ExportOptions) error {
	var out staging.Output
	defer out.Discard()
	name, create := staging.OutputName(path), out.CreateData
	if path == "-" {
		if options.Format == "" {
			return wrongCallf("an export to standard output needs --format csv, graphml or graphson")
		}
		name, create = "standard output", func(string) (io.Writer, error) { return asText(os.Stdout), nil }
	}
	if err := options.Check(name); err != nil {
		return wrongCall{err}
	}
	if err := t.refuseToReplaceGraph(path); err != nil {
		return err
	}
	return t.use(reading, func(g graph) error {
		report, err := g.Export(ctx, name, create, options)
		if err == nil {
			err = out.Keep()
		}
		if err != nil {
			return err
		}
		for _, loss := range report.Losses {
			remark("lost", loss.String())
		}
		fmt.Fprintln(os.Stderr, "exported", elements(report), "to", printable(name))
		return nil
	})
}
