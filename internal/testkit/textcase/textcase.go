// Package textcase runs tests that are kept as text, each input beside its
// expected output:
//
//	# An optional comment.
//	1 + 1
//	----
//	2
//
// A blank line ends a case. With -update, go test rewrites the outputs, and
// gives one to a new case that has only its input. Review the difference.
package textcase

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const divider = "----"

var update = flag.Bool("update", false, "rewrite the expected outputs of text cases")

// Case is one input with what it should give.
type Case struct {
	Line          int
	Comment       string
	Input, Output string
}

// Read returns the cases of a file.
func Read(t testing.TB, path string) []Case {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var cases []Case
	line := 1
	for paragraph := range strings.SplitSeq(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n\n") {
		c, rest := Case{Line: line}, strings.Trim(paragraph, "\n")
		line += strings.Count(paragraph, "\n") + 2
		for strings.HasPrefix(rest, "# ") {
			comment, after, _ := strings.Cut(rest, "\n")
			c.Comment, rest = c.Comment+comment+"\n", after
		}
		input, output, _ := strings.Cut(rest, "\n"+divider)
		if c.Input, c.Output = input, strings.TrimPrefix(output, "\n"); input != "" {
			cases = append(cases, c)
		}
	}
	if len(cases) == 0 {
		t.Fatalf("%s has no cases", path)
	}
	return cases
}

// Run checks every case in the files that match pattern, a subtest for each file.
func Run(t *testing.T, pattern string, run func(t *testing.T, input string) string) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files match %s: %v", pattern, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { runFile(t, path, run) })
	}
}

func runFile(t *testing.T, path string, run func(t *testing.T, input string) string) {
	var rewritten []string
	for _, c := range Read(t, path) {
		got := withoutBlankLines(run(t, c.Input))
		if got != c.Output && !*update {
			t.Errorf("%s:%d:\n%s\n--- got\n%s\n--- want\n%s", path, c.Line, c.Input, got, c.Output)
		}
		rewritten = append(rewritten, strings.TrimSuffix(c.Comment+c.Input+"\n"+divider+"\n"+got, "\n")+"\n")
	}
	if *update {
		if err := os.WriteFile(path, []byte(strings.Join(rewritten, "\n")), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// withoutBlankLines drops the empty lines of an output, which would end its case.
func withoutBlankLines(output string) string {
	return strings.Join(strings.FieldsFunc(output, func(r rune) bool { return r == '\n' }), "\n")
}
