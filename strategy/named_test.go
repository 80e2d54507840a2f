package strategy_test

import (
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/traversal"
)

// addUnder sends what a driver would for g.withStrategies(s).addV().property('k', 1).
func addUnder(t *testing.T, s traversal.Strategy) (added *value.Vertex, err error) {
	t.Helper()
	graph, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		t.Fatal(err)
	}
	defer graph.Close()
	request := &serving.Request{Role: engine.RoleWrite, Bytecode: &traversal.Bytecode{
		Source: []traversal.Instruction{{Name: "withStrategies", Args: []any{&s}}},
		Steps:  []traversal.Instruction{{Name: "addV"}, {Name: "property", Args: []any{"k", int32(1)}}},
	}}
	_, err = trellis.Executor(graph.DB(), serving.Pass{}).Execute(t.Context(), request, func(result any, _ int64) error {
		added, _ = result.(*value.Vertex)
		return nil
	})
	return added, err
}

func TestStrategiesThatWouldBeIgnoredAreRefused(t *testing.T) {
	for want, s := range map[string]traversal.Strategy{
		"did you mean ReadOnlyStrategy?":          {Name: "ReadOnlyStratgy"},
		"the strategy AcmeStrategy is not":        {Name: "AcmeStrategy"},
		"seed of SeedStrategy takes a whole":      {Name: "SeedStrategy", Config: map[string]any{"seed": "x"}},
		"requires a 'seed' value":                 {Name: "SeedStrategy"},
		"supports no setting idMaker":             {Name: "ElementIdStrategy", Config: map[string]any{"idMaker": "x"}},
		"supports no setting edges":               {Name: "VertexProgramStrategy", Config: map[string]any{"edges": &traversal.Bytecode{}}},
		"readPartitions of PartitionStrategy tak": {Name: "PartitionStrategy", Config: map[string]any{"readPartitions": []any{int32(1)}}},
	} {
		if _, err := addUnder(t, s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", s.Name, err, want)
		}
	}
}

func TestReferencesHaveNoProperties(t *testing.T) {
	for _, c := range []struct {
		name, factory string
		properties    int
	}{
		{"ReferenceElementStrategy", "", 0},
		{"HaltedTraverserStrategy", "org.apache.tinkerpop.gremlin.structure.util.reference.ReferenceFactory", 0},
		{"HaltedTraverserStrategy", "org.apache.tinkerpop.gremlin.structure.util.detached.DetachedFactory", 1},
	} {
		s := traversal.Strategy{Name: c.name}
		if c.factory != "" {
			s.Config = map[string]any{"haltedTraverserFactory": c.factory}
		}
		if added, err := addUnder(t, s); err != nil || len(added.Properties) != c.properties {
			t.Errorf("%s %s: got %+v, %v", c.name, c.factory, added, err)
		}
	}
}
