// Command run is go test with a closing account of what was skipped, and why.
// Its arguments are go test's, and are ./... if there are none.
package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/testkit/outside"
)

// seed makes the property tests the same in every run, unless RAPID_SEED is set.
const seed = "20260101"

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "run:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) == 0 {
		args = []string{"./..."}
	}
	test := exec.Command("go", append([]string{"test", "-json"}, args...)...)
	test.Env, test.Stderr = append(os.Environ(), "RAPID_SEED="+cmp.Or(os.Getenv("RAPID_SEED"), seed)), os.Stderr
	for _, variable := range []string{outside.DataVariable, outside.ToolsVariable} {
		// Each package's tests run in its own folder.
		if folder, err := filepath.Abs(os.Getenv(variable)); err == nil && os.Getenv(variable) != "" {
			test.Env = append(test.Env, variable+"="+folder)
		}
	}
	events, err := test.StdoutPipe()
	if err != nil {
		return err
	}
	if err := test.Start(); err != nil {
		return err
	}
	return errors.Join(summarize(events, os.Stdout), test.Wait())
}

// event is a line of go test -json.
type event struct{ Action, Package, Test, Output string }

type tally struct {
	out     io.Writer
	output  map[[2]string][]string // of the tests that are running
	counts  map[string]int
	skipped map[string][]string // by reason
}

func summarize(events io.Reader, out io.Writer) error {
	t := tally{out: out, output: map[[2]string][]string{}, counts: map[string]int{}, skipped: map[string][]string{}}
	for decoder := json.NewDecoder(events); decoder.More(); {
		var e event
		if err := decoder.Decode(&e); err != nil {
			return err
		}
		t.take(e)
	}
	// What is left belongs to tests that a panic or a timeout cut short.
	for _, lines := range t.output {
		fmt.Fprint(out, strings.Join(lines, ""))
	}
	for _, reason := range slices.Sorted(maps.Keys(t.skipped)) {
		fmt.Fprintf(out, "\n%s\n", reason)
		for _, name := range slices.Sorted(slices.Values(t.skipped[reason])) {
			fmt.Fprintf(out, "    %s\n", name)
		}
	}
	_, err := fmt.Fprintf(out, "\n%d passed, %d failed, %d skipped\n", t.counts["pass"], t.counts["fail"], t.counts["skip"])
	return err
}

func (t *tally) take(e event) {
	test := [2]string{e.Package, e.Test}
	switch {
	case e.Test == "":
		if e.Output != "PASS\n" && !strings.Contains(e.Output, "[no test files]") {
			fmt.Fprint(t.out, e.Output)
		}
	case e.Action == "output" && !strings.HasPrefix(e.Output, "=== "):
		t.output[test] = append(t.output[test], e.Output)
	case e.Action == "pass" || e.Action == "fail" || e.Action == "skip":
		t.counts[e.Action]++
		switch lines := t.output[test]; e.Action {
		case "fail":
			fmt.Fprint(t.out, strings.Join(lines, ""))
		case "skip":
			reason := reasonIn(lines)
			t.skipped[reason] = append(t.skipped[reason], strings.TrimPrefix(e.Package, "github.com/trellis/")+" "+e.Test)
		}
		delete(t.output, test)
	}
}

// reasonIn returns a skipped test's last message, without its file and line.
func reasonIn(lines []string) string {
	for _, line := range slices.Backward(lines) {
		if _, message, ok := strings.Cut(line, ".go:"); ok {
			_, message, _ = strings.Cut(strings.TrimSpace(message), ": ")
			if strings.HasPrefix(message, outside.Skipped) {
				return message
			}
			return "skipped: " + message
		}
	}
	return "skipped"
}
