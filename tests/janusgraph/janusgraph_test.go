// Package janusgraph_test holds Trellis to answers that the real JanusGraph gives
// too. With -janusgraph it starts that, and holds it to the same files.
package janusgraph_test

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/remote"
	"github.com/trellis/trellis/tests/internal/binary"
	"github.com/trellis/trellis/tests/internal/peer"
)

var (
	withJanusGraph = flag.Bool("janusgraph", false, "run the cases on the real JanusGraph too, which needs Java and Maven")
	record         = flag.Bool("record", false, "with -janusgraph, write its answers in place of those expected")
)

func TestMain(m *testing.M) { binary.Main(m) }

const (
	resultPrefix = "// ==> "
	// refusal stands for any error, since the two word theirs differently.
	refusal = "// error"

	gods = "testdata/gods.groovy"
)

// suites holds each file of cases, with the script that sets up its graph.
var suites = []struct{ name, setUp string }{{"gods", gods}, {"management", ""}}

type client struct {
	*remote.Client
	t *testing.T
}

func connect(t *testing.T, address string) client {
	c, err := remote.New(remote.Options{URL: "ws://" + address, Graph: "g"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.Close() })
	return client{c, t}
}

func serveTrellis(t *testing.T, flags ...string) *binary.Server {
	return binary.Serve(t, append(flags, "--memory", "--dialect", "janusgraph")...)
}

func serveJanusGraph(t *testing.T) client {
	if !*withJanusGraph {
		t.Skip("-janusgraph runs the real JanusGraph")
	}
	server, err := peer.StartJanusGraphWithLucene(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Stop)
	return connect(t, server.Address)
}

func (c client) try(script string) (results []string, err error) {
	_, err = c.Execute(c.t.Context(), remote.Request{Script: script}, func(result any, bulk int64) error {
		results = append(results, slices.Repeat([]string{value.String(result)}, int(bulk))...)
		return nil
	})
	return results, err
}

// expect runs a script that must have these results.
func (c client) expect(script string, want ...string) {
	c.t.Helper()
	if got, err := c.try(script); err != nil || !slices.Equal(got, want) {
		c.t.Fatalf("%s\ngave %q, %v; want %q", script, got, err, want)
	}
}

// expectRefusal runs a script that must fail with this code.
func (c client) expectRefusal(script string, code fault.Code) {
	c.t.Helper()
	if got, err := c.try(script); !fault.Is(err, code) {
		c.t.Fatalf("%s\ngave %q, %v; want the error %s", script, got, err, code)
	}
}

func read(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// runSuite sends each case as a request of its own. Blank lines separate them.
func (c client) runSuite(name, setUp string, rewrite bool) {
	if setUp != "" {
		c.expect(read(c.t, setUp))
	}
	path := "testdata/" + name + ".txt"
	var rewritten []string
	for block := range strings.SplitSeq(strings.TrimSpace(read(c.t, path)), "\n\n") {
		lines := strings.Split(block, "\n")
		end := slices.IndexFunc(append(lines, refusal), func(line string) bool { return line == refusal || strings.HasPrefix(line, resultPrefix) })
		script, want := strings.Join(lines[:end], "\n"), lines[end:]
		got, err := c.try(script)
		for i := range got {
			got[i] = resultPrefix + got[i]
		}
		if err != nil {
			got = []string{refusal}
			c.t.Logf("%.60q: %v", script, err)
		}
		if !rewrite && !slices.Equal(got, want) {
			c.t.Errorf("%s\nwant:\n%s\ngot:\n%s", script, strings.Join(want, "\n"), strings.Join(got, "\n"))
		}
		rewritten = append(rewritten, strings.Join(append([]string{script}, got...), "\n"))
	}
	if rewrite {
		if err := os.WriteFile(path, []byte(strings.Join(rewritten, "\n\n")+"\n"), 0o600); err != nil {
			c.t.Fatal(err)
		}
	}
}

func TestJanusGraphGivesTheRecordedAnswers(t *testing.T) {
	for _, suite := range suites {
		t.Run(suite.name, func(t *testing.T) {
			c := serveJanusGraph(t)
			if c.runSuite(suite.name, suite.setUp, *record); suite.setUp == gods && *record {
				recordExports(c)
			}
		})
	}
}

func TestTrellisGivesTheRecordedAnswers(t *testing.T) {
	for _, suite := range suites {
		t.Run(suite.name, func(t *testing.T) { connect(t, serveTrellis(t).Address).runSuite(suite.name, suite.setUp, false) })
	}
}

// JanusGraph can do neither.
func TestGremlinRetypesAndDropsKeysOfTheGods(t *testing.T) {
	c := connect(t, serveTrellis(t, "--init", gods).Address)
	const tooOld = `g.V().has('name', 'cronus').property('age', 5000000000).values('age')`
	c.expectRefusal(tooOld, "schema.type")

	c.expect(`schema.traversal().propertyType('age').constraint('type', Long).iterate()`)
	c.expect(tooOld, "5000000000")
	c.expect(`g.V().values('age').toList()*.getClass().unique()*.simpleName`, "Long")
	c.expect(`g.V().has('age', gt(5300)).order().by('age').values('name')`, "hades", "rhea", "cronus")
	c.expect(`graph.openManagement().getPropertyKey('age').dataType().simpleName`, "Long")

	const dropReason = `schema.traversal().propertyType('reason').drop().iterate()`
	c.expectRefusal(dropReason, "schema.inUse")
	c.expect(`g.E().properties('reason').drop().iterate(); ` + dropReason)
	c.expect(`m = graph.openManagement(); [m.containsPropertyKey('reason'), m.getGraphIndex('edges').fieldKeys*.name()]`, "false", "[place]")

	// The name is free for another type.
	c.expect(`m = graph.openManagement(); m.makePropertyKey('reason').dataType(Integer).make(); m.commit(); []`)
	c.expect(`g.V().has('name', 'zeus').outE('lives').property('reason', '7').values('reason').next() + 1`, "8")
	c.expect(`[g.E().count().next(), schema.validate()]`, "25", "[]")
}
