package janusgraph_test

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/trellis/trellis/tests/internal/binary"
)

func scriptFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "script.groovy")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func expectIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func TestConsoleScriptUnderQuery(t *testing.T) {
	data := t.TempDir()
	result := binary.Try(t, "query", "--data", data, "-f", scriptFile(t, `#!/usr/bin/env gremlin.sh
:remote connect tinkerpop.server conf/remote.yaml session
:remote console
graph = JanusGraphFactory.open(args ? args[0] : 'conf/janusgraph.properties')
:> mgmt = graph.openManagement();[]
mgmt.makeVertexLabel('kept').make()
mgmt.commit()
graph.openManagement().makeVertexLabel('forgotten').make()
graph.close()
try { System.exit(0) } catch (Throwable t) { }
graph.makeVertexLabel('tooLate').make()`))
	expectIn(t, result.Stderr, "open() gives the served graph g", "was never committed")
	if got := binary.Run(t, "query", "--data", data, "schema.vertexTypes()*.name()"); result.Status != 0 || got != "kept" {
		t.Errorf("status %d, and the labels are %q\n%s", result.Status, got, result.Stderr)
	}
}

func TestFailedScriptLeavesOnlyWhatItCommitted(t *testing.T) {
	c := connect(t, serveTrellis(t).Address)
	c.expectRefusal(`
		first = graph.openManagement()
		first.makeVertexLabel('committed').make()
		first.commit()
		graph.makeEdgeLabel('onTheGraph').make()
		second = graph.openManagement()
		key = second.makePropertyKey('pending').dataType(String).make()
		second.buildIndex('byPending', Vertex).addKey(key).buildCompositeIndex()
		second.setTTL(key, Duration.ofDays(1))
		second.commit()`, "unsupported")
	c.expect(`schema.traversal().V().values('name')`, "committed")
}

func TestLifeCycleHooks(t *testing.T) {
	data := t.TempDir()
	server := binary.Serve(t, "--data", data, "--init", scriptFile(t, `
		def globals = [:]
		globals << [hook: [
			onStartUp: { ctx ->
				def mgmt = graph.openManagement()
				mgmt.makeVertexLabel('start').make()
				mgmt.commit()
				graph.addVertex('start')
				ctx.logger.info('made {} label', 1)
			},
			onShutDown: { ctx -> graph.addVertex('end') }
		] as LifeCycleHook]
		globals << [g: traversal().withEmbedded(graph), safe: graph.traversal().withStrategies(ReadOnlyStrategy)]`))
	connect(t, server.Address).expect("g.V().label()", "start")
	server.Stop()
	expectIn(t, server.Log(), "made 1 label", "the global safe is not bound")
	if strings.Contains(server.Log(), "the global g ") {
		t.Errorf("g is served, but the log says:\n%s", server.Log())
	}
	if got := binary.Run(t, "query", "--data", data, "g.V().label()"); got != "start\nend" && runtime.GOOS != "windows" {
		t.Errorf("after the end the labels are %q", got)
	}
}

func TestFailedHookStopsTheStart(t *testing.T) {
	result := binary.Try(t, "serve", "--memory", "--listen", "127.0.0.1:0", "--init", scriptFile(t,
		`[hook: [onStartUp: { graph.openManagement().makePropertyKey('untyped').make() }] as LifeCycleHook]`))
	if expectIn(t, result.Stderr, "script.groovy", "untyped needs a data type"); result.Status != 1 {
		t.Errorf("the status is %d", result.Status)
	}
}
