package steps_test

import (
	"context"
	"testing"

	"github.com/trellis/trellis"
)

// Each traversal makes at least 40,000 traversers, on a graph in which each of
// 200 vertices has an edge to each.
func TestHotStepsDoNotAllocateForEachTraverser(t *testing.T) {
	graph, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		t.Fatal(err)
	}
	defer graph.Close()
	eval := func(script string) {
		if _, err := graph.Eval(context.Background(), script, nil); err != nil {
			t.Fatalf("%s: %v", script, err)
		}
	}
	eval(`g.inject(1..200).unfold().as('n').addV('dot').property('n', select('n')).iterate()`)
	eval(`g.V().as('a').V().addE('line').from('a').property('w', 1000).iterate()`)
	for _, traversal := range []string{
		"out().has('n', gt(5)).hasLabel('dot').count()",
		"outE().has('w', gt(5)).inV().dedup().count()",
		"bothE().otherV().hasId(3).count()",
		"outE().dedup().range(5, 39000).count()",
		"out().groupCount()",
		"out().group().by(label).by(count())",
		"out().where(out()).not(inE('none')).count()",
		"out().barrier().count()",
	} {
		// Merging would leave too few traversers to tell.
		script := "g.withoutStrategies('merge-frontiers').V()." + traversal
		if allocations := testing.AllocsPerRun(2, func() { eval(script) }); allocations > 2000 {
			t.Errorf("%s makes %.0f allocations", traversal, allocations)
		}
	}
}
