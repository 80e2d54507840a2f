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
	var salvage bool
	command := &cobra.Command{
		Use:   "compact",
		Short: "Give a graph's free space back to the file system",
		Long:  "Rewrite a graph's file without its free space. No process may have the folder open.",
		Args:  takesNone,
		RunE: action(func(context.Context, []string) error {
			if salvage {
				if lost, err := trellis.Salvage(data, name); err != nil {
					return err
				} else if lost {
					remark("warning", "the write-ahead log was not whole, so the graph's latest commits may be gone")
				}
			}
			before, after, err := trellis.Compact(data, name)
			if err == nil {
				fmt.Printf("%s: from %s to %s\n", name, humanize.IBytes(uint64(before)), humanize.IBytes(uint64(after)))
			}
			return err
		}),
	}
	dataFlag(command, &data)
	command.Flags().StringVar(&name, "graph", trellis.DefaultGraph, "the graph's `name`")
	command.Flags().BoolVar(&salvage, "salvage", false, "give up the commits that a damaged or missing write-ahead log has lost")
	return command
}
