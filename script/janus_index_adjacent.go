package script

import (
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/schemagraph"
)

// An edge index on ImplicitKey.ADJACENT_ID changes no answer, and Trellis builds
// none. It is recorded on its label, as a map of constraints under this prefix and its name.
const (
	adjacentPrefix = "janusgraph:adjacentIndex:"
	adjacentKey    = "~adjacent"
)

var adjacentID = janusToken{"ImplicitKey", "ADJACENT_ID"}

func adjacentIndexes(s schemagraph.Schema) (all []janusIndex) {
	for _, label := range s.All(schemagraph.EdgeType) {
		for _, constraint := range label.Constraints() {
			if name, ok := strings.CutPrefix(constraint.Key, adjacentPrefix); ok && name != "" {
				all = append(all, janusIndex{schema: s, def: label, adjacent: name})
			}
		}
	}
	return all
}

func (c call) buildAdjacentIndex(label janusType, constraints []any) (any, error) {
	x := janusIndex{schema: label.schema, def: label.def, adjacent: c.str(1)}
	if err := checkIndexName(x.schema, label.String(), x.adjacent); err != nil {
		return nil, err
	}
	c.env.Session.Warn("the index " + x.adjacent + " is recorded, but not built: Trellis finds the edges between two vertices " +
		"by reading the " + label.String() + " edges of one of them")
	return x, x.record(constraints...)
}

// recorded returns the constraints of an adjacent index.
func (x janusIndex) recorded() *value.Map {
	all := value.NewMap()
	if stored, ok := x.def.Constraint(adjacentPrefix + x.adjacent).(*value.Map); ok {
		for key, v := range stored.All() {
			all.Set(key, v)
		}
	}
	return all
}

// record sets constraints of an adjacent index.
func (x janusIndex) record(constraints ...any) error {
	all := x.recorded()
	for i := 0; i < len(constraints); i += 2 {
		v := constraints[i+1]
		if _, isFlag := v.(bool); !isFlag {
			v = value.String(v)
		}
		all.Set(constraints[i], v)
	}
	return x.def.SetConstraint(adjacentPrefix+x.adjacent, all)
}

func (x janusIndex) forget() error { return x.def.SetConstraint(adjacentPrefix+x.adjacent, nil) }

// constraint reads a constraint of any index.
func (x janusIndex) constraint(key string) any {
	if x.adjacent == "" {
		return x.def.Constraint(key)
	}
	v, _ := x.recorded().Get(key)
	return v
}
