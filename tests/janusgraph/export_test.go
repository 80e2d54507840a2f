package janusgraph_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trellis/trellis/tests/internal/binary"
)

// JanusGraph wrote these, from the graph that gods.groovy makes.
const graphSONExport, graphMLExport = "testdata/gods.json", "testdata/gods.xml"

// recordExports exports as the manual says to.
func recordExports(c client) {
	folder, err := filepath.Abs(".")
	if err != nil {
		c.t.Fatal(err)
	}
	c.expect(fmt.Sprintf(`
		mapper = GraphSONMapper.build().version(GraphSONVersion.V3_0).addDefaultXModule(true).
		    addRegistry(JanusGraphIoRegistry.instance()).create()
		new File('%[1]s/%[2]s').withOutputStream { GraphSONWriter.build().mapper(mapper).create().writeGraph(it, graph) }
		g.io('%[1]s/%[3]s').write().iterate()
		[]`, filepath.ToSlash(folder), graphSONExport, graphMLExport))
}

func TestJanusGraphsExportsGiveItsAnswers(t *testing.T) {
	schemaOnly, _, found := strings.Cut(read(t, gods), "tx = graph.newTransaction()")
	if !found {
		t.Fatalf("%s has no place where its data starts", gods)
	}
	for _, export := range []string{graphSONExport, graphMLExport} {
		t.Run(filepath.Ext(export), func(t *testing.T) {
			server := serveTrellis(t, "--init", scriptFile(t, schemaOnly))
			binary.Run(t, "load", "--url", server.URL, export)
			connect(t, server.Address).runSuite("gods", "", false)
		})
	}
}
