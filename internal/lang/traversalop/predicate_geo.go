package traversalop

import (
	"context"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/geo"
	"github.com/trellis/trellis/traversal"
)

// geoPredicates returns JanusGraph's geo predicates, whose subject is the value
// tested. What is not a shape fails them all.
func geoPredicates() map[string]predicateKind {
	return map[string]predicateKind{
		"geoWithin":    {1, compileGeo(geo.Within)},
		"geoContains":  {1, compileGeo(geo.Contains)},
		"geoDisjoint":  {1, compileGeo(geo.Disjoint)},
		"geoIntersect": {1, compileGeo(geo.Intersects, geo.Within, geo.Contains)},
	}
}

func compileGeo(relations ...geo.Relation) compiler {
	return func(_ context.Context, p *traversal.P) (test, error) {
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
