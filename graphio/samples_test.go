package graphio_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/testkit/outside"
)

func loadPaths(t *testing.T, paths ...string) (*trellis.Graph, graphio.Report) {
	t.Helper()
	g := newGraph(t)
	report, err := g.LoadFiles(t.Context(), paths...)
	if err != nil {
		t.Fatal(err)
	}
	return g, report
}

func TestTinkerPopFiles(t *testing.T) {
	// What each family of files holds, whatever types its version keeps.
	families := []struct{ name, query, want string }{
		{"no-edge-ids", "g.E().project('l','o','i').by(label).by(outV().id()).by(inV().id())", "{l=edge, o=1, i=2}"},
		{"no-edge-labels", "g.V(1).out('edge').values('name')", "vadas"},
		{"graph-types.", "g.V(1).values('d','s','i','b','l','f','n')", "123.45 some-string 29 true 10000000 123.54 junk"},
		{"classic", "g.V(1).outE().order().by(id).map(union(label(), values('weight'), inV().values('name')).fold())",
			"[knows, 0.5, vadas] [knows, 1.0, josh] [created, 0.4, lop]"},
		{"modern", "g.V().hasLabel('person').has('age', gt(30)).out('created').values('name').order()", "lop lop ripple"},
		{"crew", "g.V(1).properties('location').has('endTime').map(union(id(), value(), values('startTime')).fold())",
			"[6, san diego, 1997] [7, santa cruz, 2001] [8, brussels, 2004]"},
		{"sink", "g.E().id()", "1001 2002 2003"},
	}
	paths, _ := filepath.Glob(filepath.Join(outside.Path(t, "tinkerpop"), "graph*-files", "*"))
	if len(paths) == 0 {
		t.Fatal("there are no sample files")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			if strings.Contains(path, "types-bad") {
				_, err := newGraph(t).LoadFiles(t.Context(), path)
				wantError(t, err, "input", "graph-types-bad.xml, line", "is not a")
				return
			}
			g, _ := loadPaths(t, path)
			for _, family := range families {
				if strings.Contains(filepath.Base(path), family.name) {
					wantResults(t, g, family.query, family.want)
					return
				}
			}
			t.Fatal("nothing is known of this file")
		})
	}
}

func TestWholeGraphFiles(t *testing.T) {
	for _, name := range []string{"tinkergraph-v2.json", "tinkergraph-v3.json"} {
		g, _ := loadPaths(t, outside.Path(t, "tinkerpop/graphson/"+name))
		crew, _ := loadPaths(t, outside.Path(t, "tinkerpop/graphs/tinkerpop-crew.json"))
		wantSame(t, describe(t, g, exactly), describe(t, crew, exactly))
	}
}

func TestSamplesSurviveExportAndLoad(t *testing.T) {
	for _, sample := range []struct {
		path   string
		counts [2]int64
		names  []string
	}{
		{"air-routes", [2]int64{3749, 57645}, []string{"a.json", "a.graphml.gz", "a/"}},
		{"tinkerpop/graphs/grateful-dead.json", [2]int64{808, 8049}, []string{"a.json.gz", "a.xml", "a.csv"}},
		{"tinkerpop/graphs/tinkerpop-crew.json", [2]int64{6, 14}, []string{"a.json"}},
	} {
		g, report := loadPaths(t, outside.Path(t, sample.path))
		if report.Vertices != sample.counts[pgraph.VertexKind] || report.Edges != sample.counts[pgraph.EdgeKind] {
			t.Errorf("%s: loaded %+v, want %v", sample.path, report, sample.counts)
		}
		for _, name := range sample.names {
			wantRoundTrip(t, g, name)
		}
	}
}
