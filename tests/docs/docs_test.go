// Package docs_test runs the Gremlin in the manual, and follows its links.
package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/testkit/casetest"
)

const root = "../.."

func eachPage(t *testing.T, check func(t *testing.T, path, text string)) {
	top, _ := filepath.Glob(filepath.Join(root, "*.md"))
	manual, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if len(manual) == 0 {
		t.Fatal("the manual has no pages")
	}
	for _, path := range append(top, manual...) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			check(t, path, strings.ReplaceAll(string(text), "\r\n", "\n"))
		})
	}
}

var graphComment = regexp.MustCompile(`^<!-- graph: (\w+) -->$`)

// A page's groovy blocks run in order on one graph, which is empty unless a
// comment such as <!-- graph: garden --> asks for another.
func TestExamples(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		runner := casetest.NewRunner(t, path)
		lines := strings.Split(text, "\n")
		start := -1
		for i, line := range lines {
			switch graph := graphComment.FindStringSubmatch(line); {
			case graph != nil:
				runner.Use(graph[1])
			case line == "```groovy":
				start = i + 1
			case line == "```" && start >= 0:
				runner.Example(start+1, lines[start:i])
				start = -1
			}
		}
	})
}

var localLink = regexp.MustCompile(`\]\(([\w./-]+)(?:#[\w-]*)?\)`)

func TestLinks(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		for _, link := range localLink.FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("the link to %s leads nowhere", link[1])
			}
		}
	})
}
