package value

import (
	"cmp"
	"math"
	"math/big"

	"github.com/shopspring/decimal"

	"github.com/trellis/trellis/internal/values/valuebase"
)

// exactFloats bounds the integers that a Double tells apart.
const exactFloats = 1 << 53

// Int returns v if it is of a whole type and fits in a Long.
func Int(v any) (int64, bool) {
	if n, ok := valuebase.FixedInt(v); ok {
		return n, true
	}
	if n, ok := v.(*big.Int); ok && n.IsInt64() {
		return n.Int64(), true
	}
	return 0, false
}

// ToFloat64 returns the Double nearest to any number.
func ToFloat64(v any) (float64, bool) {
	switch v := v.(type) {
	case float64:
		return v, true
	case float32:
		return float64(v), true
	case *big.Int:
		f, _ := v.Float64()
		return f, true
	case Decimal:
		return v.Float64(), true
	}
	n, ok := valuebase.FixedInt(v)
	return float64(n), ok
}

func nearestFloat(number any) float64 {
	f, _ := ToFloat64(number)
	return f
}

// toDecimal takes a finite number. A Float or Double stands for the digits
// that it prints as.
func toDecimal(number any) Decimal {
	switch v := number.(type) {
	case Decimal:
		return v
	case *big.Int:
		return Decimal{decimal.NewFromBigInt(v, 0)}
	case float32, float64:
		d, _ := ParseDecimal(String(v)) // every finite Double is within bounds
		return d
	}
	n, _ := valuebase.FixedInt(number)
	return Decimal{decimal.NewFromInt(n)}
}

// compareNumbers orders two numbers, with NaN last. Gremlin compares a Long with
// a Double as two Doubles, which is not transitive above 2^53; strict breaks
// those ties, as sorting needs.
//
// A Float is first widened to a Double. So numbers that are equal always have
// the same nearest Double, which hashing and index keys rely on.
func compareNumbers(a, b any, strict bool) int {
	x, aFixed := valuebase.FixedInt(a)
	y, bFixed := valuebase.FixedInt(b)
	if aFixed && bFixed {
		return cmp.Compare(x, y)
	}
	f, aFloating := valuebase.Floating(a)
	g, bFloating := valuebase.Floating(b)
	if aFixed {
		f = float64(x)
	} else if bFixed {
		g = float64(y)
	}
	if (aFixed || aFloating) && (bFixed || bFloating) {
		tied := strict && f == g && aFixed != bFixed && math.Abs(f) >= exactFloats
		if !tied {
			return compareFloats(f, g)
		}
	}
	if !valuebase.IsFinite(a) || !valuebase.IsFinite(b) {
		return compareFloats(f, g) // the big one counts as 0, which is as finite as any
	}
	if aFloating {
		a = f
	} else if bFloating {
		b = g
	}
	return toDecimal(a).d.Cmp(toDecimal(b).d)
}

// compareFloats puts NaN last, where cmp.Compare puts it first.
func compareFloats(a, b float64) int { return cmp.Compare(-b, -a) }
