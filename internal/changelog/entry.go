package changelog

import (
	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
)

// EntryMap returns an entry as the service log.read yields it.
func EntryMap(e datagraph.LogEntry) *value.Map {
	changes := make([]any, len(e.Changes))
	for i := range e.Changes {
		changes[i] = changeMap(&e.Changes[i])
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

func changeMap(c *datagraph.LogChange) *value.Map {
	m := value.MapOf("change", c.Effect.String(), "element", c.Kind.String(), "id", c.ID, "label", c.Label)
	byKey := vertexValues
	if c.Kind == datagraph.EdgeKind {
		byKey = plainValues
		m.Set("out", value.MapOf("id", c.Out.ID, "label", c.Out.Label))
		m.Set("in", value.MapOf("id", c.In.ID, "label", c.In.Label))
	}
	m.Set("old", byKey(c.Old))
	m.Set("new", byKey(c.New))
	return m
}

func plainValues(props []datagraph.LogProperty) *value.Map {
	m := valueop.NewMapSized(len(props))
	for _, p := range props {
		m.Set(p.Key, p.Value)
	}
	return m
}

func vertexValues(props []datagraph.LogProperty) *value.Map {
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
