package steps_test

import (
	"context"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/testkit/outside"
)

var airRouteReads = []struct{ name, traversal string }{
	{"LookUp", "V().has('airport', 'code', 'AUS').valueMap()"},
	{"TwoHops", "V().has('airport', 'code', 'AUS').out('route').out('route').dedup().count()"},
	{"FiveHops", "V().has('airport', 'code', 'AUS').repeat(out('route')).times(5).dedup().count()"},
	{"ByVertex", "V().has('airport', 'code', 'AUS').out('route').out('route').has('country', 'FR').dedup().values('code')"},
	{"ByEdge", "V().has('airport', 'code', 'AUS').out('route').outE('route').has('dist', gt(4000)).inV().dedup().count()"},
	{"Paths", "V().has('airport', 'code', 'AUS').repeat(out('route').simplePath()).times(2).has('code', 'BCN').path().by('code')"},
	{"Triangles", "V().has('airport', 'code', 'AUS').as('a').out('route').out('route').where(out('route').as('a')).count()"},
	{"Recommend", "V().has('airport', 'code', 'AUS').out('route').aggregate('near').out('route').where(without('near'))." +
		"groupCount().order(local).by(values, desc).limit(local, 10)"},
	{"GroupCount", "V().hasLabel('airport').groupCount().by('country')"},
	{"Group", "V().hasLabel('airport').group().by('country').by(values('elev').mean())"},
	{"TopByDegree", "V().hasLabel('airport').order().by(outE('route').count(), desc).limit(10).values('code')"},
	{"Sort", "V().hasLabel('airport').order().by('city').values('code').fold()"},
	{"ScanRoutes", "E().hasLabel('route').has('dist', gt(5000)).count()"},
	{"SumRoutes", "E().hasLabel('route').values('dist').sum()"},
	{"AllAirports", "V().hasLabel('airport').elementMap()"},
}

func BenchmarkAirRoutes(b *testing.B) {
	ctx := context.Background()
	nodes, edges := outside.Path(b, "air-routes/nodes.csv"), outside.Path(b, "air-routes/edges.csv")
	graph, err := trellis.Open(b.TempDir(), nil)
	if err != nil {
		b.Fatal(err)
	}
	defer graph.Close()
	if _, err := graph.LoadFiles(ctx, nodes, edges); err != nil {
		b.Fatal(err)
	}
	const index = "schema.traversal().vertexType('airport').propertyType('code').constraint('indexed', true).iterate()"
	if _, err := graph.Eval(ctx, index, nil); err != nil {
		b.Fatal(err)
	}
	for _, read := range airRouteReads {
		b.Run(read.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := graph.Eval(ctx, "g."+read.traversal, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
