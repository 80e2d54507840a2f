package graphio_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/testkit/textcase"
)

// fuzzLoad starts from the cases' files. Whatever the bytes, a load either names
// the file and stores nothing, or gives a graph that survives an export.
func fuzzLoad(f *testing.F, name string, options trellis.LoadOptions, cases ...string) {
	for _, path := range cases {
		for _, c := range textcase.Read(f, filepath.Join("testdata", path)) {
			for _, text := range parseCase(f, c.Input).texts {
				f.Add(text)
			}
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		g := newGraph(t)
		_, err := g.Load(t.Context(), []graphio.File{fileOf(name, text)}, options)
		switch {
		case err == nil:
			wantRoundTrip(t, g, "again.json")
		case fault.Is(err, fault.Internal), !strings.Contains(err.Error(), name):
			t.Fatal(err)
		default:
			wantResults(t, g, "g.V().count()", "0")
		}
	})
}

func FuzzNeptuneCSV(f *testing.F) {
	fuzzLoad(f, "a.csv", trellis.LoadOptions{}, "neptune.txt", "errors.txt")
}

func FuzzSpreadsheet(f *testing.F) {
	var options trellis.LoadOptions
	options.CSV.Label = "row"
	fuzzLoad(f, "a.csv", options, "spreadsheet.txt")
}

func FuzzGraphML(f *testing.F) { fuzzLoad(f, "a.graphml", trellis.LoadOptions{}, "graphml.txt") }

func FuzzGraphSON(f *testing.F) { fuzzLoad(f, "a.json", trellis.LoadOptions{}, "graphson.txt") }
