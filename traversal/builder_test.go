package traversal

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
)

// recorder yields its results, twice each, and notes how the run went.
type recorder struct {
	results []any
	err     error
	ran     string
	aborted bool
}

func (r *recorder) Run(_ context.Context, b *Bytecode, yield func(any, int64) error) error {
	r.ran, r.aborted = b.String(), false
	for _, result := range r.results {
		if err := yield(result, 2); err != nil {
			r.aborted = true
			return err
		}
	}
	return r.err
}

func ExampleSource() {
	g := NewSource(nil)
	people := g.V().HasLabel("person")
	fmt.Println(people.Has("age", Between(30, 40)).Order().By("name", Desc))
	fmt.Println(people.Where(Anon.Out("knows")).Count())
	// Output:
	// g.V().hasLabel('person').has('age', P.between(30L, 40L)).order().by('name', Order.desc)
	// g.V().hasLabel('person').where(__.out('knows')).count()
}

func TestTerminals(t *testing.T) {
	r := &recorder{results: []any{"a", "b"}}
	v := NewSource(r).V()
	if list, err := v.ToList(); err != nil || !slices.Equal(list, []any{"a", "a", "b", "b"}) {
		t.Errorf("ToList gave %v, %v", list, err)
	}
	if first, err := v.Next(); first != "a" || err != nil || r.ran != "g.V().limit(1L)" || r.aborted {
		t.Errorf("Next gave %v, %v from %+v", first, err, r)
	}
	if err := v.Iterate(); err != nil || r.ran != "g.V().discard()" {
		t.Errorf("Iterate gave %v from %+v", err, r)
	}
	for first, err := range v.Results() {
		if first != "a" || err != nil {
			t.Errorf("Results began with %v, %v", first, err)
		}
		break
	}
	if !r.aborted {
		t.Error("a break did not stop the run")
	}
	r.results = nil
	if found, err := v.HasNext(); found || err != nil {
		t.Errorf("HasNext gave %v, %v", found, err)
	}
	if _, err := v.Next(); !fault.Is(err, fault.NotFound) {
		t.Errorf("Next gave %v", err)
	}
}

func TestFailuresReachTheCaller(t *testing.T) {
	g := NewSource(&recorder{results: []any{"a"}, err: io.EOF})
	if first, err := g.V().Next(); first != nil || !errors.Is(err, io.EOF) {
		t.Errorf("a failed commit gave %v, %v", first, err)
	}
	var last error
	for _, last = range g.V().Results() {
		continue
	}
	if !errors.Is(last, io.EOF) {
		t.Errorf("Results ended with %v", last)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := g.WithContext(ctx).V().ToList(); !fault.Is(err, fault.Canceled) {
		t.Errorf("a canceled run gave %v", err)
	}
}

func TestTheFirstMistakeIsReported(t *testing.T) {
	g := NewSource(&recorder{})
	for want, built := range map[string]*Traversal{
		"limit() cannot take":       g.V().Limit("a").Times(1).Has(),
		"in where(): has() cannot":  g.V().Where(Anon.Has()),
		"in is(): Go's struct {}":   g.V().Is(Gt(struct{}{})),
		"not spawned anonymously":   g.V().Not(g.V()),
		"withSack() cannot take":    g.WithSack(1, 2).WithPath().V(),
		"has no graph to run on":    Anon.Out(),
		"cannot be given to a step": g.V().Map(func() (int, int) { return 0, 0 }),
	} {
		if err := built.Iterate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

type traverserOf struct {
	Traverser
	object any
}

func (t traverserOf) Get() any { return t.object }

func TestGoFunctionsBecomeClosures(t *testing.T) {
	five := traverserOf{object: int32(5)}
	for _, c := range []struct {
		function any
		want     string
	}{
		{func(t Traverser) any { return t.Get() }, "5"},
		{func(n int) ([]int, error) { return []int{n + 1}, nil }, "[6L]"},
		{func(float64) {}, "null"},
		{func(any) error { return io.EOF }, "'EOF'"},
		{func(string) {}, "'a func(string) cannot be called with a value of type Integer'"},
		{func() {}, "'the step calls its function with 1 arguments, but was given a func()'"},
	} {
		got, err := Anon.Map(c.function).step.Args[0].(invoke.Closure).Call(five)
		if err != nil {
			got = err.Error()
		}
		if literal(got) != c.want {
			t.Errorf("%T gave %s, want %s", c.function, literal(got), c.want)
		}
	}
}

func TestLiterals(t *testing.T) {
	g := NewSource(nil)
	subgraph := &Strategy{Name: "SubgraphStrategy", Config: map[string]any{"vertices": Anon.Has("a"), "checkAdjacentVertices": false}}
	for want, built := range map[string]*Traversal{
		`g.inject(1b, 1s, 1, 1L, 1.0f, 5.0E9d, null)`:               g.Inject(int8(1), int16(1), int32(1), 1, float32(1), 5e9, nil),
		`g.inject('it\'s $5\n\\\u0000é')`:                           g.Inject("it's $5\n\\\x00é"),
		`g.inject([:], {'a'}, datetime('1970-01-01T00:00:00Z'))`:    g.Inject(value.NewMap(), value.NewSet("a"), value.Date(0)),
		`g.mergeV(['a': Cardinality.set(1L), (T.label): 'person'])`: g.MergeV(value.MapOf("a", CardinalityValue{Set, 1}, Label, "person")),
		`g.V().is(P.not(P.within([1L])).or(TextP.regex('a')))`:      g.V().Is(Not(Within(1)).Or(Regex("a"))),
		`g.withStrategies(new SubgraphStrategy(checkAdjacentVertices: false, vertices: __.has('a'))).withoutStrategies(CountStrategy).V()`: g.
			WithStrategies(subgraph).WithoutStrategies("CountStrategy").V(),
	} {
		if got := built.String(); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
