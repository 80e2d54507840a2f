package graphio_test

import (
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
)

func TestEdgesKeepTheFilesOrderOfLabelsAndThenOfIDs(t *testing.T) {
	g := newGraph(t)
	file := fileOf("order.json", `{"id":1,"label":"v","outE":{"z":[{"id":9,"inV":1},{"id":8,"inV":1}],"a":[{"id":7,"inV":1}]}}`+"\n")
	if _, err := g.Load(t.Context(), []graphio.File{file}, trellis.LoadOptions{}); err != nil {
		t.Fatal(err)
	}
	wantResults(t, g, "g.V().outE().id()", "8 9 7")
}
