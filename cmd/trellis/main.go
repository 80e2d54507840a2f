// Command trellis serves, queries and maintains Trellis graphs.
//
// This package is flags and output only, with a file for each command. Results
// go to standard output and all else to standard error. The exit status is 0, 1
// for a failure or a finding, or 2 for a wrong call.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/trellis/trellis/internal/fault"
)

const (
	exitFailure   = 1
	exitWrongCall = 2
)

func main() {
	paceCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:]))
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "trellis",
		Short: "Trellis is a Gremlin graph database",
		Long: "Trellis is a Gremlin graph database.\n\n" +
			"Every flag can be set by a variable too: --listen by TRELLIS_LISTEN, --io-dir by TRELLIS_IO_DIR.",
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: applyEnvironment,
	}
	root.SetVersionTemplate("trellis {{.Version}}\n")
	root.AddCommand(
		serveCommand(),
		queryCommand(),
		consoleCommand(),
		loadCommand(),
		exportCommand(),
		schemaCommand(),
		logCommand(),
		backupCommand(),
		userCommand(),
		checkCommand(),
		compactCommand(),
		versionCommand(),
	)
	completeFlags(root)
	return root
}

func run(ctx context.Context, args []string) int {
	root := rootCommand()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	var failed failure
	var wrong wrongCall
	var found finding
	switch {
	case err == nil:
		return 0
	case errors.As(err, &found):
		if found != "" {
			fmt.Fprintln(os.Stderr, printable(string(found)))
		}
		return exitFailure
	case errors.As(err, &failed) && !errors.As(err, &wrong):
		coded := fault.From(failed.error)
		fmt.Fprintf(os.Stderr, "trellis: error %s: %s\n", coded.Code, printable(coded.Message))
		return exitFailure
	}
	fmt.Fprintf(os.Stderr, "trellis: %s\nRun '%s --help' for its usage.\n", printable(err.Error()), command.CommandPath())
	return exitWrongCall
}

// failure is the error of a command that has begun its work. Any other comes
// from reading the command line.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// finding ends a command that has done its work, and whose answer is no. Its text is a last remark.
type finding string

func (f finding) Error() string { return string(f) }

// wrongCall is a fault in the command line that only the command itself can see.
type wrongCall struct{ error }

func wrongCallf(format string, args ...any) error { return wrongCall{fmt.Errorf(format, args...)} }

// action makes a command's RunE. Its errors are failures, unless they are a wrongCall.
func action(do func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		if err := do(command.Context(), args); err != nil {
			return failure{err}
		}
		return nil
	}
}

// takes checks the number of a command's arguments. A negative most is no bound.
func takes(least, most int, what string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || most >= 0 && len(args) > most {
			return fmt.Errorf("%s takes %s, but was given %s", command.Name(), what, count(int64(len(args)), "argument", "arguments"))
		}
		return nil
	}
}

var takesNone = takes(0, 0, "flags only")
