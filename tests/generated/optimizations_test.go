package generated

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/strategy"
)

var (
	traversals = flag.Uint64("traversals", 400, "how many traversals to generate")
	firstSeed  = flag.Uint64("seed", 1, "the seed of the first traversal")
)

const graphs = 3

const indexEveryKey = "schema.traversal().V().hasLabel('propertyType').constraint('indexed', true).count()"

func newSubjects(t *testing.T, graphSeed uint64) (plain, indexed *Subject) {
	t.Helper()
	subjects := make([]*Subject, 2)
	for i := range subjects {
		var err error
		if subjects[i], err = NewSubject(RandomGraph(graphSeed)); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { subjects[i].Close() })
	}
	if counted, err := subjects[1].Eval(t.Context(), indexEveryKey, nil); err != nil || counted[0] == int64(0) {
		t.Fatalf("indexed %v keys: %v", counted, err)
	}
	return subjects[0], subjects[1]
}

func without(names ...string) string {
	return fmt.Sprintf(".withoutStrategies('%s')", strings.Join(names, "','"))
}

// The baseline has no optimization and no index. It is compared with all of them
// together, and with all but each one.
func TestOptimizationsAndIndexesChangeNoAnswer(t *testing.T) {
	configurations := []string{""}
	for _, name := range strategy.Optimizations(&plans.Plan{}) {
		configurations = append(configurations, without(name))
	}
	var plain, indexed [graphs]*Subject
	for i := range uint64(graphs) {
		plain[i], indexed[i] = newSubjects(t, i)
	}
	var answered, failures uint64
	for seed := *firstSeed; seed < *firstSeed+*traversals && failures < 10; seed++ {
		traversal := plain[seed%graphs].Generate(seed)
		want := plain[seed%graphs].Answer(traversal, without(strategy.Optimizations(&plans.Plan{})...))
		if len(want.Results) > 0 {
			answered++
		}
		check := func(subject *Subject, where, configuration string) bool {
			got := subject.Answer(traversal, configuration)
			if want.Err == nil && got.Agrees(want) {
				return true
			}
			failures++
			t.Errorf("-seed %d -traversals 1, %s:\n%s\n got %s\nwant %s", seed, where, traversal.Text(configuration), got, want)
			return false
		}
		agrees := check(plain[seed%graphs], "without indexes", "")
		for i := 0; agrees && i < len(configurations); i++ {
			agrees = check(indexed[seed%graphs], "with indexes", configurations[i])
		}
	}
	if failures == 0 && *traversals >= 100 && answered < *traversals/2 {
		t.Errorf("only %d of %d traversals have results, so little was compared", answered, *traversals)
	}
}

func TestASeedFixesTheTraversal(t *testing.T) {
	first, second := NewGenerator(RandomGraph(1)), NewGenerator(RandomGraph(1))
	if first.Generate(7) != second.Generate(7) || first.Generate(7).Text("") == first.Generate(8).Text("") {
		t.Errorf("got %v, %v and %v", first.Generate(7), second.Generate(7), first.Generate(8))
	}
}

func TestRewordingChangesNoAnswer(t *testing.T) {
	subject, _ := newSubjects(t, 0)
	reworded := 0
	for seed := *firstSeed; seed < *firstSeed+*traversals; seed++ {
		plain, other := subject.Generate(seed), subject.Avoiding(AllFaults, seed)
		if plain == other {
			continue
		}
		reworded++
		if got, want := subject.Answer(other, ""), subject.Answer(plain, ""); !got.Agrees(want) {
			t.Errorf("seed %d:\n%s gives %s\n%s gives %s", seed, plain.Text(""), want, other.Text(""), got)
		}
	}
	if reworded == 0 && *traversals >= 100 {
		t.Error("no traversal was reworded")
	}
}
