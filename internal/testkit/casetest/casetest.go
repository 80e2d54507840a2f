// Package casetest runs Gremlin that is written beside its expected results, in
// test files and in the manual:
//
//	g.inject(1, 2).sum()
//	// ==> 3
//
//	g.inject(1).asDate().dateAdd()
//	// error argument: the start of the message
//
// Results are as the Gremlin Console prints them. Each script is one request of
// a session that commits after each, so variables carry over. The line
// "// graph: empty" or "// graph: garden" starts again on a new graph. Every
// graph is checked for consistency when it is done with.
package casetest

import (
	"context"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/testkit/example"
)

var rewrite = flag.Bool("rewrite", false, "write the results of text cases in place of those expected")

const (
	resultPrefix = "// ==>"
	errorPrefix  = "// error "
	graphPrefix  = "// graph: "

	// scriptTimeout turns a hang into a failure that names its case.
	scriptTimeout = time.Minute
)

// Files runs each file that matches a pattern. Blank lines separate its cases,
// and a case with nothing under it must have no results.
func Files(t *testing.T, pattern string) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files match %s (%v)", pattern, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { runFile(t, path) })
	}
}

func runFile(t *testing.T, path string) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	r := NewRunner(t, path)
	var rewritten []string
	line := 1
	for block := range strings.SplitSeq(strings.TrimRight(string(text), "\r\n"), "\n\n") {
		lines := strings.Split(block, "\n")
		script := slices.DeleteFunc(slices.Clone(lines), isExpectation)
		got := r.run(script)
		if !*rewrite {
			r.compare(line, script, slices.DeleteFunc(slices.Clone(lines), func(l string) bool { return !isExpectation(l) }), got)
		}
		rewritten = append(rewritten, strings.Join(append(script, got...), "\n"))
		line += len(lines) + 1
	}
	if *rewrite {
		if err := os.WriteFile(path, []byte(strings.Join(rewritten, "\n\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func isExpectation(line string) bool {
	return strings.HasPrefix(line, resultPrefix) || strings.HasPrefix(line, errorPrefix)
}

// Runner runs the scripts of one file, in order.
type Runner struct {
	t       *testing.T
	path    string
	graph   *trellis.Graph
	session *serving.Session
}

// NewRunner returns a runner on an empty graph.
func NewRunner(t *testing.T, path string) *Runner {
	r := &Runner{t: t, path: path}
	t.Cleanup(r.finish)
	r.Use("empty")
	return r
}

// Use starts again on a new graph: "empty" or "garden".
func (r *Runner) Use(name string) {
	r.finish()
	graph, err := trellis.Open("", &trellis.Options{Memory: true, IODir: r.t.TempDir()})
	if err != nil {
		r.t.Fatal(err)
	}
	r.graph, r.session = graph, trellis.Executor(graph.DB(), serving.Pass{}).NewSession()
	if name == "garden" {
		_, err = graph.Eval(context.Background(), example.Garden(), nil)
	} else if name != "empty" {
		r.t.Fatalf("%s: there is no graph %q to start from", r.path, name)
	}
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *Runner) finish() {
	if r.graph == nil {
		return
	}
	r.session.Close()
	if err := r.graph.Check(context.Background(), func(problem string) { r.t.Errorf("%s: %s", r.path, problem) }); err != nil {
		r.t.Errorf("%s: %v", r.path, err)
	}
	if err := r.graph.Close(); err != nil {
		r.t.Error(err)
	}
	r.graph = nil
}

// Example runs a block of the manual that starts at a line. There a script ends
// at its expected results, and one that has none need only succeed.
func (r *Runner) Example(line int, lines []string) {
	for len(lines) > 0 {
		end := 0
		for end < len(lines) && !isExpectation(lines[end]) {
			end++
		}
		script := lines[:end]
		for end < len(lines) && isExpectation(lines[end]) {
			end++
		}
		got, want := r.run(script), lines[len(script):end]
		if len(want) > 0 || len(got) == 1 && strings.HasPrefix(got[0], errorPrefix) {
			r.compare(line, script, want, got)
		}
		line, lines = line+end, lines[end:]
	}
}

// run returns a script's results or its error, as lines of expectation.
func (r *Runner) run(script []string) []string {
	isCode := false
	for _, line := range script {
		if name, ok := strings.CutPrefix(line, graphPrefix); ok {
			r.Use(name)
		}
		isCode = isCode || line != "" && !strings.HasPrefix(line, "//")
	}
	if !isCode {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), scriptTimeout)
	defer cancel()
	var got []string
	request := &serving.Request{Script: strings.Join(script, "\n"), Role: engine.RoleAdmin, Commit: true}
	_, err := r.session.Execute(ctx, request, func(result any, bulk int64) error {
		for range bulk {
			for line := range strings.SplitSeq(value.String(result), "\n") {
				got = append(got, strings.TrimRight(resultPrefix+" "+line, " "))
			}
		}
		return nil
	})
	if err != nil {
		return []string{errorPrefix + string(fault.From(err).Code) + ": " + strings.ReplaceAll(err.Error(), "\n", " ")}
	}
	return got
}

func (r *Runner) compare(line int, script, want, got []string) {
	r.t.Helper()
	if !slices.EqualFunc(want, got, matches) {
		r.t.Errorf("%s:%d\n%s\nwant:\n%s\ngot:\n%s", r.path, line,
			strings.Join(script, "\n"), strings.Join(want, "\n"), strings.Join(got, "\n"))
	}
}

// matches lets an expected error leave out its message, or the end of it.
func matches(want, got string) bool {
	if !strings.HasPrefix(want, errorPrefix) {
		return want == got
	}
	if !strings.Contains(want, ":") {
		want += ":"
	}
	return strings.HasPrefix(got, want)
}
