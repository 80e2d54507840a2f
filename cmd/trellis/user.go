package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
)

func userCommand() *cobra.Command {
	var file, role string
	var remove bool
	command := &cobra.Command{
		Use:   "user NAME --role read|write|admin --users FILE",
		Short: "Add a user to a users file, or change or remove one",
		Long: "Add a user to a users file, or give one a new password and role.\n\n" +
			"The password is read from the terminal, or else from standard input.",
		Args: takes(1, 1, "one name"),
		RunE: action(func(ctx context.Context, args []string) error {
			switch {
			case file == "":
				return wrongCallf("--users must name the file of users")
			case remove:
				return gremlinserver.RemoveUser(file, args[0])
			case role == "":
				return wrongCallf("--role must be read, write or admin")
			}
			return setUser(ctx, file, args[0], role)
		}),
	}
	command.Flags().StringVar(&file, "users", "", "the `file` of users, which is created if need be")
	choiceFlag(command.Flags(), &role, "role", "what the user may do", "read", "write", "admin")
	command.Flags().BoolVar(&remove, "remove", false, "remove the user")
	return command
}

func setUser(ctx context.Context, file, name, roleName string) error {
	role, err := engine.ParseRole(roleName)
	if err != nil {
		return err
	}
	password, err := newPassword(ctx)
	if err != nil {
		return err
	}
	return gremlinserver.SetUser(file, name, password, role.String())
}

func newPassword(ctx context.Context) (string, error) {
	if !isTerminal(os.Stdin) {
		line, err := bufio.NewReader(os.Stdin).ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return "", fault.New(fault.Input, "the password cannot be read: %w", err)
		}
		return strings.TrimRight(line, "\r\n"), ctx.Err()
	}
	password, err := askPassword("Password: ")
	if err != nil {
		return "", err
	}
	again, err := askPassword("The same again: ")
	if err == nil && again != password {
		return "", fault.New(fault.Input, "the two passwords differ")
	}
	return password, err
}

// askPassword reads in raw mode, where Ctrl-C is a key and cannot leave the echo off.
func askPassword(prompt string) (string, error) {
	state, err := term.MakeRaw(int(os.Stdin.Fd()))
	if err != nil {
		return "", fault.New(fault.Input, "the password cannot be read: %w", err)
	}
	defer func() { _ = term.Restore(int(os.Stdin.Fd()), state) }()
	password, err := term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{os.Stdin, os.Stderr}, "").ReadPassword(prompt)
	if err != nil && !errors.Is(err, term.ErrPasteIndicator) {
		return "", fault.New(fault.Canceled, "no password was given")
	}
	return password, nil
}
