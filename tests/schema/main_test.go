package schema

import (
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/tests/internal/binary"
)

func TestMain(m *testing.M) { binary.Main(m) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open opens a graph until the test ends. Without a folder it is in memory.
func open(t testing.TB, dir string, options trellis.Options) *trellis.Graph {
	t.Helper()
	options.Memory = dir == ""
	graph, err := trellis.Open(dir, &options)
	must(t, err)
	t.Cleanup(func() { graph.Close() })
	return graph
}

// prelude gives every script the schema's source.
const prelude = "s = schema.traversal(); "

func eval(t testing.TB, graph *trellis.Graph, script string) []any {
	t.Helper()
	results, err := graph.Eval(t.Context(), prelude+script, nil)
	if err != nil {
		t.Fatalf("%s\n%v", script, err)
	}
	return results
}

func text(results []any) string {
	texts := make([]string, len(results))
	for i, result := range results {
		texts[i] = value.String(result)
	}
	return strings.Join(texts, " ")
}

// checkSound fails if validate or check finds anything.
func checkSound(t testing.TB, graph *trellis.Graph) {
	t.Helper()
	if found := eval(t, graph, `g.call('schema.validate')`); len(found) > 0 {
		t.Fatalf("validate finds %s", text(found))
	}
	must(t, graph.Check(t.Context(), func(problem string) { t.Fatalf("check finds: %s", problem) }))
}
