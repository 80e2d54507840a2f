package traversal

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/valueop"
)

// Apply returns the operator's result for a and b. It changes neither, so addAll
// returns a new collection, of a's kind.
func (t Operator) Apply(a, b any) (any, error) {
	switch t {
	case OpSum, OpSumLong:
		return valueop.Add(a, b)
	case OpMinus:
		return valueop.Sub(a, b)
	case OpMult:
		return valueop.Mul(a, b)
	case OpDiv:
		return valueop.Div(a, b)
	case OpMin:
		return valueop.Min(a, b)
	case OpMax:
		return valueop.Max(a, b)
	case OpAssign:
		return b, nil
	case OpAnd, OpOr, OpAddAll:
		return t.combine(a, b)
	}
	return nil, fault.New(fault.Argument, "there is no Operator.%s", t)
}

// combine applies the operators for which null is the identity.
func (t Operator) combine(a, b any) (any, error) {
	switch {
	case a == nil:
		return b, nil
	case b == nil:
		return a, nil
	case t == OpAddAll:
		return addAll(a, b)
	case !is[bool](a) || !is[bool](b):
		return nil, fault.New(fault.Evaluation, "Operator.%s needs two Booleans, but met %s and %s", t, value.TypeName(a), value.TypeName(b))
	case t == OpAnd:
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
	if !isCollection(a) || !isCollection(b) {
		return nil, fault.New(fault.Evaluation, "Objects must be both of Map or Collection: a=%s b=%s",
			valueop.JavaSimpleName(a), valueop.JavaSimpleName(b))
	}
	switch a := a.(type) {
	case *value.Set:
		return value.NewSet(slices.Concat(a.Items(), spread(b))...), nil
	case *value.BulkSet:
		both := a.Clone()
		for _, item := range spread(b) {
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
