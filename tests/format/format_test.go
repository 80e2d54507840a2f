// Package format_test opens a graph that an earlier build stored.
//
// testdata/build.groovy made format1.trellis.gz, and contents.txt is all that it
// must read as. -renew writes both anew, which is only for a format that is not
// released. A later format gets files of its own.
package format_test

import (
	"bytes"
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/schemagraph"
)

var renew = flag.Bool("renew", false, "write the stored graph and its expected contents anew")

const (
	storedFile   = "testdata/format1.trellis.gz"
	contentsFile = "testdata/contents.txt"
	graphFile    = trellis.DefaultGraph + ".trellis"
)

func must[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		ok(t, err)
		return v
	}
}

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *trellis.Graph {
	graph := must(trellis.Open(dir, nil))(t)
	t.Cleanup(func() { graph.Close() })
	return graph
}

func readText(t *testing.T, path string) string {
	return strings.ReplaceAll(string(must(os.ReadFile(path))(t)), "\r\n", "\n")
}

func build(t *testing.T, dir string) *trellis.Graph {
	graph := open(t, dir)
	bindings := map[string]any{"duration": 90*time.Minute + time.Nanosecond, "bytes": []byte{0, 1, 255}}
	for script := range strings.SplitSeq(readText(t, "testdata/build.groovy"), "\n\n") {
		must(graph.Eval(t.Context(), script, bindings))(t)
	}
	return graph
}

func renewFiles(t *testing.T) {
	dir := t.TempDir()
	graph := build(t, dir)
	ok(t, os.WriteFile(contentsFile, []byte(contents(t, graph)), 0o600))
	ok(t, graph.Close())
	_, _, err := trellis.Compact(dir, trellis.DefaultGraph)
	ok(t, err)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(w.Write(must(os.ReadFile(filepath.Join(dir, graphFile)))(t)))(t)
	ok(t, w.Close())
	ok(t, os.WriteFile(storedFile, packed.Bytes(), 0o600))
}

// stored opens a copy of the stored graph.
func stored(t *testing.T) *trellis.Graph {
	r := must(gzip.NewReader(bytes.NewReader(must(os.ReadFile(storedFile))(t))))(t)
	dir := t.TempDir()
	ok(t, os.WriteFile(filepath.Join(dir, graphFile), must(io.ReadAll(r))(t), 0o600))
	return open(t, dir)
}

func check(t *testing.T, graph *trellis.Graph) {
	t.Helper()
	ok(t, graph.Check(t.Context(), func(problem string) { t.Error(problem) }))
}

// readings read every part of the file: records, ids, adjacency, counts, each index, the schema and the log.
var readings = []string{
	"g.V().map(union(id(), label(), properties().map(union(id(), key(), value(), valueMap()).fold())).fold())",
	"g.E().not(hasLabel('has')).map(union(id(), label(), outV().id(), inV().id(), valueMap()).fold())",
	"g.V().hasLabel('person', 'film', 'hub').map(union(id(), outE().id().fold(), inE().id().fold()).fold())",
	"g.V('hub').out().id().groupCount()",
	"g.V('scalars', '7c9e6679-7425-40de-944b-e07fc1f90ae7', 7, 1000000).label()",
	"g.E('first').values('weight')",
	"s.union(vertexType(), edgeType()).map(union(values('name'), call('schema.instanceCount')).fold())",
	"g.V().has('name', startingWith('B')).id()",
	"g.V().has('tier', 'free').has('age', gt(30)).id()",
	"g.V().has('code', within('F2', 'F3')).id()",
	"g.V().has('Date', gt('2020-01-01')).has('Number', 31.0).id()",
	"g.E().has('day', 2).values('stars')",
	"g.V(7).outE('knows').order().by('weight', desc).limit(1).inV().id()",
	"g.V(7).outE('rated').values('day')",
	"s.V().map(union(id(), valueMap().by(unfold())).fold())",
	"s.E().hasLabel('from', 'to').map(union(id(), valueMap()).fold())",
	"s.vertexType().outE().count()",
	"g.call('schema.configure')",
	"g.call('schema.history').map(union(select('number'), select('inferred'), select('gremlin').length()).fold())",
	"g.call('schema.history').tail().select('gremlin')",
	"g.call('log.read', [name: 'audit']).select('changes').count(local)",
	"g.call('log.read', [name: 'audit', after: 1, limit: 1]).select('changes').unfold().tail(3)",
}

func contents(t *testing.T, graph *trellis.Graph) string {
	var text strings.Builder
	for _, script := range readings {
		fmt.Fprintln(&text, script)
		results := must(graph.Eval(t.Context(), "s = schema.traversal(); "+script, nil))(t)
		if len(results) == 0 {
			t.Errorf("%s finds nothing", script)
		}
		for _, result := range results {
			fmt.Fprintln(&text, "  "+traversalop.Literal(result))
		}
	}
	return text.String()
}

func compare(t *testing.T, graph *trellis.Graph) {
	t.Helper()
	got, want := strings.Split(contents(t, graph), "\n"), strings.Split(readText(t, contentsFile), "\n")
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("%s:%d\ngot  %s\nwant %s", contentsFile, i+1, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("the graph reads as %d lines, and %s has %d", len(got), contentsFile, len(want))
	}
}

func TestStoredGraphReadsAsItWasWritten(t *testing.T) {
	if *renew {
		renewFiles(t)
	}
	graph := stored(t)
	check(t, graph)
	compare(t, graph)
}

func TestStoredGraphHasEveryTypeAndConstraint(t *testing.T) {
	graph := stored(t)
	set := must(graph.Eval(t.Context(), "schema.traversal().union(V(), E()).properties().key()", nil))(t)
	for _, key := range schemagraph.ConstraintKeys() {
		if !slices.Contains(set, any(key)) {
			t.Errorf("nothing has the constraint %s", key)
		}
	}
	for _, name := range datatype.Names() {
		values := must(graph.Traversal().V("scalars").Values(name).ToList())(t)
		if len(values) != 1 || name != "Number" && name != "Object" && datatype.Of(values[0]).String() != name {
			t.Errorf("the value of the type %s is %s", name, value.String(values))
		}
	}
}

func TestStoredGraphEnforcesItsSchemaAndTakesWrites(t *testing.T) {
	graph := stored(t)
	for script, code := range map[string]fault.Code{
		"g.addV('person').property('name', 'Ada')":         "schema.unique",
		"g.V('cy').property('home', 'Bath', 'deed', 'D1')": "schema.unique",
		"g.addV('person')":                                          "schema.required",
		"g.V(7).property('name', 'ada')":                            "schema.pattern",
		"g.V(7).property('born', 0)":                                "schema.immutable",
		"g.V().has('code', 'F1').drop()":                            "schema.static",
		"g.V(7).addE('knows').to(V('cy'))":                          "schema.multiplicity",
		"g.V(7).addE('rated').to(V('cy'))":                          "schema.connection",
		"g.addV('unheard')":                                         "schema.unknown",
		"schema.traversal().addVType('new')":                        "schema.locked",
		"g.addV('person').property(id, '7').property('name', 'Di')": fault.IDInUse,
	} {
		if _, err := graph.Eval(t.Context(), script, nil); !fault.Is(err, code) {
			t.Errorf("%s ends in %v, want the code %s", script, err, code)
		}
	}
	compare(t, graph)

	const writes = `g.addV('person').property('name', 'Di').addE('knows').from(V(7)).property('weight', 1.0).iterate()
		g.V('hub', 'cy').drop().iterate()
		g.V(7).outE('knows').order().by('weight', desc).limit(2).inV().values('name')`
	if got := must(graph.Eval(t.Context(), writes, nil))(t); !value.Same(got, []any{"Di", "Bram"}) {
		t.Errorf("after some writes Ada knows %v", got)
	}
	check(t, graph)
}
