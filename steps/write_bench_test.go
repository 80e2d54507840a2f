package steps_test

import (
	"testing"

	"github.com/trellis/trellis"
)

// Each script handles 10,000 elements, in a transaction that is rolled back.
func BenchmarkWritesAndAlgorithms(b *testing.B) {
	const setUp = `schema.traversal().addVType('n').propertyType('k').constraint('indexed', true).iterate()
		g.inject((1..10000).toList()).unfold().addV('n').property(id, identity()).property('k', identity()).iterate()
		(1..10000).each { g.V(it).addE('e').to(V(it * 7 % 10000 + 1)).outV().addE('e').to(V(it * 13 % 10000 + 1)).iterate() }`
	graph, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		b.Fatal(err)
	}
	defer graph.Close()
	if _, err := graph.Eval(b.Context(), setUp, nil); err != nil {
		b.Fatal(err)
	}
	for _, c := range [][2]string{
		{"addV", "g.V().addV('m').property('k', values('k')).property('s', 'x').count()"},
		{"addE", "g.V().addE('f').to(out('e')).count()"},
		{"property", "g.V().property('s', 'x').count()"},
		{"drop", "g.V().drop()"},
		{"mergeV", "g.V().mergeV(project('k').by('k').merge([(T.label): 'n'])).count()"},
		{"pageRank", "g.V().pageRank().count()"},
		{"connectedComponent", "g.V().connectedComponent().count()"},
		{"shortestPath", "g.V(1).shortestPath().with(ShortestPath.target, hasId(5000)).count()"},
	} {
		b.Run(c[0], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				tx, err := graph.Begin(b.Context())
				if err != nil {
					b.Fatal(err)
				}
				if _, err := tx.Eval(c[1], nil); err != nil {
					b.Fatal(err)
				}
				tx.Rollback()
			}
		})
	}
}
