package steps_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/serving"
)

// A ring of 3,000 vertices, and a ladder of diamonds with 2^40 shortest paths.
const largeShapes = `
first = last = g.addV('ring').next()
2999.times { last = g.V(last).addE('next').to(addV('ring')).inV().next() }
g.V(last).addE('next').to(first).iterate()
top = g.addV('ladder').property(id, 'top').next()
40.times { top = g.V(top).as('top').addV('ladder').as('end').
  sideEffect(union(addV(), addV()).sideEffect(addE('rung').from('top')).addE('rung').to('end').count()).next() }
g.V().count()`

func TestGrowthIsChargedBeforeItHappens(t *testing.T) {
	d := openDatabase(t, trellis.Options{})
	d.expect(largeShapes, "[3121]")
	const hugeBulk = "g.V().hasLabel('ring').limit(1).repeat(both()).times(30).constant('x').aggregate('x').cap('x')"
	for _, script := range []string{
		"g.inject('ab').repeat(concat(identity())).times(60).length()",
		"g.inject('ab').repeat(format('%{_}%{_}')).times(60).length()",
		"g.inject('a').repeat(replace('a', 'aaaa')).times(60).length()",
		"g.inject([1, 2]).repeat(combine(identity())).times(60).count(local)",
		"g.inject([1, 2]).repeat(product(identity())).times(9).count(local)",
		"g.inject([1]).repeat(product(identity())).times(24).asString().length()",
		hugeBulk + ".conjoin('').length()",
		hugeBulk + ".reverse().count(local)",
		hugeBulk + ".index().count(local)",
		"g.V().limit(1).pageRank().count()",
		"g.V().limit(1).peerPressure().count()",
		"g.V().limit(1).connectedComponent().count()",
		"g.V().hasLabel('ring').limit(1).shortestPath().count()",
		"g.mergeV([:]).count()",
	} {
		d.expectOf(serving.Request{Script: script, Role: engine.RoleWrite, Limits: serving.Limits{Memory: 100 << 10}}, "limit.memory:")
	}
	d.expectOf(serving.Request{
		Script: "g.V().constant('ab').repeat(concat(identity())).times(4).length().sum()", Limits: serving.Limits{Memory: 1 << 20},
	}, "[99872]")
}

func TestEndlessWorkIsCanceled(t *testing.T) {
	d := openDatabase(t, trellis.Options{Services: ownServices()})
	d.expect(largeShapes, "[3121]")
	for _, script := range []string{
		"g.V('top').shortestPath().count()",
		"g.V().hasLabel('ring').limit(1).pageRank(1.0).with(PageRank.times, 2000000000).count()",
		"g.V().hasLabel('ring').limit(1).repeat(both()).times(50).addV().count()",
		"g.V().hasLabel('ring').limit(1).repeat(both()).times(50).property('k', constant(1)).count()",
		"g.call('acme.naturals').count()",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		got := d.answer(ctx, serving.Request{Script: script, Role: engine.RoleWrite})
		cancel()
		if !strings.HasPrefix(got, "limit.time:") {
			t.Errorf("%s gave %s", script, got)
		}
	}
	d.expect("g.V().count()", "[3121]")
}
