package traversalop

import (
	"context"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

var comparisons = map[string]func(v, operand any) bool{
	"eq":  value.Equal,
	"neq": func(v, operand any) bool { return !value.Equal(v, operand) },
	"lt":  func(v, operand any) bool { order, ok := value.Compare(v, operand); return ok && order < 0 },
	"lte": func(v, operand any) bool { order, ok := value.Compare(v, operand); return ok && order <= 0 },
	"gt":  func(v, operand any) bool { order, ok := value.Compare(v, operand); return ok && order > 0 },
	"gte": func(v, operand any) bool { order, ok := value.Compare(v, operand); return ok && order >= 0 },
}

// ranges gives each range as its connective and the comparisons with its two ends.
var ranges = map[string][3]string{
	"between": {"and", "gte", "lt"},
	"inside":  {"and", "gt", "lt"},
	"outside": {"or", "lt", "gt"},
}

func compileComparison(_ context.Context, p *traversal.P) (test, error) {
	holds, operand := comparisons[p.Name], p.Args[0]
	return func(v any) bool { return holds(v, operand) }, nil
}

func compileRange(ctx context.Context, p *traversal.P) (test, error) {
	parts := ranges[p.Name]
	return compileConnective(ctx, &traversal.P{Name: parts[0], Args: []any{&traversal.P{Name: parts[1], Args: p.Args[:1]}, &traversal.P{Name: parts[2], Args: p.Args[1:]}}})
}

func compileWithin(_ context.Context, p *traversal.P) (test, error) {
	const longestScan = 8
	isAmong := func(v any, members []any) bool {
		return slices.ContainsFunc(members, func(member any) bool { return value.Equal(v, member) })
	}
	if members := p.Args; len(members) <= longestScan {
		return func(v any) bool { return isAmong(v, members) }, nil
	}
	byHash := make(map[uint64][]any, len(p.Args))
	for i, member := range p.Args {
		if hash := valueop.EqualHash(member); byHash[hash] == nil {
			byHash[hash] = p.Args[i : i+1 : i+1]
		} else {
			byHash[hash] = append(byHash[hash], member)
		}
	}
	return func(v any) bool { return isAmong(v, byHash[valueop.EqualHash(v)]) }, nil
}
