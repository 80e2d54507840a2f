package steps

import (
	"math"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// statistic is sum(), mean(), min() or max(). They skip nulls, give null if
// there was nothing else, and give nothing for no input at all.
type statistic interface {
	reducer
	add(v any, bulk int64) error
}

func makeStatistics(_ *compiler, s *plans.Step, _ *account) (func() reducer, error) {
	return func() reducer { return newStatistic(s.Name) }, nil
}

func newStatistic(name string) statistic {
	switch name {
	case "min":
		return &extreme{pick: valueop.Min}
	case "max":
		return &extreme{pick: valueop.Max}
	}
	return &total{mean: name == "mean"}
}

type extreme struct {
	pick func(a, b any) (any, error)
	best any
	fed  bool
}

func (e *extreme) push(t *traverser) error { return e.add(t.get(), t.bulk) }

func (e *extreme) add(v any, _ int64) (err error) {
	if valueop.StructureOf(v) != 0 || isListOrSet(v) || valueop.FamilyOf(v) == valuebase.MapFamily {
		return cannotTake("min() or max", "values that can be compared", v)
	}
	e.fed = true
	e.best, err = e.pick(e.best, v)
	return err
}

func (e *extreme) result() (any, bool, error) { return e.best, e.fed, nil }

func (e *extreme) clear() { e.best, e.fed = nil, false }

// total adds by Gremlin's rules of promotion. Sums of Integers, Longs and
// Doubles are kept unboxed.
type total struct {
	mean  bool
	fed   bool
	count int64

	// kind says which of the three holds the sum: whole for an Integer or a Long,
	// fraction for a Double, and otherwise boxed, which is nil at first.
	kind     valueop.NumberType
	whole    int64
	fraction float64
	boxed    any
}

func (s *total) push(t *traverser) error { return s.add(t.get(), t.bulk) }

func (s *total) add(v any, bulk int64) error {
	s.fed = true
	if v == nil {
		return nil
	}
	s.count = addBulks(s.count, bulk)
	if s.addUnboxed(v, bulk) {
		return nil
	}
	if !valueop.IsNumber(v) {
		return cannotTake("sum() or mean", "numbers", v)
	}
	term, err := s.times(v, bulk)
	if sum := s.sum(); err == nil && sum != nil {
		term, err = valueop.Add(sum, term)
	}
	s.set(term)
	return err
}

// addUnboxed reports false, and changes nothing, where the general rules apply.
func (s *total) addUnboxed(v any, bulk int64) bool {
	switch v := v.(type) {
	case int32:
		return s.addWhole(int64(v), valueop.Integer, bulk)
	case int64:
		return s.addWhole(v, valueop.Long, bulk)
	case float64:
		sum := s.fraction + float64(v*float64(bulk))
		if s.kind != valueop.Double || math.IsInf(sum, 0) {
			return false
		}
		s.fraction = sum
		return true
	}
	return false
}

func (s *total) addWhole(v int64, kind valueop.NumberType, bulk int64) bool {
	// Within these bounds neither the product nor the sum can overflow.
	const smallValue, smallBulk, smallSum = 1 << 44, 1 << 17, 1 << 62
	if s.kind != valueop.Integer && s.kind != valueop.Long ||
		bulk > smallBulk || v > smallValue || v < -smallValue || s.whole > smallSum || s.whole < -smallSum {
		return false
	}
	term := v * bulk
	s.whole += term
	if kind == valueop.Long || term != int64(int32(term)) || s.whole != int64(int32(s.whole)) {
		s.kind = valueop.Long
	}
	return true
}

// times keeps a sum in the type of its terms for as long as that can hold it.
// A mean works in 64 bits from the start.
func (s *total) times(v any, bulk int64) (any, error) {
	if s.mean {
		return valueop.Mul(v, bulk)
	}
	if bulk == 1 {
		return v, nil
	}
	for kind := valueop.NumberTypeOf(v); ; kind++ {
		if factor, err := valueop.Convert(bulk, kind); err == nil {
			return valueop.Mul(v, factor)
		}
	}
}

func (s *total) set(sum any) {
	s.kind, s.boxed = valueop.NumberTypeOf(sum), sum
	s.whole, _ = value.Int(sum)
	s.fraction, _ = sum.(float64)
}

func (s *total) sum() any {
	switch s.kind {
	case valueop.Integer:
		return int32(s.whole)
	case valueop.Long:
		return s.whole
	case valueop.Double:
		return s.fraction
	}
	return s.boxed
}

func (s *total) result() (any, bool, error) {
	sum := s.sum()
	if !s.mean || sum == nil {
		return sum, s.fed, nil
	}
	kind := valueop.Double
	if s.kind == valueop.BigInteger || s.kind == valueop.BigDecimal {
		kind = valueop.BigDecimal
	}
	sum, err := valueop.Convert(sum, kind)
	if err != nil {
		return nil, false, err
	}
	return produced(valueop.Div(sum, s.count))
}

func (s *total) clear() { *s = total{mean: s.mean} }
