package steps_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/steps"
)

// database is a throwaway graph that answers in text: the results as a list, or
// the code and message of the error.
type database struct {
	*trellis.Graph
	t *testing.T
}

func openDatabase(t *testing.T, options trellis.Options) database {
	t.Helper()
	options.Memory = true
	graph, err := trellis.Open("", &options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { graph.Close() })
	return database{graph, t}
}

func (d database) answer(ctx context.Context, request serving.Request) string {
	results := []any{}
	_, err := trellis.Executor(d.DB(), serving.Pass{}).Execute(ctx, &request, func(result any, bulk int64) error {
		for range bulk {
			results = append(results, result)
		}
		return nil
	})
	if err != nil {
		return fmt.Sprintf("%s: %s", fault.From(err).Code, err)
	}
	return value.String(results)
}

// expect runs a script as an administrator. The answer must begin with want.
func (d database) expect(script, want string) {
	d.t.Helper()
	d.expectOf(serving.Request{Script: script, Role: engine.RoleAdmin}, want)
}

func (d database) expectOf(request serving.Request, want string) {
	d.t.Helper()
	if got := d.answer(d.t.Context(), request); !strings.HasPrefix(got, want) {
		d.t.Errorf("%s\n got %.300s\nwant %s", request.Script, got, want)
	}
}

func ownServices() []*steps.Service {
	return []*steps.Service{
		{Name: "acme.naturals", Starts: true, Call: func(call *steps.ServiceCall) error {
			for n := int64(0); ; n++ {
				if err := call.Yield(n); err != nil {
					return err
				}
			}
		}},
		{Name: "acme.tag", Follows: true, Params: map[string]string{"prefix": "What comes first"}, Call: func(call *steps.ServiceCall) error {
			prefix, _ := call.Params.Get("prefix")
			return call.Yield(value.String(prefix) + value.String(call.Input))
		}},
		{Name: "acme.stamp", Follows: true, Writes: true, Call: func(call *steps.ServiceCall) error {
			if call.Input == "bad" {
				return errors.New("no stamp for that")
			}
			vertex, err := call.Traversal().AddV("stamp").Next()
			if err != nil {
				return err
			}
			return call.Yield(vertex)
		}},
	}
}

func TestAProgramsOwnServices(t *testing.T) {
	d := openDatabase(t, trellis.Options{Services: ownServices()})
	d.expect("g.call()", "[tinker.search, tinker.degree.centrality, acme.naturals, acme.tag, acme.stamp]")
	d.expect("g.call('acme.naturals').call('acme.tag').with('prefix', '#').limit(2)", "[#0, #1]")
	d.expect("g.inject(1).call('acme.tag', [prefx: 1])", "argument: acme.tag takes the parameters [prefix], not prefx; did you mean prefix?")
	d.expect("g.inject(1, 1, 1).barrier().call('acme.stamp').dedup().count()", "[3]")
	d.expect("g.inject('good', 'bad').call('acme.stamp')", "internal: no stamp for that")
	d.expect("g.V().count()", "[3]")
}

func TestOnlyServicesThatWriteNeedLeaveTo(t *testing.T) {
	d := openDatabase(t, trellis.Options{Services: ownServices()})
	d.expect("g.withStrategies(ReadOnlyStrategy).call('acme.naturals').limit(1)", "[0]")
	d.expect("g.withStrategies(ReadOnlyStrategy).inject(1).call('acme.stamp')", "verification:")
	d.expectOf(serving.Request{Script: "g.call('acme.naturals').limit(1)", Role: engine.RoleRead}, "[0]")
	d.expectOf(serving.Request{Script: "g.inject(1).call('acme.stamp')", Role: engine.RoleRead}, "denied:")
}

func TestUnusableServicesAreRefusedAtOpen(t *testing.T) {
	call := func(*steps.ServiceCall) error { return nil }
	for name, service := range map[string]*steps.Service{
		"no function": {Name: "a", Starts: true},
		"no place":    {Name: "a", Call: call},
		"a name used": {Name: "tinker.search", Starts: true, Call: call},
	} {
		_, err := trellis.Open("", &trellis.Options{Memory: true, Services: []*steps.Service{service}})
		if !fault.Is(err, fault.Argument) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAServiceWorksInItsCallersTransaction(t *testing.T) {
	d := openDatabase(t, trellis.Options{Services: []*steps.Service{
		{Name: "friends", Follows: true, Call: func(call *steps.ServiceCall) error {
			friends, err := call.Traversal().V(call.Input.(*value.Vertex)).Out().ToList()
			for i := 0; i < len(friends) && err == nil; i++ {
				err = call.Yield(friends[i].(*value.Vertex))
			}
			return err
		}},
		{Name: "width", Follows: true, Call: func(call *steps.ServiceCall) error {
			return call.Yield([]int{len(call.Input.(*value.Vertex).Properties)})
		}},
		{Name: "odd", Starts: true, Call: func(call *steps.ServiceCall) error { return call.Yield(struct{}{}) }},
		{Name: "undeclared", Starts: true, Call: func(call *steps.ServiceCall) error { return call.Traversal().AddV().Iterate() }},
	}})
	d.expect("g.addV().property('n', 1).as('a').addV().property('n', 2).addE('e').from('a').outV().call('friends').values('n')", "[2]")
	d.expect("g.V().call('friends').has('n', 2).property('m', 3).in().values('n')", "[1]")
	d.expect("g.V().has('n', 2).call('width').unfold()", "[2]")
	d.expect("g.call('odd')", "argument: a result of the service odd")
	d.expect("g.call('undeclared')", "denied: a service may write only if")
	d.expect("g.V().count()", "[2]")
}
