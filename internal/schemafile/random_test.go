package schemafile_test

import (
	"context"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schemafile"
	"github.com/trellis/trellis/internal/testkit/valuegen"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

// tester is what testing's and rapid's T share.
type tester interface {
	Helper()
	Cleanup(func())
	Context() context.Context
	Fatalf(format string, args ...any)
}

func must(t tester, err error) {
	if t.Helper(); err != nil {
		t.Fatalf("%s: %v", fault.From(err).Code, err)
	}
}

func newGraph(t tester) *trellis.Graph {
	g, err := trellis.Open("", &trellis.Options{Memory: true})
	must(t, err)
	t.Cleanup(func() { g.Close() })
	return g
}

func store(t tester, g *trellis.Graph, format schemagraph.Format) string {
	text, err := g.StoreSchema(t.Context(), format)
	must(t, err)
	return text
}

func run(t tester, g *trellis.Graph, script string) []any {
	t.Helper()
	results, err := g.Eval(t.Context(), script, nil)
	if err != nil {
		t.Fatalf("%v\n%s", err, script)
	}
	return results
}

func dropping(file string) trellis.Migration {
	return trellis.Migration{File: file, MigrateOptions: schemagraph.MigrateOptions{Drop: true}}
}

// facts reads the schema graph itself, and so owes nothing to the code under test.
func facts(t tester, g *trellis.Graph) *value.Map {
	all := value.NewMap()
	for _, result := range run(t, g, `schema.traversal().union(V().elementMap(), E().elementMap(), call('schema.configure'))`) {
		element := result.(*value.Map)
		id, _ := element.Get(traversal.ID)
		for key, v := range element.All() {
			if names, ok := v.([]any); ok && key == "targets" {
				v = value.NewSet(names...)
			}
			all.Set(fmt.Sprintf("%q %q", value.String(id), value.String(key)), v)
		}
	}
	return all
}

func expectSame(t tester, got, want *trellis.Graph, how string) {
	t.Helper()
	a, b := facts(t, got), facts(t, want)
	for _, key := range slices.Concat(a.Keys(), b.Keys()) {
		x, _ := a.Get(key)
		if y, _ := b.Get(key); !value.Same(x, y) {
			t.Fatalf("%s is %s (%T), and should be %s (%T), after\n%s", key, value.String(x), x, value.String(y), y, how)
		}
	}
}

func expectNoPlan(t tester, g *trellis.Graph, m trellis.Migration) {
	t.Helper()
	plan, err := g.PlanSchema(t.Context(), m)
	if must(t, err); len(plan.Differences) > 0 {
		t.Fatalf("the plan is not empty:\n%s\n%s", plan, m.File)
	}
}

// Few names, so that two schemas overlap. The odd ones are syntax in some output.
var (
	someLabel = rapid.SampledFrom([]string{"a", "a", "b", "b", "it's \"${x}\"\\\n\x1b[0m.#:😀"})
	someKey   = rapid.SampledFrom([]string{"x", "x", "y", "y", "z", "properties", "\u202e'$a\u2028\x00"})
	someDatum = rapid.SampledFrom([]any{int32(1), int64(1), int32(2), 2.5, "1", "2020-01-02"})
)

func choose[T any](t *rapid.T, among ...T) T { return rapid.SampledFrom(among).Draw(t, "choice") }

func someConstraint(t *rapid.T, kind schemagraph.Kind) (string, any) {
	keys := map[schemagraph.Kind]string{
		schemagraph.VertexType: "closed static",
		schemagraph.EdgeType:   "closed multiplicity sortKey sortOrder signature unidirected",
		schemagraph.PropertyType: "type type type type required unique indexed immutable lenient cardinality minValue maxValue " +
			"minLength maxLength pattern allowedValues default default sortKey sortOrder",
		schemagraph.Role:  "minCount maxCount targets targets",
		schemagraph.Index: "unique element vertexCentric direction sortOrder",
	}
	someValue := rapid.OneOf(someDatum, rapid.Custom(valuegen.Scalar), rapid.Custom(valuegen.Storable))
	switch key := choose(t, strings.Fields(keys[kind]+" inferred description acme:note")...); key {
	case "type":
		return key, choose(t, choose(t, "Integer", "Double", "String", "Number"), choose(t, datatype.Names()...))
	case "minValue", "maxValue", "default":
		return key, someValue.Draw(t, key)
	case "acme:note":
		return choose(t, key, "from", "renamedFrom", "indexes", "colour"), someValue.Draw(t, key)
	case "allowedValues":
		return key, rapid.SliceOfN(someValue, 1, 3).Draw(t, key)
	case "minLength", "maxLength", "minCount", "maxCount":
		return key, choose[any](t, 0, 1, 2, int64(1)<<40)
	case "sortKey", "signature":
		return key, rapid.SliceOfN(someKey, 1, 2).Draw(t, key)
	case "targets":
		return key, rapid.SliceOfN(someLabel, 0, 2).Draw(t, key)
	case "description":
		return key, valuegen.Text(t)
	default:
		choices := map[string]string{
			"multiplicity": "MULTI simple MANY2ONE ONE2MANY ONE2ONE", "sortOrder": "asc DESC", "cardinality": "single list set",
			"pattern": `\d+ [^"']*`, "element": "vertex edge", "direction": "out IN both",
		}[key]
		if choices == "" {
			return key, choose(t, true, true, false)
		}
		return key, choose(t, strings.Fields(choices)...)
	}
}

func declareSomething(t *rapid.T, s schemagraph.Schema) (err error) {
	kind := choose(t, schemagraph.PropertyType, schemagraph.PropertyType, schemagraph.VertexType, schemagraph.EdgeType, schemagraph.Role, schemagraph.Index)
	if existing := s.All(kind); len(existing) > 0 && choose(t, true, true, false) {
		return choose(t, existing...).SetConstraint(someConstraint(t, kind))
	}
	var owner interface {
		DeclarePropertyType(name string) (schemagraph.Definition, error)
		AddIndex(name string, keys ...string) (schemagraph.Definition, error)
	} = s
	if owners := slices.Concat(s.VertexTypes(), s.EdgeTypes(), s.All(schemagraph.PropertyType)); len(owners) > 0 && choose(t, true, true, false) {
		owner = choose(t, owners...)
	}
	switch {
	case kind == schemagraph.PropertyType:
		_, err = owner.DeclarePropertyType(someKey.Draw(t, "key"))
	case kind == schemagraph.Index:
		_, err = owner.AddIndex(someLabel.Draw(t, "index"), rapid.SliceOfN(someKey, 1, 2).Draw(t, "keys")...)
	case kind == schemagraph.VertexType || len(s.VertexTypes()) == 0:
		_, err = s.AddVertexType(someLabel.Draw(t, "label"))
	case kind == schemagraph.EdgeType || len(s.EdgeTypes()) == 0:
		_, err = s.AddEdgeType(someLabel.Draw(t, "label"))
	default:
		_, err = choose(t, schemagraph.Definition.From, schemagraph.Definition.To)(choose(t, s.EdgeTypes()...), choose(t, s.VertexTypes()...))
	}
	return err
}

func writeSomething(t *rapid.T, tx *trellis.Tx) error {
	_, err := tx.Eval(choose(t,
		`g.addV(a).property(k, v)`, `g.addV(a).property(list, k, v, m, w).property(list, k, w)`,
		`g.addV(a).addE(b).to(addV(b)).property(k, v)`, `g.V().limit(1).addE(a).to(V().tail()).property(k, v)`,
	), map[string]any{
		"a": someLabel.Draw(t, "a"), "b": someLabel.Draw(t, "b"), "k": someKey.Draw(t, "k"), "m": someKey.Draw(t, "m"),
		"v": someDatum.Draw(t, "v"), "w": someDatum.Draw(t, "w"),
	})
	return err
}

// evolve tries random declarations and writes, and keeps those that are not refused.
func evolve(t *rapid.T, g *trellis.Graph, least, most int) *trellis.Graph {
	for range rapid.IntRange(least, most).Draw(t, "steps") {
		err := g.Update(t.Context(), func(tx *trellis.Tx) error {
			switch step := rapid.IntRange(0, 29).Draw(t, "step"); {
			case step < 24:
				return declareSomething(t, tx.Schema())
			case step < 29:
				return writeSomething(t, tx)
			}
			return tx.Schema().Configure(value.MapOf(choose(t,
				[]any{"mode", "known"}, []any{"mode", "strict"}, []any{"validation", "commit"}, []any{"checkNames", false})...))
		})
		if fault.Is(err, fault.Internal) {
			must(t, err)
		}
	}
	return g
}

func randomGraph(t *rapid.T) *trellis.Graph { return evolve(t, newGraph(t), 20, 90) }

// check runs a property from a fixed seed, unless -rapid.seed has chosen another.
func check(t *testing.T, property func(*rapid.T)) {
	if f := flag.Lookup("rapid.seed"); f.Value.String() == "0" {
		must(t, f.Value.Set("1"))
	}
	rapid.Check(t, property)
}

func TestAStoredSchemaRebuildsItself(t *testing.T) {
	check(t, func(t *rapid.T) {
		original, fromJSON, fromGremlin := randomGraph(t), newGraph(t), newGraph(t)
		run(t, original, choose(t, `1`, `schema.configure(ids: 'uuid', defaultCardinality: 'set', multiLabels: true, nullProperties: true)`))
		file, script := store(t, original, schemagraph.JSON), store(t, original, schemagraph.Gremlin)
		expectNoPlan(t, original, trellis.Migration{File: file})

		if _, err := fromJSON.ApplySchema(t.Context(), trellis.Migration{File: file}); err != nil {
			t.Fatalf("%v\n%s", err, file)
		}
		expectSame(t, fromJSON, original, file)
		if again := store(t, fromJSON, schemagraph.JSON); again != file {
			t.Fatalf("the file\n%s\nbecame\n%s", file, again)
		}
		run(t, fromGremlin, script)
		expectSame(t, fromGremlin, original, script)
	})
}

func TestOneSchemaAppliedOverAnotherEqualsIt(t *testing.T) {
	check(t, func(t *rapid.T) {
		former, wanted, g, replayed := randomGraph(t), randomGraph(t), newGraph(t), newGraph(t)
		old, m := store(t, former, schemagraph.JSON), dropping(store(t, wanted, schemagraph.JSON))
		_, err := g.ApplySchema(t.Context(), dropping(old))
		must(t, err)
		how := old + m.File

		plan, err := g.PlanSchema(t.Context(), m)
		if err != nil || !plan.Ready() || store(t, g, schemagraph.JSON) != old {
			t.Fatalf("planning failed, or changed the schema: %v\n%s\n%s", err, plan, how)
		}
		applied, err := g.ApplySchema(t.Context(), m)
		if err != nil || len(applied.Differences) != len(plan.Differences) {
			t.Fatalf("%v\nplanned\n%s\napplied\n%s\n%s", err, plan, applied, how)
		}
		expectSame(t, g, wanted, how)
		expectNoPlan(t, g, m)

		if strings.Contains(store(t, former, schemagraph.Gremlin)+store(t, wanted, schemagraph.Gremlin), "schema.load") {
			return // the history has only the nearest literal for such values
		}
		for _, script := range run(t, g, `schema.history().collect { it.gremlin }`) {
			run(t, replayed, script.(string))
		}
		expectSame(t, replayed, wanted, how)
	})
}

// With data in the graph, a plan is ready just when its apply commits, and knows whether that converts values.
func TestAPlanForetellsItsApply(t *testing.T) {
	check(t, func(t *rapid.T) {
		g, successor := newGraph(t), newGraph(t)
		for range 6 {
			must(t, g.Update(t.Context(), func(tx *trellis.Tx) error { return writeSomething(t, tx) }))
		}
		old := store(t, evolve(t, g, 0, 20), schemagraph.JSON)
		_, err := successor.ApplySchema(t.Context(), dropping(old))
		must(t, err)
		m := dropping(store(t, evolve(t, successor, 1, 12), schemagraph.JSON))

		plan, err := g.PlanSchema(t.Context(), m)
		if err != nil {
			t.Fatalf("%v\n%s%s", err, old, m.File)
		}
		applied, err := g.ApplySchema(t.Context(), m)
		if plan.Ready() != (err == nil) || err != nil && store(t, g, schemagraph.JSON) != old {
			t.Fatalf("apply gave %v after the plan\n%s\n%s%s", err, plan, old, m.File)
		}
		if err != nil {
			return
		}
		converts := func(d schemagraph.Difference) bool { return d.Converted > 0 }
		if slices.ContainsFunc(plan.Differences, converts) != slices.ContainsFunc(applied.Differences, converts) {
			t.Fatalf("planned\n%s\napplied\n%s", plan, applied)
		}
		expectNoPlan(t, g, m)
		must(t, g.Check(t.Context(), func(problem string) { t.Fatalf("%s after\n%s", problem, applied) }))
	})
}

func TestLoadingTwiceChangesNothing(t *testing.T) {
	check(t, func(t *rapid.T) {
		g := evolve(t, newGraph(t), 5, 20)
		before := facts(t, g)
		m := trellis.Migration{File: store(t, evolve(t, newGraph(t), 10, 40), schemagraph.JSON)}
		m.Merge = true
		if _, err := g.ApplySchema(t.Context(), m); err != nil { // the two may contradict each other, or the data
			if !strings.HasPrefix(string(fault.From(err).Code), "schema.") || !value.Same(facts(t, g), before) {
				t.Fatalf("%v\n%s", err, m.File)
			}
			return
		}
		expectNoPlan(t, g, m)
		after := facts(t, g)
		for _, key := range before.Keys() {
			if strings.HasSuffix(key.(string), ` "name"`) && !after.Has(key) {
				t.Fatalf("%s is gone after\n%s", key, m.File)
			}
		}
	})
}

func TestRenamedFromDoesWhatARenameDoes(t *testing.T) {
	check(t, func(t *rapid.T) {
		g, renamed := evolve(t, newGraph(t), 30, 60), newGraph(t)
		_, err := renamed.ApplySchema(t.Context(), dropping(store(t, g, schemagraph.JSON)))
		must(t, err)
		var old string
		if renamed.Update(t.Context(), func(tx *trellis.Tx) error {
			all := tx.Schema().All(choose(t, schemagraph.VertexType, schemagraph.EdgeType, schemagraph.PropertyType, schemagraph.Index))
			d := choose(t, append(all, schemagraph.Definition{})...)
			old = d.Name()
			return d.Rename("new")
		}) != nil {
			t.Skip("there is nothing to rename")
		}
		file, err := schemafile.Parse(store(t, renamed, schemagraph.JSON))
		must(t, err)
		file.Walk(func(_, d *schemafile.Definition) {
			if d.Name == "new" && !d.Section.IsRole() {
				d.RenamedFrom = old
			}
		})
		text, err := file.JSON()
		must(t, err)

		const data = `[g.V().count().next(), g.E().count().next(), g.V().values().fold().next(), g.E().values().fold().next()]`
		before := run(t, g, data)
		plan, err := g.ApplySchema(t.Context(), trellis.Migration{File: text})
		if err != nil || !slices.ContainsFunc(plan.Differences, func(d schemagraph.Difference) bool { return d.Action == schemagraph.Rename }) {
			t.Fatalf("%v\n%s\n%s", err, plan, text)
		}
		expectSame(t, g, renamed, text)
		expectNoPlan(t, g, trellis.Migration{File: text})
		if after := run(t, g, data); !value.Same(before, after) {
			t.Fatalf("the data was %v, and is %v", before, after)
		}
	})
}
