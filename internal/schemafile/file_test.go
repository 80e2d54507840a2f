package schemafile_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"pgregory.net/rapid"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schemafile"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/testkit/casetest"
	"github.com/trellis/trellis/internal/testkit/example"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/schemagraph"
)

func TestCases(t *testing.T) { casetest.Files(t, "testdata/*.txt") }

// manualFiles returns the manual's schema file, and its file of JanusGraph's.
func manualFiles(t tester) (ours, janusGraphs string) {
	page, err := os.ReadFile("../../docs/schema-file.md")
	must(t, err)
	blocks := regexp.MustCompile("(?s)```json\n(.*?)```").FindAllStringSubmatch(strings.ReplaceAll(string(page), "\r\n", "\n"), -1)
	return blocks[0][1], blocks[1][1]
}

func TestTheManualsFilesApply(t *testing.T) {
	ours, janusGraphs := manualFiles(t)
	g := newGraph(t)
	_, err := g.ApplySchema(t.Context(), trellis.Migration{File: ours})
	if must(t, err); store(t, g, schemagraph.JSON) != ours {
		t.Errorf("the manual's file is exported as\n%s", store(t, g, schemagraph.JSON))
	}
	plan, err := g.ApplySchema(t.Context(), trellis.Migration{File: janusGraphs})
	if must(t, err); len(plan.Differences) != 3 {
		t.Errorf("JanusGraph's file gave\n%s", plan)
	}
}

func TestRoles(t *testing.T) {
	g := newGraph(t)
	const file = `'{"vertexTypes": {"a": {}}}'`
	for _, c := range []struct {
		script string
		needs  engine.Role
	}{
		{`schema.store()`, engine.RoleRead},
		{`schema.plan(` + file + `)`, engine.RoleRead},
		{`g.call('schema.plan', [schema: ` + file + `])`, engine.RoleRead},
		{`schema.load(` + file + `)`, engine.RoleAdmin},
		{`g.call('schema.apply', [schema: '{}', drop: true])`, engine.RoleAdmin},
	} {
		for role := engine.RoleRead; role <= c.needs; role++ {
			before, results := store(t, g, schemagraph.JSON), 0
			_, err := trellis.Executor(g.DB(), serving.Pass{}).Execute(t.Context(), &serving.Request{Script: c.script, Role: role}, func(any, int64) error {
				results++
				return nil
			})
			changed := store(t, g, schemagraph.JSON) != before
			if role < c.needs && !fault.Is(err, fault.Denied) || role == c.needs && (err != nil || results != 1) || changed != (role == engine.RoleAdmin) {
				t.Errorf("%s with the role %s: %d results, changed %t, %v", c.script, role, results, changed, err)
			}
		}
	}
}

// editor returns what checks a file as an editor does.
func editor(t *testing.T) func(file string) error {
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(schemafile.JSONSchema))
	must(t, err)
	compiler := jsonschema.NewCompiler()
	must(t, compiler.AddResource("trellis.schema.json", document))
	compiled, err := compiler.Compile("trellis.schema.json")
	must(t, err)
	return func(file string) error {
		instance, err := jsonschema.UnmarshalJSON(strings.NewReader(file))
		must(t, err)
		return compiled.Validate(instance)
	}
}

func TestEditorsAcceptWhatIsExported(t *testing.T) {
	validate, garden := editor(t), newGraph(t)
	run(t, garden, example.Garden())
	manual, _ := manualFiles(t)
	must(t, validate(manual))
	must(t, validate(store(t, garden, schemagraph.JSON)))
	check(t, func(t *rapid.T) {
		file := store(t, randomGraph(t), schemagraph.JSON)
		if err := validate(file); err != nil {
			t.Fatalf("%v\n%s", err, file)
		}
	})
}

func TestEditorsRefuseWhatApplyRefuses(t *testing.T) {
	validate, g := editor(t), newGraph(t)
	for _, file := range []string{
		`{"format": 2}`, `{"mode": "loose"}`, `{"vertextypes": {}}`, `{"vertexTypes": {"a": {"multiplicity": "SIMPLE"}}}`,
		`{"properties": {"x": "Text"}}`, `{"properties": {"x": {"required": true}}}`, `{"properties": {"x": {"minLength": -1}}}`,
		`{"indexes": {"i": {}}}`, `{"edgeTypes": {"e": {"properties": {"x": {"cardinality": "list"}}}}}`,
		`{"vertexTypes": {"a": {}}, "edgeTypes": {"e": {"to": {"a": {"targets": ["a"]}}}}}`,
	} {
		if _, err := g.PlanSchema(t.Context(), trellis.Migration{File: file}); err == nil || validate(file) == nil {
			t.Errorf("%s: plan says %v, and an editor %v", file, err, validate(file))
		}
	}
}

func TestEditorsKnowEveryWord(t *testing.T) {
	words := append(schemagraph.ConstraintKeys(), datatype.Names()...)
	g := newGraph(t)
	settings, err := g.Traversal().Call("schema.configure").Next()
	if err != nil {
		t.Fatal(err)
	}
	for setting, v := range settings.(*value.Map).All() {
		words = append(words, setting.(string))
		file, _ := json.Marshal(map[string]any{setting.(string): v})
		expectNoPlan(t, g, trellis.Migration{File: string(file)})
	}
	for _, word := range words {
		if !strings.Contains(schemafile.JSONSchema, `"`+word+`"`) {
			t.Errorf("the JSON Schema lacks %s", word)
		}
	}
}

// Any text is refused with a line, or gives a schema that survives its own export.
func FuzzApply(f *testing.F) {
	ours, janusGraphs := manualFiles(f)
	f.Add(ours)
	f.Add(janusGraphs)
	for _, name := range []string{"mistakes", "outputs"} {
		cases, err := os.ReadFile("testdata/" + name + ".txt")
		must(f, err)
		for _, file := range regexp.MustCompile(`(?s)'(\{.*?\})'`).FindAllSubmatch(cases, -1) {
			f.Add(strings.ReplaceAll(string(file[1]), `\n`, "\n"))
		}
	}
	f.Fuzz(func(t *testing.T, file string) {
		g, rebuilt := newGraph(t), newGraph(t)
		if _, err := g.ApplySchema(t.Context(), trellis.Migration{File: file}); err != nil {
			if coded := fault.From(err); coded.Code == fault.Internal || coded.Line == 0 {
				t.Fatalf("%s without a line: %v", coded.Code, err)
			}
			return
		}
		expectNoPlan(t, g, trellis.Migration{File: file})
		exported := store(t, g, schemagraph.JSON)
		_, err := rebuilt.ApplySchema(t.Context(), trellis.Migration{File: exported})
		must(t, err)
		expectSame(t, rebuilt, g, exported)
		store(t, g, schemagraph.Text)
		store(t, g, schemagraph.Mermaid)
	})
}

// A large file takes work that reads no data, and must still end with its request.
func TestAPlanStopsWhenItIsCanceled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := newGraph(t).View(ctx, func(tx *trellis.Tx) error {
		cancel()
		_, err := tx.Schema().Plan(`{"vertexTypes": {"a": {}}}`, schemagraph.MigrateOptions{})
		if !fault.Is(err, fault.Canceled) {
			t.Errorf("the plan gave %v", err)
		}
		return nil
	})
	if err != nil && !fault.Is(err, fault.Canceled) {
		t.Error(err)
	}
}

func BenchmarkPlanOf5000Keys(b *testing.B) {
	labels := map[string]any{}
	for label := range 200 {
		keys := map[string]string{}
		for key := range 25 {
			keys[fmt.Sprint("key", key)] = "String"
		}
		labels[fmt.Sprint("label", label)] = map[string]any{"properties": keys}
	}
	file, _ := json.Marshal(map[string]any{"vertexTypes": labels})
	g := newGraph(b)
	for b.Loop() {
		_, err := g.PlanSchema(b.Context(), trellis.Migration{File: string(file)})
		must(b, err)
	}
}
