package trellis_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
)

// openChecked opens a graph that is checked and closed when the test ends.
func openChecked(t *testing.T, dir string) *trellis.Graph {
	t.Helper()
	graph, err := trellis.Open(dir, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		err := graph.Check(context.Background(), func(problem string) { t.Error(problem) })
		if err := errors.Join(err, graph.Close()); err != nil {
			t.Error(err)
		}
	})
	return graph
}

func together(clients int, run func(client int)) {
	var all sync.WaitGroup
	for client := range clients {
		all.Go(func() { run(client) })
	}
	all.Wait()
}

// outcome is a script's results as text, or its error's code.
func outcome(results []any, err error) string {
	var coded *trellis.Error
	if errors.As(err, &coded) {
		return "error " + string(coded.Code)
	} else if err != nil {
		return "uncoded " + err.Error()
	}
	return value.String(results)
}

func expect(t *testing.T, graph *trellis.Graph, script, want string) {
	t.Helper()
	results, err := graph.Eval(t.Context(), script, nil)
	if got := outcome(results, err); got != want {
		t.Errorf("%s\ngave %s (%v), want %s", script, got, err, want)
	}
}

func expectIn(t *testing.T, tx *trellis.Tx, script, want string) {
	t.Helper()
	results, err := tx.Eval(script, nil)
	if got := outcome(results, err); got != want {
		t.Errorf("%s\ngave %s (%v), want %s", script, got, err, want)
	}
}

func begin(t *testing.T, graph *trellis.Graph) *trellis.Tx {
	t.Helper()
	tx, err := graph.Begin(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(tx.Rollback)
	return tx
}

func TestRacingRequestsAllSucceed(t *testing.T) {
	graph := openChecked(t, t.TempDir())
	together(16, func(int) {
		expect(t, graph, "g.mergeV([(T.label): 'counter', name: 'hits']).option(onCreate, [n: 0]).label()", "[counter]")
		for range 10 {
			expect(t, graph, "g.V().has('name', 'hits').property('n', union(values('n'), constant(1)).sum()).count()", "[1]")
		}
	})
	expect(t, graph, "g.V().values('n')", "[160]")
}

func TestALargeRequestIsNotStarved(t *testing.T) {
	graph := openChecked(t, t.TempDir())
	expect(t, graph, "(1..5000).each { g.addV().property(T.id, it).property('n', 0).iterate() }; []", "[]")
	var done atomic.Bool
	together(4, func(client int) {
		if client == 0 {
			expect(t, graph, "g.V().property('seen', true).count()", "[5000]")
			done.Store(true)
		}
		for i := 0; !done.Load(); i++ {
			expect(t, graph, fmt.Sprintf("g.V(%d).property('n', %d).count()", client+1, i), "[1]")
		}
	})
}

func TestAFailedRequestLeavesNothing(t *testing.T) {
	graph := openChecked(t, t.TempDir())
	expect(t, graph, "g.addV('lost').iterate(); g.addV('lost').fail()", "error fail")
	tx := begin(t, graph)
	expectIn(t, tx, "g.addV('kept').label()", "[kept]")
	expectIn(t, tx, "g.addV('lost').iterate(); g.addV('lost').fail()", "error fail")
	expect(t, graph, "g.V().count()", "[0]")
	if err := tx.Commit(); err != nil {
		t.Fatal(err)
	}
	expect(t, graph, "g.V().label()", "[kept]")
	expect(t, graph, "schema.traversal().vertexType().values('name')", "[kept]")
	expectIn(t, tx, "g.V()", "error closed")
}

func TestTwoTransactions(t *testing.T) {
	const require = "schema.traversal().vertexType('a').propertyType('n').constraint('required', true).iterate()"
	for _, c := range []struct{ name, first, second, want string }{
		{"infer the same schema", "g.addV('b').property('k', 1)", "g.addV('b').property('k', 'one')", "[]"},
		{"add edges to one vertex", "g.addE('e').from(V(1)).to(V(2))", "g.addE('e').from(V(1)).to(V(2))", "[]"},
		{"write skew", "g.V(2).has('n', 2).V(1).property('n', 0)", "g.V(1).has('n', 1).V(2).property('n', 0)", "error conflict"},
		{"phantom of a new label", "g.addV('b')", "g.V().hasLabel('b').count().addV('c')", "error conflict"},
		{"dangling edge", "g.V(2).drop()", "g.addE('e').from(V(1)).to(V(2))", "error conflict"},
		{"write under a new constraint", require, "g.addV('a')", "error conflict"},
		{"constraint over a new write", "g.addV('a')", require, "error conflict"},
	} {
		t.Run(c.name, func(t *testing.T) {
			graph := openChecked(t, t.TempDir())
			expect(t, graph, "g.addV('a').property('n', 1).addV('a').property('n', 2).id()", "[2]")
			first, second := begin(t, graph), begin(t, graph)
			_, firstErr := first.Eval(c.first, nil)
			_, secondErr := second.Eval(c.second, nil)
			if err := errors.Join(firstErr, secondErr, first.Commit()); err != nil {
				t.Fatal(err)
			}
			if got := outcome([]any{}, second.Commit()); got != c.want {
				t.Errorf("the second commit gave %s, want %s", got, c.want)
			}
		})
	}
}

func TestAViewKeepsItsSnapshotAndCannotWrite(t *testing.T) {
	graph := openChecked(t, t.TempDir())
	expect(t, graph, "g.addV().property('n', 1).count()", "[1]")
	err := graph.View(t.Context(), func(tx *trellis.Tx) error {
		expect(t, graph, "g.V().property('n', 2).addV().count()", "[1]")
		expectIn(t, tx, "g.V().values('n')", "[1]")
		expectIn(t, tx, "g.addV()", "error readOnly")
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestOneRequestWritesToOneGraph(t *testing.T) {
	graph := openChecked(t, t.TempDir())
	if _, err := graph.DB().CreateGraph("other"); err != nil {
		t.Fatal(err)
	}
	expect(t, graph, "g.addV().iterate(); other.addV().iterate()", "error unsupported")
	expect(t, graph, "other.addV().property('n', g.V().count().next()).values('n')", "[0]")
}

func TestABackupOpensAsAGraph(t *testing.T) {
	graph, restored := openChecked(t, t.TempDir()), t.TempDir()
	expect(t, graph, "g.addV('kept').label()", "[kept]")
	var backup strings.Builder
	if err := graph.Backup(&backup); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(restored, "g.trellis"), []byte(backup.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	expect(t, openChecked(t, restored), "g.V().label()", "[kept]")
}
