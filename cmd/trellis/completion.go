package main

import (
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// completeFlags tells the shells the values of the flags of a command and of those under it.
func completeFlags(command *cobra.Command) {
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		var complete cobra.CompletionFunc
		if c, ok := flag.Value.(choice); ok {
			complete = cobra.FixedCompletions(c.allowed, cobra.ShellCompDirectiveNoFileComp)
		} else if flag.Name == "graph" {
			complete = completeGraph
		} else if strings.Contains(flag.Usage, "`folder`") {
			complete = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
		} else {
			return
		}
		_ = command.RegisterFlagCompletionFunc(flag.Name, complete) // the flag exists, and is visited once
	})
	for _, under := range command.Commands() {
		completeFlags(under)
	}
}

// completeGraph offers the graphs in the data folder. It opens none, since a
// server may have them, and it asks no server.
func completeGraph(command *cobra.Command, args []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	flags := command.Flags()
	if applyEnvironment(command, args) != nil || flags.Changed("url") || flags.Changed("memory") {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	data, _ := flags.GetString("data")
	files, _ := os.ReadDir(data) // a missing folder has no graphs
	for _, file := range files {
		if name, ok := strings.CutSuffix(file.Name(), graphSuffix); ok {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
