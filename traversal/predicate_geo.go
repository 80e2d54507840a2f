package traversal

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/geo"
)

// geoPredicates returns JanusGraph's geo predicates, whose subject is the value
// tested. What is not a shape fails them all.
func geoPredicates() map[string]predicateKind {
	return map[string]predicateKind{
		"geoWithin":    {"Geo", 1, compileGeo(geo.Within)},
		"geoContains":  {"Geo", 1, compileGeo(geo.Contains)},
		"geoDisjoint":  {"Geo", 1, compileGeo(geo.Disjoint)},
		"geoIntersect": {"Geo", 1, compileGeo(geo.Intersects, geo.Within, geo.Contains)},
	}
}

func compileGeo(relations ...geo.Relation) func(*P) (test, error) {
	return func(p *P) (test, error) {
		operand, err := value.AsGeoshape(p.Args[0])
		if err != nil {
			return nil, fault.New(fault.Argument, "in %s(): %w", p.Name, err)
		}
		prepared := geo.Prepare(operand)
		return func(v any) bool {
			shape, ok := v.(*value.Geoshape)
			return ok && slices.Contains(relations, geo.Prepare(shape).Relate(prepared))
		}, nil
	}
}
