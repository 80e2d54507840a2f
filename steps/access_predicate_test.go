package steps

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/traversal"
)

var rangeOperands = []any{
	nil, int32(1), int64(2), 2.0, 2.5, int32(3), int32(7), math.NaN(), "", "a", "ab", "b", true, false, []any{int32(1)},
}

func drawRangePredicate(t *rapid.T, depth int) *traversal.P {
	names := []string{"eq", "neq", "lt", "lte", "gt", "gte", "between", "inside", "outside", "within", "startingWith"}
	if depth > 0 {
		names = append(names, "and", "and", "and", "or", "or", "not")
	}
	p := &traversal.P{Name: rapid.SampledFrom(names).Draw(t, "name")}
	operands := func(least, most int) []any {
		return rapid.SliceOfN(rapid.SampledFrom(rangeOperands), least, most).Draw(t, "operands")
	}
	switch p.Name {
	case "and", "or":
		p.Args = []any{drawRangePredicate(t, depth-1), drawRangePredicate(t, depth-1)}
	case "not":
		p.Args = []any{drawRangePredicate(t, depth-1)}
	case "between", "inside", "outside":
		p.Args = operands(2, 2)
	case "within":
		p.Args = operands(0, 3)
	case "startingWith":
		p.Args = []any{"a"}
	default:
		p.Args = operands(1, 1)
	}
	return p
}

func inRange(r pgraph.Range, v any) bool {
	within := func(low, high any, open bool) bool {
		order, ok := value.Compare(low, high)
		return ok && (order < 0 || order == 0 && !open)
	}
	switch r.Form {
	case pgraph.Point:
		return value.Equal(r.Low, v)
	case pgraph.Prefixed:
		text, ok := v.(string)
		return ok && strings.HasPrefix(text, value.String(r.Low))
	}
	return (r.Low == nil || within(r.Low, v, r.LowOpen)) && (r.High == nil || within(v, r.High, r.HighOpen))
}

func TestRangesHoldAllThatPasses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			p := drawRangePredicate(t, 2)
			predicate, err := newGraphPredicate(t.Context(), p)
			if err != nil {
				t.Fatal(err)
			}
			ranges, exact := predicate.Ranges()
			for _, v := range rangeOperands {
				held := slices.ContainsFunc(ranges, func(r pgraph.Range) bool { return inRange(r, v) })
				if passes := predicate.Test(v); ranges != nil && (passes && !held || exact && held && !passes) {
					t.Fatalf("%v gives %v (exact: %v), but for %v its test gives %v", p, ranges, exact, v, passes)
				}
			}
		}
	})
}
