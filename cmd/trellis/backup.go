package main

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/trellis/trellis/internal/staging"
)

func backupCommand() *cobra.Command {
	var t target
	command := &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy a graph, with its schema, to one file",
		Long: "Copy one snapshot of a graph, with its schema, to a file, or with - to standard output.\n\n" +
			"With --url the server goes on taking writes. To restore the copy, save it as\nNAME.trellis in a data folder that no process has open.",
		Example: "  trellis backup monday.trellis --url ws://localhost:8182",
		Args:    takes(1, 1, "one file"),
		RunE:    action(func(ctx context.Context, args []string) error { return backup(ctx, &t, args[0]) }),
	}
	t.addFlags(command)
	return command
}

func backup(ctx context.Context, t *target, path string) error {
	if path == "-" && isTerminal(os.Stdout) {
		return wrongCallf("a backup is not text; send standard output to a file or a pipe")
	}
	if path == "-" {
		return t.use(reading, func(g graph) error { return g.Backup(ctx, os.Stdout) })
	}
	if err := t.refuseToReplaceGraph(path); err != nil && !t.mayBeBackup(path) {
		return err
	}
	return t.use(reading, func(g graph) error {
		out := staging.Output{Private: true}
		defer out.Discard()
		file, err := out.Create(path)
		if err == nil {
			err = g.Backup(ctx, file)
		}
		if err == nil {
			err = out.Keep()
		}
		if err == nil {
			fmt.Fprintf(os.Stderr, "backed up the graph %s to %s\n", t.remote.Graph, printable(path))
		}
		return err
	})
}
