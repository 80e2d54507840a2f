// Package binary lets tests drive the trellis command as its users do.
//
// A package that uses it calls Main from its TestMain. The command is built once
// for that package, unless TRELLIS_TEST_BINARY names one. It runs without the
// caller's TRELLIS_ variables, and servers listen on loopback only.
package binary

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// patience bounds each command, so that one that hangs fails its test.
const patience = 2 * time.Minute

var folder string

// Main runs the tests, removes the built command, and exits.
func Main(m *testing.M) {
	var err error
	if folder, err = os.MkdirTemp("", "trellis-binary-"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	status := m.Run()
	os.RemoveAll(folder)
	os.Exit(status)
}

var build = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("TRELLIS_TEST_BINARY"); path != "" {
		return filepath.Abs(path)
	}
	if folder == "" {
		return "", errors.New("the package's TestMain must call binary.Main")
	}
	path := filepath.Join(folder, "trellis.exe") // Windows needs the suffix, and the others do not mind
	if output, err := exec.Command("go", "build", "-o", path, "github.com/trellis/trellis/cmd/trellis").CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the command: %w\n%s", err, output)
	}
	return path, nil
})

// Path returns the built command.
func Path(t testing.TB) string {
	t.Helper()
	path, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// Shell is the surroundings in which commands run. The zero Shell is the test's own folder.
type Shell struct {
	Dir string
	// Env holds further variables, as NAME=value.
	Env   []string
	Stdin string
}

// Result is how a command ended.
type Result struct {
	Stdout, Stderr string
	Status         int
}

func (s Shell) command(ctx context.Context, t testing.TB, args []string) *exec.Cmd {
	t.Helper()
	command := exec.CommandContext(ctx, Path(t), args...)
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "TRELLIS_") })
	command.Dir, command.Env, command.Stdin = s.Dir, append(inherited, s.Env...), strings.NewReader(s.Stdin)
	return command
}

// Command returns a command for the test to start. It is killed at the test's end.
func (s Shell) Command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	return s.command(t.Context(), t, args)
}

// Try runs a command to its end, whatever its status.
func (s Shell) Try(t testing.TB, args ...string) Result {
	t.Helper()
	Path(t)
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var stdout, stderr bytes.Buffer
	command := s.command(ctx, t, args)
	command.Stdout, command.Stderr = &stdout, &stderr
	if err := command.Run(); ctx.Err() != nil || err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatalf("trellis %s: %v\n%s", strings.Join(args, " "), errors.Join(ctx.Err(), err), &stderr)
	}
	return Result{stdout.String(), stderr.String(), command.ProcessState.ExitCode()}
}

// Run runs a command that must succeed, and returns its output without the last line end.
func (s Shell) Run(t testing.TB, args ...string) string {
	t.Helper()
	result := s.Try(t, args...)
	if result.Status != 0 {
		t.Fatalf("trellis %s: status %d\n%s%s", strings.Join(args, " "), result.Status, result.Stdout, result.Stderr)
	}
	return strings.TrimSuffix(result.Stdout, "\n")
}

// Try is Shell.Try in the zero Shell.
func Try(t testing.TB, args ...string) Result {
	t.Helper()
	return Shell{}.Try(t, args...)
}

// Run is Shell.Run in the zero Shell.
func Run(t testing.TB, args ...string) string {
	t.Helper()
	return Shell{}.Run(t, args...)
}

// Start starts a command, for the test to wait for or to kill.
func Start(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	command := Shell{}.command(t.Context(), t, args)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	return command
}

// StartPiped is Start for a command whose output the test reads as it comes. Its
// standard error is shown with the test's.
func StartPiped(t testing.TB, args ...string) (*exec.Cmd, io.Reader) {
	t.Helper()
	Path(t)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	command := Shell{}.command(ctx, t, args)
	command.Stderr = os.Stderr
	stdout, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	return command, stdout
}
