package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/fault"
)

func checkCommand() *cobra.Command {
	var data, name string
	command := &cobra.Command{
		Use:   "check",
		Short: "Look for damage, and for data that breaks the schema",
		Long: "Read the graphs whole, and list each damaged page, dangling edge, stale index entry\n" +
			"and breach of the schema. It changes nothing. The status is 1 if it finds any.",
		Args: takesNone,
		RunE: action(func(ctx context.Context, _ []string) error { return check(ctx, data, name) }),
	}
	dataFlag(command, &data)
	command.Flags().StringVar(&name, "graph", "", "check only the graph of this `name`")
	return command
}

func check(ctx context.Context, data, only string) error {
	db, err := trellis.OpenDB(data, &trellis.Options{ReadOnly: true})
	if err != nil {
		return err
	}
	defer db.Close()
	names := db.Names()
	if only != "" {
		names = []string{only}
	}
	var problems int64
	for _, name := range names {
		g, err := db.Graph(name)
		if err != nil {
			return err
		}
		before := problems
		err = g.Check(ctx, func(problem string) {
			problems++
			fmt.Printf("%s: %s\n", name, printable(problem))
		})
		if err != nil {
			return err
		}
		if problems == before {
			fmt.Printf("%s: ok\n", name)
		}
	}
	if problems > 0 {
		return fault.New(fault.Corrupt, "found %s", count(problems, "problem", "problems"))
	}
	return nil
}
