// Package journey_test follows a user from start to end, through the built
// command and a stock driver.
package journey_test

import (
	"fmt"
	"strings"
	"testing"

	gremlingo "github.com/apache/tinkerpop/gremlin-go/v3/driver"

	"github.com/trellis/trellis/internal/testkit/outside"
	"github.com/trellis/trellis/tests/internal/binary"
)

func TestMain(m *testing.M) { binary.Main(m) }

var __ = gremlingo.T__

// connect returns a source, and what closes it.
func connect(t *testing.T, server *binary.Server, source string) (*gremlingo.GraphTraversalSource, func()) {
	t.Helper()
	connection, err := gremlingo.NewDriverRemoteConnection(server.URL, func(s *gremlingo.DriverRemoteConnectionSettings) {
		s.TraversalSource, s.LogVerbosity = source, gremlingo.Off
	})
	if err != nil {
		t.Fatal(err)
	}
	return gremlingo.Traversal_().With(connection), connection.Close
}

// then appends a step that the driver has no method for.
func then(t *testing.T, traversal *gremlingo.GraphTraversal, step string, args ...any) *gremlingo.GraphTraversal {
	t.Helper()
	if err := traversal.Bytecode.AddStep(step, args...); err != nil {
		t.Fatal(err)
	}
	return traversal
}

func expect(t *testing.T, traversal *gremlingo.GraphTraversal, want string) {
	t.Helper()
	results, err := traversal.ToList()
	got := make([]string, len(results))
	for i, result := range results {
		got[i] = fmt.Sprint(result.GetInterface())
	}
	if err != nil || strings.Join(got, "; ") != want {
		t.Errorf("got %q (%v), want %s", got, err, want)
	}
}

func expectRefusal(t *testing.T, traversal *gremlingo.GraphTraversal, code string) {
	t.Helper()
	if _, err := traversal.ToList(); err == nil || !strings.Contains(err.Error(), code) {
		t.Errorf("got %v, want a refusal with %s", err, code)
	}
}

func TestAirRoutesFromLoadToCrash(t *testing.T) {
	data := t.TempDir()
	binary.Run(t, "load", "--data", data, outside.Path(t, "air-routes/nodes.csv"), outside.Path(t, "air-routes/edges.csv"))
	server := binary.Serve(t, "--data", data)
	g, closeG := connect(t, server, "g")
	schema, closeSchema := connect(t, server, "schema")

	expect(t, g.V().Count(), "3749")
	expect(t, g.E().Count(), "57645")
	routes := func() *gremlingo.GraphTraversal {
		return g.V().Has("code", "AUS").Repeat(__.Out("route").SimplePath()).Until(__.Has("code", "WLG")).Path().By("code").Limit(5)
	}
	expect(t, routes().Count(gremlingo.Scope.Local), "4; 4; 4; 4; 4")
	expect(t, routes().Map(__.Union(__.Unfold().Limit(1), __.Unfold().Tail(1)).Fold()).Dedup(), "[AUS WLG]")

	expect(t, schema.V().HasLabel("vertexType").Values("name").Order(), "airport; continent; country; version")
	expect(t, schema.V().Has("edgeType", "name", "route").Union(__.Out("from", "to").Values("name"), __.Out("hasProperty").Values("type")),
		"airport; airport; Integer")
	expect(t, then(t, then(t, g.V().Has("code", "AUS"), "type"), "instances").Count(), "3504")

	code := then(t, then(t, schema.GetGraphTraversal(), "vertexType", "airport"), "propertyType", "code")
	expect(t, then(t, then(t, code, "constraint", "required", true), "constraint", "unique", true).Values("name"), "code")
	expectRefusal(t, g.AddV("airport").Property("code", "AUS"), "schema.unique")
	expect(t, g.AddV("airport").Property("code", "NEW1").Label(), "airport")
	closeG()
	closeSchema()

	server.Kill()
	server = binary.Serve(t, "--data", data)
	g, closeG = connect(t, server, "g")
	expect(t, g.V().Count(), "3750")
	expect(t, g.E().Count(), "57645")
	expectRefusal(t, g.AddV("airport").Property("code", "NEW1"), "schema.unique")
	expectRefusal(t, g.AddV("airport"), "schema.required")
	closeG()
	server.Stop()
	binary.Run(t, "check", "--data", data)
}
