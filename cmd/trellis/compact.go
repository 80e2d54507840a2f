package main

import (
	"context"
	"fmt"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/trellis/trellis"
)

func compactCommand() *cobra.Command {
	var data, name string
	command := &cobra.Command{
		Use:   "compact",
		Short: "Give a graph's free space back to the file system",
		Long:  "Rewrite a graph's file without its free space. No process may have the folder open.",
		Args:  takesNone,
		RunE: action(func(context.Context, []string) error {
			before, after, err := trellis.Compact(data, name)
			if err == nil {
				fmt.Printf("%s: from %s to %s\n", name, humanize.IBytes(uint64(before)), humanize.IBytes(uint64(after)))
			}
			return err
		}),
	}
	dataFlag(command, &data)
	command.Flags().StringVar(&name, "graph", trellis.DefaultGraph, "the graph's `name`")
	return command
}
