package script_test

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/scripting"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/testkit/example"
	"github.com/trellis/trellis/internal/testkit/textcase"
	"github.com/trellis/trellis/internal/testkit/valuegen"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/script"
	"github.com/trellis/trellis/traversal"
)

type executor interface {
	Execute(context.Context, *serving.Request, func(any, int64) error) ([]string, error)
}

func garden(t testing.TB) *serving.Executor {
	t.Helper()
	graph, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { graph.Close() })
	if _, err := graph.Eval(t.Context(), example.Garden(), nil); err != nil {
		t.Fatal(err)
	}
	return trellis.Executor(graph.DB(), serving.Pass{})
}

func execute(ctx context.Context, on executor, request serving.Request) (results []any, err error) {
	request.Role = engine.RoleAdmin
	_, err = on.Execute(ctx, &request, func(result any, bulk int64) error {
		for range bulk {
			results = append(results, result)
		}
		return nil
	})
	return results, err
}

// expect takes the results' text, or "error" and a code.
func expect(t *testing.T, on executor, request serving.Request, want string) {
	t.Helper()
	results, err := execute(t.Context(), on, request)
	got := value.String(results)
	if err != nil {
		got = "error " + string(fault.From(err).Code)
	}
	if got != want {
		t.Errorf("%.200s%v\ngot %.200s (%v), want %s", request.Script, request.Bytecode, got, err, want)
	}
}

func TestGremlinLang(t *testing.T) {
	db := garden(t)
	for text, want := range map[string]string{
		`g.inject("$5 ${x}")`:            "[$5 ${x}]",
		`g.inject({1}, {}).count(local)`: "[1, 0]",
		`g.inject([label: 1, (T.label): 2]).select(keys).unfold().is(T.label).count()`:                                           "[1]",
		`g.inject(1.5).asNumber(int).is(typeOf(GType.int))`:                                                                      "[1]",
		`g.inject([1], {1}, [a: 1], UUID()).union(is(typeOf(list)), is(typeOf(set)), is(typeOf(map)), is(typeOf(UUID))).count()`: "[4]",
		`g.inject(1) g.inject(2).next()`:                                                                                         "[2]",
		`g.inject(DateTime('2020-01-01'), -Infinity, NaN)`:                                                                       "[2020-01-01T00:00Z, -Infinity, NaN]",
		`g.inject(g.inject(1, 2).toList(), 1..2)`:                                                                                "[[1, 2], [1, 2]]",
		`g.withStrategies(ReadOnlyStrategy).addV()`:                                                                              "error verification",
		`g.tx().begin()  g.tx().rollback() ''`:                                                                                   "[]",
		`g.mergeV([name: 'x']).option(onMatch, [k: set(1)]).count()`:                                                             "[1]",
	} {
		expect(t, db, serving.Request{Script: text, Language: "gremlin-lang"}, want)
	}
	expect(t, db, serving.Request{Script: "1", Language: "gremlin-python"}, "error unsupported")
	expect(t, db, serving.Request{}, "[null]")
}

func TestBindingsAndAliases(t *testing.T) {
	db := garden(t)
	items := []any{int32(1)}
	many := map[string]any{}
	var names []string
	for i := range 10_000 {
		names = append(names, fmt.Sprint("x", i))
		many[names[i]] = int64(i)
	}
	ada, _ := execute(t.Context(), db, serving.Request{Script: "g.V().has('name', 'Ada')", TokensOnly: true})
	for _, c := range []struct {
		request serving.Request
		want    string
	}{
		{serving.Request{Script: "l << label; l", Bindings: map[string]any{"l": items, "label": "mine"}}, "[1, mine]"},
		{serving.Request{Script: "g.inject(" + strings.Join(names, ",") + ").sum()", Bindings: many}, "[49995000]"},
		{serving.Request{Script: "[v.label(), v.value('since'), g.V(v).out().count().next()]", Bindings: map[string]any{"v": ada[0]}}, "[gardener, 2009, 3]"},
		{serving.Request{Script: "g.inject(1, 2).is(p)", Bindings: map[string]any{"p": traversal.Gt(1)}}, "[2]"},
		{serving.Request{Script: "g.V().local(t)", Bindings: map[string]any{"t": &traversal.Bytecode{}}}, "error argument"},
		{serving.Request{Script: "g.V().hasLabel('vertexType').count()", Aliases: map[string]string{"g": "schema"}}, "[2]"},
		{serving.Request{Script: "[a.V().count().next(), b.vertices().size()]", Aliases: map[string]string{"a": "g", "b": "graph"}}, "[9, 9]"},
		{serving.Request{Script: "a.V()", Aliases: map[string]string{"a": "missing"}}, "error notFound"},
	} {
		expect(t, db, c.request, c.want)
	}
	if len(items) != 1 || items[0] != int32(1) {
		t.Errorf("the script changed its caller's list to %v", items)
	}
}

func TestLambdas(t *testing.T) {
	db := garden(t)
	call := func(name string, args ...any) traversal.Instruction {
		return traversal.Instruction{Name: name, Args: args}
	}
	lambda := func(text string) invoke.Lambda {
		return invoke.Lambda{Script: text, Language: "gremlin-groovy", Arity: -1}
	}
	for _, c := range []struct {
		step traversal.Instruction
		want string
	}{
		{call("map", lambda("it.get().value('name').length() // a comment")), "[3, 4, 5]"},
		{call("map", lambda("{ t ->\n def v = t.get()\n return v.label() + v.value('since') }")), "[gardener2009, gardener2018, gardener2021]"},
		{call("fold", int32(0), lambda("n, v -> n + 1")), "[3]"},
		{call("local", &traversal.Bytecode{Steps: []traversal.Instruction{call("filter", lambda("it.get().value('since') % 2")), call("values", "name")}}), "[Ada, Chidi]"},
		{call("map", lambda("it.get().property('seen', 1).value()")), "[1, 1, 1]"},
		{call("map", lambda("it.get(")), "error syntax"},
		{call("map", lambda("{ 1 }; { 2 }")), "error syntax"},
		{call("map", invoke.Lambda{Script: "lambda x: x", Language: "gremlin-python"}), "error unsupported"},
	} {
		code := &traversal.Bytecode{Steps: []traversal.Instruction{call("V"), call("hasLabel", "gardener"), c.step}}
		before := code.String()
		if expect(t, db, serving.Request{Bytecode: code}, c.want); code.String() != before {
			t.Errorf("%s was changed to %s", before, code)
		}
	}
}

func TestPrinting(t *testing.T) {
	var out strings.Builder
	expect(t, garden(t), serving.Request{Script: "println 'a'; print([k: 1]); println(); System.out.printf('%d%n', 2)", Output: &out}, "[null]")
	if want := "a\n[k:1]\n2\n"; out.String() != want {
		t.Errorf("printed %q, want %q", out.String(), want)
	}
}

func TestWhatAProgramMayDo(t *testing.T) {
	for text, want := range map[string][2]bool{
		"g.V().has('addV', 'commit').out().count()": {false, false},
		"g.V().where(sideEffect(drop()))":           {true, false},
		"def f(v) { v.remove() }":                   {true, false},
		"\"${graph.'addVertex'()}\"":                {true, false},
		"schema.lock()":                             {true, false},
		"[1].each { g.tx().commit() }":              {true, true},
	} {
		p, err := script.Parse(t.Context(), text, scripting.Options{})
		if err != nil || [2]bool{p.MayWrite(), p.CommitsByName()} != want {
			t.Errorf("%s: %v, or MayWrite and CommitsByName are not %v", text, err, want)
		}
	}
}

func TestRolesBindScripts(t *testing.T) {
	db := garden(t)
	for _, c := range []struct {
		role engine.Role
		text string
	}{
		{engine.RoleRead, "graph.addVertex()"},
		{engine.RoleRead, "g.V().next().remove()"},
		{engine.RoleRead, "g.V().map { it.get().property('k', 1) }"},
		{engine.RoleWrite, "schema.addVertexType('x')"},
		{engine.RoleWrite, "schema.vertexType('plant').constraint('closed', true)"},
		{engine.RoleWrite, "schema.lock()"},
	} {
		_, err := db.Execute(t.Context(), &serving.Request{Script: c.text, Role: c.role}, func(any, int64) error { return nil })
		if !fault.Is(err, fault.Denied) {
			t.Errorf("%s as %v: %v", c.text, c.role, err)
		}
	}
}

func TestFinalTraversalStreams(t *testing.T) {
	enough, seen := errors.New("enough"), 0
	request := &serving.Request{Script: "x = 1; g.inject(0).repeat(map { it.get() + x }).emit()", Limits: serving.Limits{Memory: 1 << 20}}
	_, err := garden(t).Execute(t.Context(), request, func(any, int64) error {
		if seen++; seen == 50_000 {
			return enough
		}
		return nil
	})
	if !errors.Is(err, enough) {
		t.Errorf("after %d results: %v", seen, err)
	}
}

func TestLongChain(t *testing.T) {
	text := "g" + strings.Repeat(".addV('n').property('k', 1)", 7_500) + ".iterate(); g.V().hasLabel('n').count()"
	expect(t, garden(t), serving.Request{Script: text}, "[7500]")
}

// What Literal writes must read back as the same value, in both languages.
func TestLiteralsReadBack(t *testing.T) {
	db := garden(t)
	rapid.Check(t, func(t *rapid.T) {
		a, b := valuegen.Scalar(t), valuegen.Scalar(t)
		v := rapid.SampledFrom([]any{a, []any{a, b}, value.NewSet(a, b), value.MapOf(valuegen.Text(t), []any{b})}).Draw(t, "value")
		v = valueop.Replace(v, func(leaf any) (any, bool) {
			switch leaf.(type) {
			case value.Char, value.Date, value.Timestamp, value.Duration, []byte, *value.Geoshape:
				return nil, true // the language has no literal for these
			}
			return leaf, false
		})
		code := &traversal.Bytecode{Steps: []traversal.Instruction{{Name: "inject", Args: []any{v}}}}
		for _, language := range []string{"gremlin-lang", "gremlin-groovy"} {
			if language == "gremlin-groovy" && strings.Contains(code.String(), "{") {
				continue // a set of one item is a closure there
			}
			results, err := execute(context.Background(), db, serving.Request{Script: code.String(), Language: language})
			if err != nil || len(results) != 1 || !value.Same(results[0], v) {
				t.Fatalf("%s in %s gives %v, %v", code, language, results, err)
			}
		}
	})
}

func FuzzRun(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.txt")
	for _, path := range paths {
		for _, c := range textcase.Read(f, path) {
			text, _, _ := strings.Cut(c.Input, "\n// ")
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		request := &serving.Request{Script: text, Role: engine.RoleAdmin, Limits: serving.Limits{Memory: 8 << 20}}
		if _, err := garden(t).Execute(ctx, request, func(any, int64) error { return nil }); fault.Is(err, fault.Internal) {
			t.Error(err)
		}
	})
}

func BenchmarkScript(b *testing.B) {
	db := garden(b)
	for _, c := range [][2]string{
		{"traversal", "g.V().has('gardener', 'name', 'Ada').out('grows').order().by('height', desc).limit(2).values('name')"},
		{"loop1000", "n = 0; for (i in 1..1000) n += i % 7; n"},
		{"value1000", "v = g.V().next(); 1000.times { v.value('name') }"},
	} {
		b.Run(c[0], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := execute(b.Context(), db, serving.Request{Script: c[1]}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
