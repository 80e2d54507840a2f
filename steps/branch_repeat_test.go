package steps_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
)

// openClique returns a graph in which each of n vertices leads to every other.
func openClique(t testing.TB, n int) *trellis.Graph {
	t.Helper()
	g, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { g.Close() })
	script := fmt.Sprintf("for (i in 1..%d) { g.addV('v').property(id, i).iterate() }\n"+
		"g.V().as('a').V().where(neq('a')).addE('e').from('a').iterate()", n)
	if _, err := g.Eval(t.Context(), script, nil); err != nil {
		t.Fatal(err)
	}
	return g
}

func countWithin(ctx context.Context, g *trellis.Graph, memory int64, script string) (count int64, err error) {
	request := &serving.Request{Script: script, Limits: serving.Limits{Memory: memory}}
	_, err = trellis.Executor(g.DB(), serving.Pass{}).Execute(ctx, request, func(_ any, bulk int64) error {
		count += bulk
		return nil
	})
	return count, err
}

func TestEndlessLoopsCanBeStopped(t *testing.T) {
	g := openClique(t, 3)
	for _, script := range []string{
		"g.V().repeat(identity())",
		"g.V().repeat(out().barrier())",
		"g.V().until(hasId(0)).repeat(out())",
		"g.V().where(repeat(both()).until(hasId(0)))",
		"g.V().repeat(out()).times(60).barrier().local(coin(0.0))",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if _, err := countWithin(ctx, g, 0, script); !fault.Is(err, fault.LimitTime) {
			t.Errorf("%s: got %v", script, err)
		}
		cancel()
	}
}

func TestWhatLoopsBuildUpIsCharged(t *testing.T) {
	g := openClique(t, 3)
	for _, script := range []string{
		"g.V().repeat(out()).path()",
		"g.V(1).repeat(constant(1)).path()",
		"g.V(1).repeat(constant(1).as('a')).select(all, 'a')",
		"g.inject(0).repeat(math('_ + 1').aggregate('x'))",
		"g.withSack([1]).inject(0).repeat(sack(addAll).by(sack()))",
		"g.V().repeat(out()).times(40).tree()",
	} {
		if _, err := countWithin(t.Context(), g, 1<<20, script); !fault.Is(err, fault.LimitMemory) {
			t.Errorf("%s: got %v", script, err)
		}
	}
}

// The last level of each search has tens of thousands of paths, or far more,
// which the memory allowed could not hold.
func TestALimitSparesTheLevelsThatItDoesNotNeed(t *testing.T) {
	g := openClique(t, 40)
	for _, script := range []string{
		"g.V(1).repeat(out().simplePath()).until(hasId(2).loops().is(3)).path().limit(1000)",
		"g.V(1).until(hasId(2).loops().is(3)).repeat(out().simplePath()).path().limit(1000)",
		"g.V(1).repeat(out().simplePath()).times(20).path().limit(1000)",
	} {
		if count, err := countWithin(t.Context(), g, 4<<20, script); count != 1000 || err != nil {
			t.Errorf("%s: got %d, %v", script, count, err)
		}
	}
}

// Each of these tests 24,000 traversers or more. Only the 870 before the last
// move may cost a node of their history.
func TestReadingThePastDoesNotAllocateForEachTraverser(t *testing.T) {
	g := openClique(t, 30)
	for _, script := range []string{
		"g.V().out().out().simplePath().count()",
		"g.V().as('a').out().as('b').out().where(neq('a').and(neq('b'))).count()",
		"g.V().as('a').out().as('b').out().select('a').count()",
		"g.V().as('a').out().as('b').out().not(where(eq('b'))).select('a').count()",
	} {
		allocations := testing.AllocsPerRun(1, func() {
			if _, err := countWithin(t.Context(), g, 0, script); err != nil {
				t.Error(err)
			}
		})
		if allocations > 5000 {
			t.Errorf("%s: %.0f allocations", script, allocations)
		}
	}
}
