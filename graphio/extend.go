package graphio

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

// extendVertex adds a later row to its vertex, as Neptune does. A row that
// contradicts an earlier one is more likely a mistake, and is refused.
func (l *loader) extendVertex(j *job, e *record.Element, v pgraph.Vertex) error {
	id := record.Quote(value.String(e.ID))
	if label := v.Label(); e.Label != "" && e.Label != label {
		return l.refuse(j, e.Place, fault.New(fault.IDInUse, "the id %s is in use by an earlier vertex, whose label is %s", id, record.Quote(label)))
	}
	earlier := v.Graph.Props(nil, v.Ref(), nil)
	accumulates := schemagraph.SettingsOf(l.tx).DefaultCardinality != traversal.Single
	for i := range e.Properties {
		p := &e.Properties[i]
		clash := slices.IndexFunc(earlier, func(q pgraph.Prop) bool { return q.Name == p.Key })
		repeated := slices.ContainsFunc(earlier, func(q pgraph.Prop) bool { return q.Name == p.Key && value.Equal(q.Value, p.Value) })
		switch {
		case repeated && p.Cardinality != traversal.List:
			continue
		case clash >= 0 && (p.Cardinality == traversal.Single || p.Cardinality == "" && !p.OfArray && !accumulates):
			return l.refuse(j, p.Place, fault.New(fault.IDInUse,
				"the id %s is in use by an earlier vertex, whose %s is %s; to keep both values, give the column a type such as String(set)",
				id, record.Quote(p.Key), record.Quote(value.String(earlier[clash].Value))))
		}
		if _, err := l.tx.SetProperty(v, writeOf(e.Kind, p)); err != nil {
			return l.refuse(j, p.Place, err)
		}
	}
	l.merged++
	return nil
}
