package clients

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	gremlingo "github.com/apache/tinkerpop/gremlin-go/v3/driver"

	trellisclient "github.com/trellis/trellis/clients/go"
)

func TestGoClientImportsNothingOfTheDatabase(t *testing.T) {
	const module = "github.com/trellis/trellis"
	for dependency := range strings.FieldsSeq(project{dir: root}.run(t, "go", "list", "-f", `{{join .Deps " "}}`, "./clients/go")) {
		if strings.HasPrefix(dependency, module) {
			t.Errorf("it depends on %s", dependency)
		}
	}
}

func TestGoClientForwardsTheDriversSteps(t *testing.T) {
	fresh := filepath.Join(t.TempDir(), "stock.go")
	project{dir: root}.run(t, "go", "run", "./clients/go/internal/forward", fresh)
	kept := bytes.ReplaceAll(must(os.ReadFile(filepath.Join(root, "clients/go/stock.go"))), []byte("\r"), nil)
	if !bytes.Equal(must(os.ReadFile(fresh)), kept) {
		t.Error("run go generate ./clients/go")
	}
}

func goInstruction(t *testing.T, s *trellisclient.Source, m method) string {
	start := map[string]any{"source": s, "traversal": s.V(), "anonymous": trellisclient.Anon()}[m.place]
	call := reflect.ValueOf(start).MethodByName(goName(m.step))
	if !call.IsValid() {
		t.Fatalf("the %s lacks %s", m.place, goName(m.step))
	}
	made := call.Call(slices.Repeat([]reflect.Value{reflect.ValueOf("x")}, m.arity))[0].Interface().(*trellisclient.Traversal)
	// The driver shows its instructions to no one.
	all := reflect.ValueOf(made.Bytecode).Elem().FieldByName("stepInstructions")
	return strings.Join(strings.FieldsFunc(fmt.Sprint(all.Index(all.Len()-1)), func(r rune) bool { return strings.ContainsRune("{[ ]}", r) }), " ")
}

func goTour(t *testing.T, url string) []byte {
	connect := func(source string) *trellisclient.Source {
		connection := must(gremlingo.NewDriverRemoteConnection(url, func(settings *gremlingo.DriverRemoteConnectionSettings) {
			settings.TraversalSource, settings.LogVerbosity = source, gremlingo.Off
		}))
		t.Cleanup(connection.Close)
		return trellisclient.Wrap(gremlingo.Traversal_().With(connection))
	}
	g, s, anon := connect("g"), connect("schema"), trellisclient.Anon
	more, tighter := string(must(os.ReadFile(testdata("more.json")))), string(must(os.ReadFile(testdata("tighter.json"))))
	report := map[string]any{}
	var instructions []string
	for _, m := range methods() {
		instructions = append(instructions, goInstruction(t, s, m))
	}
	report["instructions"] = instructions

	must(s.AddVType("plant").PropertyType("name").Constraint("type", "String").MetaPropertyType("since").ToList())
	must(s.VertexType("plant").AddIndex("byName", "name").Constraint("unique", true).ToList())
	must(s.AddEType("helps").Constraint("description", "x").From(anon().VertexType("plant")).ToList())
	must(s.V().Has("name", "helps").To("plant").Constraint("description", nil).ToList())
	must(s.EdgeType().EdgeRole("plant", gremlingo.Direction.Out).Constraint("maxCount", 3).ToList())
	report["loaded"] = len(must(g.LoadSchema(more)))
	report["schema"] = must(g.ReadSchema())
	report["roles"] = must(s.EdgeType("helps").EdgeRole("plant").Count().Next()).Data

	must(g.AddV("plant").Property(gremlingo.T.Id, 1).Property("name", "bean").ToList())
	report["planned"] = must(g.PlanSchema(tighter, trellisclient.Options{Merge: true}))
	report["related"] = must(g.With("evaluationTimeout", 60000).V().Clone().Map(anon().Has("name").Type()).Instances().Values("name").Next()).Data
	_, err := g.ApplySchema(`{"vertexTypes": 7}`, trellisclient.Options{})
	report["refused"] = err != nil && strings.Contains(err.Error(), "line 1")

	tx := g.Tx()
	inside := trellisclient.Wrap(must(tx.Begin()))
	must(inside.V().Drop().ToList())
	must(inside.ApplySchema("{}", trellisclient.Options{Drop: true}))
	report["inside"] = len(must(inside.ReadSchema()).VertexTypes)
	if err := tx.Rollback(); err != nil {
		t.Fatal(err)
	}
	report["after"] = len(must(g.ReadSchema()).VertexTypes)
	return must(json.Marshal(report))
}
