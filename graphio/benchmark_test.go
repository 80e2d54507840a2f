package graphio_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
)

const benchmarkVertices, benchmarkEdges = 50_000, 500_000

func benchmarkTables() []graphio.File {
	random := rand.New(rand.NewPCG(1, 1))
	var vertices, edges strings.Builder
	vertices.WriteString("~id,~label,name:String,age:Int\n")
	for i := range benchmarkVertices {
		fmt.Fprintf(&vertices, "%d,person,name%d,%d\n", i+1, i, i%90)
	}
	edges.WriteString("~id,~from,~to,~label,since:Int\n")
	for i := range benchmarkEdges {
		fmt.Fprintf(&edges, "%d,%d,%d,knows,%d\n", i+1, 1+random.IntN(benchmarkVertices), 1+random.IntN(benchmarkVertices), 1900+i%100)
	}
	return []graphio.File{fileOf("edges.csv", edges.String()), fileOf("vertices.csv", vertices.String())}
}

func loadOnDisk(b *testing.B, files []graphio.File) *trellis.Graph {
	g, err := trellis.Open(b.TempDir(), nil)
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { g.Close() })
	if report, err := g.Load(b.Context(), files, trellis.LoadOptions{}); err != nil || report.Edges != benchmarkEdges {
		b.Fatal(report, err)
	}
	return g
}

func BenchmarkLoad(b *testing.B) {
	for _, name := range []string{"csv", "graphml", "json"} {
		b.Run(name, func(b *testing.B) {
			files := benchmarkTables()
			if name != "csv" {
				files = exportedFiles(b, loadOnDisk(b, files), "graph."+name)
			}
			b.ReportAllocs()
			for b.Loop() {
				loadOnDisk(b, files).Close()
			}
			b.ReportMetric(float64(b.N*benchmarkEdges)/b.Elapsed().Seconds(), "edges/s")
		})
	}
}

func BenchmarkExport(b *testing.B) {
	g := loadOnDisk(b, benchmarkTables())
	for _, name := range []string{"csv", "graphml", "json"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				discard := func(string) (io.Writer, error) { return io.Discard, nil }
				if _, err := g.Export(b.Context(), "graph."+name, discard, graphio.ExportOptions{}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.N*benchmarkEdges)/b.Elapsed().Seconds(), "edges/s")
		})
	}
}
