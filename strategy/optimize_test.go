package strategy_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/strategy"
)

const (
	townCount    = 400
	roadsPerTown = 9
)

// openTowns returns a graph that is large enough for frontiers to start merging
// and for order() to prune, which small examples never make them do. Sizes tie
// often, ranks never, and one town in ten has neither.
func openTowns(t *testing.T, schema string) *trellis.Graph {
	t.Helper()
	graph, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = graph.Close() })
	random := rand.New(rand.NewPCG(1, 2))
	var towns, roads []any
	for id, rank := range random.Perm(townCount) {
		towns = append(towns, []any{id + 1, random.IntN(7), rank})
	}
	for _, km := range random.Perm(townCount * roadsPerTown) {
		// Low ids are the likelier, which makes hubs, loops and parallel roads.
		roads = append(roads, []any{1 + random.IntN(1+random.IntN(townCount)), 1 + random.IntN(1+random.IntN(townCount)), km})
	}
	_, err = graph.Eval(context.Background(), schema+`
		towns.each { t ->
			def town = g.addV('town').property(T.id, t[0])
			(t[0] % 10 == 0 ? town : town.property('size', t[1]).property('rank', t[2])).iterate() }
		roads.each { r -> g.addE('road').from(__.V(r[0])).to(__.V(r[1])).property('km', r[2]).iterate() }
		null`, map[string]any{"towns": towns, "roads": roads})
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

const townIndexes = `
	schema.traversal().addVType('town').propertyType('rank').constraint('indexed', true).iterate()
	schema.traversal().addEType('road').propertyType('km').iterate()
	schema.traversal().edgeType('road').addIndex('byKm', 'km').constraint('vertexCentric', true).iterate()
`

func eval(t *testing.T, graph *trellis.Graph, script string) []any {
	t.Helper()
	results, err := graph.Eval(context.Background(), script, nil)
	if err != nil {
		t.Fatalf("%s: %v", script, err)
	}
	return results
}

// Each of these must give the very same results in the very same order, maps'
// keys and ties included.
var orderedTraversals = []string{
	"V(1).out().out().out().count()",
	"V().repeat(out()).emit().times(2).values('size').sum()",
	"V().match(__.as('a').out().as('b'), __.as('a').has('town', 'rank', 7)).select('b').id()",
	"V(1).out().out().out().dedup()",
	"V(1).out().in().out().dedup().limit(300)",
	"V().out().out().has('size', gt(3)).dedup().by('rank')",
	"V().out().both().groupCount()",
	"V().out().out().groupCount().by('size').order(local).by(values, desc).limit(local, 3)",
	"V().out().out().groupCount().order(local).by(values).range(local, 2, 9)",
	"V().out().group().by('size').by(outE().count())",
	"V().out().group().by('size').by(values('rank').mean())",
	"V().out().out().values('rank').sum()",
	"V().out().out().order().by('size').limit(50)",
	"V().both().order().by('size', desc).range(100, 130).id()",
	"V().order().by(bothE().count(), desc).limit(7)",
	"V().hasLabel('town').order().by('rank', desc).limit(5)",
	"V().has('rank', between(50, 90)).order().by('rank').limit(5).values('rank')",
	"V(1, 2, 3).outE('road').order().by('km', desc).limit(4).inV()",
	"V(2).inE('road').has('km', lt(900)).order().by('km').limit(4)",
	"V().limit(20).local(outE('road').order().by('km').limit(2)).values('km')",
	"V().bothE().has('km', lt(500)).otherV().groupCount().by('size').order(local).by(keys)",
	"V(3).bothE().order().by('km').otherV()",
	"V().limit(9).as('a').out().out().out().where(eq('a')).count()",
	"V().limit(9).as('a').out().as('b').where(neq('a')).out().out().out().dedup().count()",
	"V(5).repeat(both().has('size')).times(3).groupCount()",
	"V(9).repeat(out().simplePath()).times(3).path().limit(200)",
	"V().where(out().count().is(inside(3, 9)))",
	"V().not(out().out().has('size', 1).count().is(gte(20)))",
	"V().where(out().out().has('rank', 7))",
	"V().limit(5).map(out().out().out().dedup().count())",
	"V(1).union(out().out(), in().in()).out().has('size', 2).dedup()",
	"V(1).out().aggregate('near').out().out().where(without('near')).groupCount()",
	"V().out().out().has('size').limit(3000).fold()",
	"V().hasLabel('town').where(has('size', lt(4))).hasId(within(7, 8, 9, 11, 12, 13, 14, 15, 16, 17, 18, 19))",
	"E().has('km', lt(100)).count()",
}

func TestOptimizationsChangeNoAnswer(t *testing.T) {
	graph := openTowns(t, townIndexes)
	names := strategy.Optimizations(&plans.Plan{})
	without := func(names ...string) string { return "g.withoutStrategies('" + strings.Join(names, "', '") + "')." }
	used := map[string]bool{}
	for _, traversal := range orderedTraversals {
		plan := value.String(eval(t, graph, "g."+traversal+".explain()")[0])
		want := value.String(eval(t, graph, without(names...)+traversal))
		if want == "[]" {
			t.Errorf("%s has no results to compare", traversal)
		}
		sources := []string{"g."}
		for _, name := range names {
			if strings.Contains(plan, name) || name == "use-indexes" && strings.Contains(plan, "index") {
				sources, used[name] = append(sources, without(name)), true
			}
		}
		for _, source := range sources {
			if got := value.String(eval(t, graph, source+traversal)); got != want {
				t.Errorf("%s%s\n got %.300s\nwant %.300s\n%s", source, traversal, got, want, plan)
			}
		}
	}
	if unused := slices.DeleteFunc(names, func(name string) bool { return used[name] }); len(unused) > 0 {
		t.Errorf("no traversal uses %v", unused)
	}
}

// Without merging, each of these would take longer than the universe has.
func TestWalksAreMerged(t *testing.T) {
	graph := openTowns(t, "")
	walk := "g.V(1)" + strings.Repeat(".both()", 30)
	for end, want := range map[string]string{
		".dedup().count()":                  value.String(eval(t, graph, "g.V(1).repeat(both().dedup()).emit().count()")),
		".has('rank', -1).limit(1)":         "[]",
		".hasId(7).dedup()":                 "[v[7]]",
		".limit(3).count()":                 "[3]",
		".order().by('rank').limit(2).id()": value.String(eval(t, graph, "g.V().has('rank', lt(5)).order().by('rank').limit(1).id().union(identity(), identity())")),
	} {
		if got := value.String(eval(t, graph, walk+end)); got != want {
			t.Errorf("%s gives %s, want %s", end, got, want)
		}
	}
	if _, err := graph.Eval(context.Background(), walk+".count()", nil); err == nil || !strings.Contains(err.Error(), "than a Long can hold") {
		t.Errorf("counting more walks than a Long holds gives %v", err)
	}
}

func TestProfileShowsWhatIsRead(t *testing.T) {
	graph := openTowns(t, townIndexes)
	for _, c := range []struct {
		traversal     string
		step          int
		access        string
		results, read int64
	}{
		{"g.V().hasLabel('town').order().by('rank').limit(10)", 0, "index town.rank, in order", 10, 10},
		{"g.withoutStrategies('use-indexes').V().hasLabel('town').order().by('rank').limit(10)", 0, "scan by label", 400, 400},
		{"g.V(1).outE('road').order().by('km', desc).limit(3)", 1, "index byKm, in order", 3, 3},
		{"g.V().has('size', 9)", 0, "full scan", 0, 400},
		{"g.E().count()", 0, "stored count", townCount * roadsPerTown, 0},
	} {
		report, ok := eval(t, graph, c.traversal+".profile()")[0].(*value.TraversalMetrics)
		if !ok {
			t.Fatalf("%s.profile() gives no metrics", c.traversal)
		}
		step := report.Metrics[c.step]
		access, _ := step.Annotations.Get("access")
		read, _ := step.Annotations.Get("elementsRead")
		results, _ := step.Counts.Get(value.ElementCount)
		if got, want := fmt.Sprint(access, results, read), fmt.Sprint(c.access, c.results, c.read); got != want {
			t.Errorf("%s: got %s, want %s\n%s", c.traversal, got, want, report)
		}
	}
}

func TestProfileNestsChildren(t *testing.T) {
	graph := openTowns(t, "")
	for _, end := range []string{".profile()", ".profile('p').cap('p')"} {
		report, ok := eval(t, graph, "g.V(1, 2, 10).where(values('size')).id()"+end)[0].(*value.TraversalMetrics)
		if !ok {
			t.Fatalf("%s gives no metrics", end)
		}
		var got []string
		for _, m := range slices.Concat(report.Metrics, report.Metrics[1].Nested) {
			count, _ := m.Counts.Get(value.TraverserCount)
			got = append(got, fmt.Sprint(m.Name, "=", count))
		}
		if want := []string{"V(1, 2, 10)=3", "where(values('size'))=2", "id()=2", "values('size')=2"}; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", end, got, want)
		}
		if parent := report.Metrics[1]; parent.Duration < parent.Nested[0].Duration || report.Duration < parent.Duration {
			t.Errorf("%s: the times do not nest:\n%s", end, report)
		}
	}
}
