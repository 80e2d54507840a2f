package changelog

import (
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/valueop"
)

// Entry is what one transaction did, or a part of it.
type Entry struct {
	// Number is the entry's place in its log, from 1.
	Number int64
	// Commit is the number of the commit among all of the graph's.
	Commit int64
	Time   time.Time
	User   string
	// Schema is the Gremlin text of what the transaction declared, if anything.
	// Changes use the names that held after it.
	Schema string
	// Changes are in an order in which they can be made again: removed edges,
	// removed vertices, the other vertices, the other edges.
	Changes []Change
	// More says that the transaction goes on in the next entry.
	More bool
}

// Change is the net effect of a transaction on one vertex or edge.
type Change struct {
	Effect pgraph.Change
	Kind   pgraph.Kind
	ID     any
	Label  string
	// Out and In are an edge's ends.
	Out, In End
	// Old has the properties that are gone, and New those that have come. One
	// that has changed is in both.
	Old, New []Property
}

// End names a vertex.
type End struct {
	ID    any
	Label string
}

// Property is one value of one key. Only a vertex's has an ID and Meta.
type Property struct {
	Key   string
	Value any
	ID    any
	Meta  []Property
}

var effectNames = map[pgraph.Change]string{pgraph.Added: "added", pgraph.Changed: "changed", pgraph.Removed: "removed"}

// Map returns the entry as the service log.read yields it.
func (e Entry) Map() *value.Map {
	changes := make([]any, len(e.Changes))
	for i := range e.Changes {
		changes[i] = e.Changes[i].asMap()
	}
	return value.MapOf("number", e.Number, "commit", e.Commit, "time", e.Time, "user", orNull(e.User),
		"schema", orNull(e.Schema), "more", e.More, "changes", changes)
}

func orNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}

func (c *Change) asMap() *value.Map {
	m := value.MapOf("change", effectNames[c.Effect], "element", c.Kind.String(), "id", c.ID, "label", c.Label)
	byKey := vertexValues
	if c.Kind == pgraph.EdgeKind {
		byKey = plainValues
		m.Set("out", value.MapOf("id", c.Out.ID, "label", c.Out.Label))
		m.Set("in", value.MapOf("id", c.In.ID, "label", c.In.Label))
	}
	m.Set("old", byKey(c.Old))
	m.Set("new", byKey(c.New))
	return m
}

func plainValues(props []Property) *value.Map {
	m := valueop.NewMapSized(len(props))
	for _, p := range props {
		m.Set(p.Key, p.Value)
	}
	return m
}

func vertexValues(props []Property) *value.Map {
	m := value.NewMap()
	for _, p := range props {
		one := value.MapOf("id", p.ID, "value", p.Value)
		if len(p.Meta) > 0 {
			one.Set("properties", plainValues(p.Meta))
		}
		slot := valueop.Slot(m, p.Key)
		earlier, _ := (*slot).([]any)
		*slot = append(earlier, one)
	}
	return m
}
