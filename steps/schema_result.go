package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/schemagraph"
)

// violationMap returns the violation as validate yields it.
func violationMap(v schemagraph.Violation) *value.Map {
	var key any
	if v.Key != "" {
		key = v.Key
	}
	return value.MapOf("code", v.Code, "label", v.Label, "key", key, "id", v.ID, "message", v.Message)
}

// changeMap returns the change as the history service yields it.
func changeMap(c schemagraph.Change) *value.Map {
	var user any
	if c.User != "" {
		user = c.User
	}
	return value.MapOf("number", int64(c.Number), "time", c.Time, "user", user, "gremlin", c.Gremlin, "inferred", c.Inferred)
}

// differenceMaps returns the differences as the services yield them.
func differenceMaps(p schemagraph.Plan) []*value.Map {
	maps := make([]*value.Map, len(p.Differences))
	for i, line := range p.Lines() {
		d := p.Differences[i]
		examples := make([]any, len(d.Examples))
		for j, example := range d.Examples {
			examples[j] = example
		}
		maps[i] = value.MapOf("text", line, "action", string(d.Action), "subject", d.Subject, "change", d.Change,
			"converted", d.Converted, "blocking", d.Blocking, "examples", examples, "needsDrop", d.NeedsDrop)
	}
	return maps
}
