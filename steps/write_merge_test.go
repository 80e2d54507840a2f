package steps_test

import (
	"sync"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/steps"
)

func TestConcurrentMergesMakeOneOfEach(t *testing.T) {
	const writers, rounds = 4, 10
	const upsert = `g.mergeV([(T.label): 'user', name: 'ada']).as('a').mergeV([(T.label): 'user', name: 'bo']).
		mergeE([(T.label): 'pings', (OUT): Merge.outV, (IN): Merge.inV]).option(Merge.outV, select('a')).option(Merge.inV, identity()).
		option(onCreate, [n: 1]).option(onMatch, project('n').by(union(values('n'), constant(1)).sum())).count()`
	d := openDatabase(t, trellis.Options{})
	var group sync.WaitGroup
	for range writers {
		group.Go(func() {
			for range rounds {
				d.expect(upsert, "[1]")
			}
		})
	}
	group.Wait()
	d.expect("g.union(V().count(), E().values('n')).order()", "[2, 40]")
}

func TestAMergeThatFoundNothingConflictsWithItsTwin(t *testing.T) {
	d := openDatabase(t, trellis.Options{})
	var both []*trellis.Tx
	for range 2 {
		tx, err := d.Begin(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		defer tx.Rollback()
		if _, err := tx.Eval("g.mergeV([name: 'ada']).iterate()", nil); err != nil {
			t.Fatal(err)
		}
		both = append(both, tx)
	}
	if first, second := both[0].Commit(), both[1].Commit(); first != nil || !trellis.IsConflict(second) {
		t.Errorf("the commits gave %v and %v", first, second)
	}
}

func TestAnIndexServesMergeV(t *testing.T) {
	d := openDatabase(t, trellis.Options{Services: []*steps.Service{{
		Name: "examined", Follows: true,
		Call: func(call *steps.ServiceCall) error { return call.Yield(steps.Examined(call)) },
	}}})
	d.expect("schema.traversal().addVType('user').propertyType('n').constraint('unique', true).count()", "[1]")
	d.expect("g.inject((1..500).toList()).unfold().addV('user').property('n', identity()).count()", "[500]")
	d.expect("g.mergeV([(T.label): 'user', n: 250]).call('examined').is(lt(3)).count()", "[1]")
	d.expect("g.V().count()", "[500]")
}
