package schema

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/traversal"
)

// fill runs a traversal for each number below size, in transactions of a bounded size.
func fill(t testing.TB, graph *trellis.Graph, size int, steps string) {
	const batch = 50_000
	for start := 0; start < size; start += batch {
		eval(t, graph, fmt.Sprintf("g.inject((%d..<%d).toList()).unfold().as('i').%s.iterate()", start, min(start+batch, size), steps))
	}
}

// BenchmarkSchemaChange shows that renaming and counting cost the same however much is stored.
func BenchmarkSchemaChange(b *testing.B) {
	for _, size := range []int{10_000, 1_000_000} {
		b.Run(strconv.Itoa(size), func(b *testing.B) {
			graph := open(b, b.TempDir(), trellis.Options{})
			eval(b, graph, "s.addVType('thing').propertyType('n').constraint('indexed', true)")
			fill(b, graph, size, "addV('thing').property('n', select('i'))")
			s, turn := graph.SchemaTraversal(), 0
			run := func(name string, change func(name string) *traversal.Traversal) {
				b.Run(name, func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						turn++
						must(b, change(fmt.Sprint("name", turn)).Iterate())
					}
				})
			}
			run("instanceCount", func(string) *traversal.Traversal { return s.VertexType().Call("schema.instanceCount") })
			run("renameLabel", func(name string) *traversal.Traversal { return s.VertexType().Property("name", name) })
			run("renameKey", func(name string) *traversal.Traversal {
				return s.VertexType().Out("hasProperty").Property("name", name)
			})
		})
	}
}

// hub returns a graph in which one vertex has all the edges, with their times in no order.
func hub(t testing.TB, edges int) *trellis.Graph {
	graph := open(t, t.TempDir(), trellis.Options{})
	eval(t, graph, "s.addEType('rated').constraint('sortKey', 'time').iterate(); g.addV().property(id, 1).addV().property(id, 2)")
	fill(t, graph, edges, fmt.Sprintf("addE('rated').from(V(1)).to(V(2)).property('time', math('i * 7919 %% %d'))", edges))
	return graph
}

func topTen(graph *trellis.Graph) *traversal.Traversal {
	return graph.Traversal().V(1).OutE("rated").Order().By("time", traversal.Desc).Limit(10).Values("time")
}

func elementsRead(t testing.TB, query *traversal.Traversal) (read int64) {
	results, err := query.Profile().ToList()
	must(t, err)
	for _, step := range results[0].(*value.TraversalMetrics).Metrics {
		if n, ok := step.Annotations.Get("elementsRead"); ok {
			read += n.(int64)
		}
	}
	return read
}

func TestTopTenReadsTenEdges(t *testing.T) {
	graph := hub(t, 5000)
	top, err := topTen(graph).ToList()
	if must(t, err); fmt.Sprint(top) != "[4999 4998 4997 4996 4995 4994 4993 4992 4991 4990]" {
		t.Errorf("the top ten are %v", top)
	}
	if read := elementsRead(t, topTen(graph)); read < 10 || read > 12 {
		t.Errorf("it reads %d elements, want about 10", read)
	}
	eval(t, graph, "s.edgeType('rated').constraint('sortKey', null)")
	if read := elementsRead(t, topTen(graph)); read < 5000 {
		t.Errorf("without the sort key it reads %d elements, want all 5000", read)
	}
}

func BenchmarkTopTen(b *testing.B) {
	for _, edges := range []int{10_000, 1_000_000} {
		b.Run(strconv.Itoa(edges), func(b *testing.B) {
			graph := hub(b, edges)
			for b.Loop() {
				must(b, topTen(graph).Iterate())
			}
			b.ReportMetric(float64(elementsRead(b, topTen(graph))), "elements-read")
		})
	}
}

const strictSchema = `
	s.addVType('person').
	  propertyType('name').constraint('type', String).constraint('required', true).constraint('maxLength', 80).
	  propertyType('age').constraint('type', Integer).constraint('minValue', 0).
	  propertyType('score').constraint('type', Double).iterate()
	s.addEType('knows').from('person').to('person').propertyType('weight').constraint('type', Double).constraint('required', true).iterate()
	g.call('schema.configure', [mode: 'strict'])`

// BenchmarkWrite shows what a strict schema adds to a write without indexes.
// The graph is in memory, so that no sync hides the difference. An operation
// adds a vertex and an edge, by itself or as one of a thousand in a traversal.
func BenchmarkWrite(b *testing.B) {
	for _, batch := range []int{1, 1000} {
		for _, schema := range [][2]string{{"inferred", ""}, {"strict", strictSchema}} {
			b.Run(fmt.Sprint("batch", batch, "/", schema[0]), func(b *testing.B) {
				graph := open(b, "", trellis.Options{})
				eval(b, graph, schema[1])
				g, rows := graph.Traversal(), make([]any, batch)
				b.ReportAllocs()
				for n := 0; b.Loop(); n++ {
					if n%batch == 0 {
						must(b, g.Inject(rows).Unfold().
							AddV("person").Property("name", "marko").Property("age", int32(29)).Property("score", 0.5).
							AddE("knows").Property("weight", 0.5).Iterate())
					}
				}
			})
		}
	}
}
