package trellis_test

import (
	"regexp"
	"strings"
	"testing"

	"os"

	"github.com/trellis/trellis/trellistest"
)

func TestWithAServer(t *testing.T) {
	server := trellistest.NewServer(t, trellistest.WithScript("g.addV('plant').iterate()"))
	// Give server.URL to the code under test, and look at the outcome in server.Graph.
	plants, err := server.Graph.Traversal().V().ToList()
	if err != nil || len(plants) != 1 {
		t.Fatal(plants, err)
	}
}

// Each Go block of the guide is a run of lines from a function that go test runs.
func TestTheEmbeddingGuideQuotesExamples(t *testing.T) {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	source := read("example_test.go") + read("log_test.go") + read("embedding_test.go")
	functions := regexp.MustCompile(`(?ms)^func (?:Example|TestWithAServer).*?^}$`).FindAllString(source, -1)
	bodies := strings.ReplaceAll(strings.Join(functions, "\n"), "\n\t", "\n")
	blocks := regexp.MustCompile("(?s)```go(\n.*?\n)```").FindAllStringSubmatch(read("docs/embedding.md"), -1)
	if len(blocks) == 0 {
		t.Fatal("the guide has no Go blocks")
	}
	for _, block := range blocks {
		if !strings.Contains(bodies, block[1]) {
			t.Errorf("no example has these lines:%s", block[1])
		}
	}
}
