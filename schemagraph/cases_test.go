package schemagraph_test

import (
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/testkit/casetest"
)

func TestCases(t *testing.T) { casetest.Files(t, "testdata/*.txt") }

func open(t *testing.T) *trellis.Graph {
	graph, err := trellis.Open(t.TempDir(), nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { graph.Close() })
	return graph
}

func eval(t *testing.T, graph *trellis.Graph, script string) []any {
	t.Helper()
	results, err := graph.Eval(t.Context(), script, nil)
	if err != nil {
		t.Fatalf("%s\n%v", script, err)
	}
	return results
}

func TestHistoryRebuildsTheSchema(t *testing.T) {
	original, rebuilt := open(t), open(t)
	for _, script := range []string{
		`g.addV('a').property('x', 1).property(list, 'y', 'v', 'since', 1L).addE('e').to(addV('b')).property('w', 0.5).iterate()`,
		`g.addV('c').property('x', 'text').addE('e').to(addV('a').property('x', 1.5)).iterate()`,
		`s = schema.traversal()
		s.propertyType('day').constraint('type', Date).constraint('minValue', '2020-01-01').addIndex('byDay', 'day').
		  constraint('element', 'edge').property('name', 'it\'s#1').iterate()
		s.vertexType('a').propertyType('y').metaPropertyType('since').addIndex('bySince', 'since').iterate()
		s.edgeType('e').constraint('sortKey', 'w').edgeRole('a', OUT).constraint('maxCount', 3).iterate()
		s.vertexType('a').property('name', 'first').propertyType('gone').drop().iterate()`,
		`g.call('schema.configure', [mode: 'known']).call('schema.lock').iterate()`,
	} {
		eval(t, original, script)
	}
	for _, script := range eval(t, original, `g.call('schema.history').select('gremlin')`) {
		eval(t, rebuilt, script.(string))
	}
	const everything = `schema.traversal().union(V().elementMap(), E().elementMap(), call('schema.configure'))`
	if got, want := eval(t, rebuilt, everything), eval(t, original, everything); !value.Same(got, want) {
		t.Errorf("got  %s\nwant %s", value.String(got), value.String(want))
	}
}

func TestRolesAndTheSchema(t *testing.T) {
	graph := open(t)
	eval(t, graph, `g.addV('a').property('x', 1).iterate()`)
	lowest := map[string]engine.Role{
		`schema.traversal().vertexType('a').propertyType('x').values('type')`:               engine.RoleRead,
		`g.call('schema.configure')`:                                                        engine.RoleRead,
		`g.call('schema.vertexType', [name: 'a']).call('schema.propertyType', [name: 'x'])`: engine.RoleRead,
		`g.call('schema.vertexType', [name: 'a']).call('schema.propertyType', [name: 'y'])`: engine.RoleAdmin,
		`g.call('schema.validate')`:                                                         engine.RoleRead,
		`g.addV('inferred')`:                                                                engine.RoleWrite,
		`g.V().limit(1).type().propertyType('new')`:                                         engine.RoleAdmin,
		`g.V().limit(1).type().property('closed', false)`:                                   engine.RoleAdmin,
		`g.call('schema.addVType', [name: 'b'])`:                                            engine.RoleAdmin,
		`g.call('schema.configure', [validation: 'off'])`:                                   engine.RoleAdmin,
		`schema.traversal().vertexType('a').addIndex('i', 'x')`:                             engine.RoleAdmin,
	}
	for script, needed := range lowest {
		for role := engine.RoleRead; role <= needed; role++ {
			_, err := trellis.Executor(graph.DB(), serving.Pass{}).Execute(t.Context(), &serving.Request{Script: script, Role: role}, func(any, int64) error { return nil })
			if role < needed && !fault.Is(err, fault.Denied) || role == needed && err != nil {
				t.Errorf("%s with the role %s: %v", script, role, err)
			}
		}
	}
	eval(t, graph, `g.call('schema.lock')`)
	request := &serving.Request{Script: `g.call('schema.unlock', [scope: 'transaction'])`, Role: engine.RoleWrite}
	if _, err := trellis.Executor(graph.DB(), serving.Pass{}).Execute(t.Context(), request, func(any, int64) error { return nil }); !fault.Is(err, fault.Denied) {
		t.Errorf("unlocking with the role write: %v", err)
	}
}

func TestSchemaObjectSharesItsTransaction(t *testing.T) {
	graph := open(t)
	eval(t, graph, `g.addV('person').property('age', 29L).iterate()`)
	err := graph.Update(t.Context(), func(tx *trellis.Tx) error {
		person, _ := tx.Schema().VertexType("person")
		age, _ := person.PropertyType("age")
		if err := age.SetConstraint("type", "Integer"); err != nil {
			return err
		}
		if _, err := tx.Eval(`g.addV('person').property('age', 30.0)`, nil); err != nil {
			return err
		}
		n, err := person.InstanceCount()
		if n != 2 {
			t.Errorf("there are %d people, want 2", n)
		}
		return err
	})
	if got := eval(t, graph, `g.V().values('age')`); err != nil || !value.Same(got, []any{int32(29), int32(30)}) {
		t.Errorf("the ages are %#v (%v)", got, err)
	}
}
