package steps_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/serving"
)

// drawGraph returns a script that makes a small graph, with loops, parallel
// edges and edges of no weight.
func drawGraph(t *rapid.T) (script string, vertices int) {
	vertices = rapid.IntRange(1, 6).Draw(t, "vertices")
	var text strings.Builder
	text.WriteString("g.V().drop().iterate(); g")
	for id := range vertices {
		fmt.Fprintf(&text, ".addV().property(id, %d).as('%[1]d')", id)
	}
	end := rapid.IntRange(0, vertices-1)
	for range rapid.IntRange(0, 9).Draw(t, "edges") {
		fmt.Fprintf(&text, ".addE('e').from('%d').to('%d').property('w', %d)",
			end.Draw(t, "from"), end.Draw(t, "to"), rapid.IntRange(0, 2).Draw(t, "weight"))
	}
	return text.String() + ".count()", vertices
}

// The algorithms must agree with the same questions put in plain steps.
func TestAlgorithmsAgainstPlainSteps(t *testing.T) {
	d := openDatabase(t, trellis.Options{})
	rapid.Check(t, func(t *rapid.T) {
		ask := func(script string) string {
			answer := d.answer(t.Context(), serving.Request{Script: script, Role: engine.RoleWrite})
			if !strings.HasPrefix(answer, "[") {
				t.Fatalf("%s gave %s", script, answer)
			}
			return answer
		}
		script, vertices := drawGraph(t)
		ask(script)
		target := rapid.IntRange(0, vertices-1).Draw(t, "target")
		for algorithm, plain := range map[string]string{
			fmt.Sprintf(`g.V(0).shortestPath().with(ShortestPath.target, hasId(%d)).with(ShortestPath.distance, 'w').
				with(ShortestPath.includeEdges).asString().order()`, target): fmt.Sprintf(`g.withSack(0).V(0).emit().
				repeat(bothE().sack(sum).by('w').otherV().simplePath()).hasId(%d).group().by(sack()).by(path().fold()).
				unfold().order().by(keys).limit(1).select(values).unfold().asString().order()`, target),
			"g.V().connectedComponent().values(ConnectedComponent.component)":                                             "g.V().local(emit().repeat(both().simplePath()).id().min().asString())",
			"g.V().pageRank().with(PageRank.propertyName, 'r').values('r').sum().is(between(0.999999, 1.000001)).count()": "g.inject(1)",
		} {
			if got, want := ask(algorithm), ask(plain); got != want {
				t.Fatalf("%s\n got %s\nwant %s", algorithm, got, want)
			}
		}
	})
}

func TestComputedPropertiesAreNotStored(t *testing.T) {
	d := openDatabase(t, trellis.Options{})
	d.expect("g.addV('a').property(id, 1).pageRank().with(PageRank.propertyName, 'r').property('k', 2).valueMap()", "[{k=[2], r=[1.0]}]")
	d.expect("g.V().valueMap()", "[{k=[2]}]")
	d.expect("schema.traversal().vertexType('a').out('hasProperty').values('name')", "[k]")
	d.expect("g.V().pageRank().type().values('name')", "[a]")
	d.expect("g.call('schema.configure', [mode: 'strict']).count()", "[1]")
	d.expect("g.V().connectedComponent().with(ConnectedComponent.propertyName, 'c').has('c').values('c')", "[1]")
}
