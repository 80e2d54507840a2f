package steps

import (
	"context"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// graphPredicate is a P as the graph sees it: a test, and the ranges of an index
// that are worth reading.
type graphPredicate struct {
	ctx  context.Context
	p    *traversal.P
	test func(any) bool
}

func newGraphPredicate(ctx context.Context, p *traversal.P) (*graphPredicate, error) {
	test, err := traversalop.Compile(ctx, p)
	return &graphPredicate{ctx: ctx, p: p, test: test}, err
}

func (g *graphPredicate) Test(v any) bool { return g.test(v) }

func (g *graphPredicate) Ranges() ([]pgraph.Range, bool) { return rangesOf(g.p) }

func (g *graphPredicate) Convert(convert func(any) any) pgraph.Predicate {
	converted, err := newGraphPredicate(g.ctx, convertOperands(g.p, convert))
	if err != nil {
		return g
	}
	return converted
}

// convertOperands leaves alone the predicates whose operands are not values of
// the key, such as a prefix or a type.
func convertOperands(p *traversal.P, convert func(any) any) *traversal.P {
	switch p.Name {
	case "eq", "neq", "lt", "lte", "gt", "gte", "between", "inside", "outside", "within", "without", "and", "or", "not":
	default:
		return p
	}
	converted := &traversal.P{Name: p.Name, Args: make([]any, len(p.Args))}
	for i, arg := range p.Args {
		if inner, ok := arg.(*traversal.P); ok {
			converted.Args[i] = convertOperands(inner, convert)
		} else if arg != nil {
			converted.Args[i] = convert(arg)
		}
	}
	return converted
}

// rangesOf takes a predicate that has compiled, and so has all its operands.
func rangesOf(p *traversal.P) (ranges []pgraph.Range, exact bool) {
	switch p.Name {
	case "and":
		return rangesOfAll(p.Args)
	case "or":
		return rangesOfAny(p.Args)
	}
	if slices.ContainsFunc(p.Args, boundsNothing) {
		return nil, false
	}
	first, second := argOr(p.Args, 0, nil), argOr(p.Args, 1, nil)
	var r pgraph.Range
	switch p.Name {
	case "eq", "within":
		ranges = make([]pgraph.Range, len(p.Args))
		for i, member := range p.Args {
			ranges[i] = pgraph.Range{Form: pgraph.Point, Low: member}
		}
		return ranges, true
	case "outside":
		return []pgraph.Range{{High: first, HighOpen: true}, {Low: second, LowOpen: true}}, true
	case "lt", "lte":
		r = pgraph.Range{High: first, HighOpen: p.Name == "lt"}
	case "gt", "gte":
		r = pgraph.Range{Low: first, LowOpen: p.Name == "gt"}
	case "between", "inside":
		if order, ok := value.Compare(first, second); !ok || order >= 0 {
			return []pgraph.Range{}, true
		}
		r = pgraph.Range{Low: first, High: second, LowOpen: p.Name == "inside", HighOpen: true}
	case "startingWith":
		r = pgraph.Range{Form: pgraph.Prefixed, Low: first}
	default:
		return nil, false
	}
	return []pgraph.Range{r}, true
}

// boundsNothing reports whether an operand is unfit to be the end of a range.
func boundsNothing(operand any) bool {
	switch valueop.FamilyOf(operand) {
	case valuebase.NumberFamily:
		return valuebase.IsNaN(operand)
	case valuebase.BooleanFamily, valuebase.DateFamily, valuebase.StringFamily, valuebase.UUIDFamily,
		valuebase.CharFamily, valuebase.DurationFamily:
		return false
	}
	return true
}

func rangesOfAny(predicates []any) ([]pgraph.Range, bool) {
	all, allExact := []pgraph.Range{}, true
	for _, arg := range predicates {
		p, ok := arg.(*traversal.P)
		if !ok {
			return nil, false
		}
		ranges, exact := rangesOf(p)
		if ranges == nil {
			return nil, false
		}
		all, allExact = append(all, ranges...), allExact && exact
	}
	return all, allExact
}

// rangesOfAll joins a lower bound with an upper one. Of other ranges it takes
// the first, since any of them holds all that passes.
func rangesOfAll(predicates []any) ([]pgraph.Range, bool) {
	var best []pgraph.Range
	allExact := true
	for _, arg := range predicates {
		p, ok := arg.(*traversal.P)
		if !ok {
			return nil, false
		}
		ranges, exact := rangesOf(p)
		if best == nil {
			best = ranges
		} else if len(best) != 1 || len(ranges) != 1 || !closeRange(&best[0], ranges[0]) {
			exact = false
		}
		allExact = allExact && exact
	}
	return best, allExact
}

// closeRange gives a range with one end the other end, if that is all that
// another range has.
func closeRange(r *pgraph.Range, other pgraph.Range) bool {
	lower, upper := *r, other
	if lower.Low == nil {
		lower, upper = upper, lower
	}
	if lower.Form != pgraph.Between || upper.Form != pgraph.Between || lower.High != nil || upper.Low != nil {
		return false
	}
	if order, ok := value.Compare(lower.Low, upper.High); !ok || order > 0 {
		return false
	}
	*r = pgraph.Range{Low: lower.Low, LowOpen: lower.LowOpen, High: upper.High, HighOpen: upper.HighOpen}
	return true
}
