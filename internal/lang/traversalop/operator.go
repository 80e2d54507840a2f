package traversalop

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// Apply returns the operator's result for a and b. It changes neither, so addAll
// returns a new collection, of a's kind.
func Apply(t traversal.Operator, a, b any) (any, error) {
	switch t {
	case traversal.OpSum, traversal.OpSumLong:
		return valueop.Add(a, b)
	case traversal.OpMinus:
		return valueop.Sub(a, b)
	case traversal.OpMult:
		return valueop.Mul(a, b)
	case traversal.OpDiv:
		return valueop.Div(a, b)
	case traversal.OpMin:
		return valueop.Min(a, b)
	case traversal.OpMax:
		return valueop.Max(a, b)
	case traversal.OpAssign:
		return b, nil
	case traversal.OpAnd, traversal.OpOr, traversal.OpAddAll:
		return combine(t, a, b)
	}
	return nil, fault.New(fault.Argument, "there is no Operator.%s", t)
}

// combine applies the operators for which null is the identity.
func combine(t traversal.Operator, a, b any) (any, error) {
	switch {
	case a == nil:
		return b, nil
	case b == nil:
		return a, nil
	case t == traversal.OpAddAll:
		return addAll(a, b)
	case !is[bool](a) || !is[bool](b):
		return nil, fault.New(fault.Evaluation, "Operator.%s needs two Booleans, but met %s and %s", t, value.TypeName(a), value.TypeName(b))
	case t == traversal.OpAnd:
		return a.(bool) && b.(bool), nil
	}
	return a.(bool) || b.(bool), nil
}

func addAll(a, b any) (any, error) {
	first, isMap := value.AsMap(a)
	if second, ok := value.AsMap(b); isMap && ok {
		both := first.Clone()
		for key, v := range second.All() {
			both.Set(key, v)
		}
		return both, nil
	}
	if !valueop.IsCollection(a) || !valueop.IsCollection(b) {
		return nil, fault.New(fault.Evaluation, "Objects must be both of Map or Collection: a=%s b=%s",
			valueop.JavaSimpleName(a), valueop.JavaSimpleName(b))
	}
	switch a := a.(type) {
	case *value.Set:
		return value.NewSet(slices.Concat(a.Items(), valueop.Spread(b))...), nil
	case *value.BulkSet:
		both := a.Clone()
		for _, item := range valueop.Spread(b) {
			bulk := int64(1)
			if bulks, ok := b.(*value.BulkSet); ok {
				bulk = bulks.Bulk(item)
			}
			both.Add(item, bulk)
		}
		return both, nil
	}
	items, _ := value.Items(b)
	return slices.Concat(a.([]any), items), nil
}
