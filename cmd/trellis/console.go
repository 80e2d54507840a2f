package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/trellis/trellis/internal/console"
	"github.com/trellis/trellis/internal/remote"
)

func consoleCommand() *cobra.Command {
	var t target
	var history string
	command := &cobra.Command{
		Use:   "console",
		Short: "Query a graph at a prompt, with completion, history and tables",
		Long: "Query a graph at a prompt, with completion, history and tables.\n\n" +
			"Each entry commits, unless :begin has opened a transaction. Input that is not a\nterminal is run entry by entry, up to the first that fails.",
		Example: "  trellis console\n  trellis console --url ws://localhost:8182",
		Args:    takesNone,
		RunE:    action(func(ctx context.Context, _ []string) error { return runConsole(ctx, &t, history) }),
	}
	t.addQueryFlags(command)
	command.Flags().StringVar(&history, "history", "~/.trellis_history", "keep the entries in this `file`, or with none nowhere")
	return command
}

func runConsole(ctx context.Context, t *target, history string) error {
	var piped string
	if !isTerminal(os.Stdin) {
		var err error
		if piped, err = readScript("-"); err != nil {
			return err
		}
	}
	return t.use(writing, func(g graph) error {
		c := &console.Console{Name: printable(t.remote.Graph), Out: os.Stdout, Remarks: os.Stderr}
		c.Execute = func(ctx context.Context, q console.Query, emit func(any, int64) error) ([]string, error) {
			return g.Execute(ctx, remote.Request{
				Script: q.Script, Bytecode: q.Bytecode, OnSchema: q.OnSchema, InSession: q.InSession, Commit: q.Commit,
			}, emit)
		}
		if !isTerminal(os.Stdin) {
			return c.RunText(ctx, piped)
		}
		if err := greet(ctx, t, g); err != nil {
			return err
		}
		// Ctrl-C ends a query, and no longer the command.
		ctx, stop := signal.NotifyContext(context.WithoutCancel(ctx), syscall.SIGTERM, syscall.SIGHUP)
		defer stop()
		return c.Interact(ctx, historyPath(history))
	})
}

// greet also finds out, before the first prompt, that a server cannot be used.
func greet(ctx context.Context, t *target, g graph) error {
	if _, err := g.Execute(ctx, remote.Request{Script: "g.inject(1)"}, func(any, int64) error { return nil }); err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "Trellis %s on %s. Each entry commits; :help says more.\n", version(), printable(cmp.Or(t.remote.URL, t.data)))
	return nil
}

func historyPath(flag string) string {
	name, atHome := strings.CutPrefix(flag, "~/")
	home, err := os.UserHomeDir()
	switch {
	case flag == "none" || atHome && err != nil:
		return ""
	case atHome:
		return filepath.Join(home, name)
	}
	return flag
}
