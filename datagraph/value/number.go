package value

import (
	"cmp"
	"math"
	"math/big"

	"github.com/shopspring/decimal"

	"github.com/trellis/trellis/internal/fault"
)

// NumberType is one of Gremlin's eight types of number.
type NumberType uint8

// The types of number. The whole ones come first, from narrow to wide.
const (
	NotNumber NumberType = iota
	Byte
	Short
	Integer
	Long
	BigInteger
	Float
	Double
	BigDecimal
)

func (t NumberType) String() string {
	return [...]string{"not a number", "Byte", "Short", "Integer", "Long", "BigInteger", "Float", "Double", "BigDecimal"}[t]
}

// exactFloats bounds the integers that a Double tells apart.
const exactFloats = 1 << 53

// NumberTypeOf returns the type of the number v, or NotNumber.
func NumberTypeOf(v any) NumberType {
	switch v.(type) {
	case int32:
		return Integer
	case int64:
		return Long
	case float64:
		return Double
	case float32:
		return Float
	case int8:
		return Byte
	case int16:
		return Short
	case *big.Int:
		return BigInteger
	case Decimal:
		return BigDecimal
	}
	return NotNumber
}

// IsNumber reports whether v is a number of any type.
func IsNumber(v any) bool { return NumberTypeOf(v) != NotNumber }

// IsNaN reports whether v is a Float or Double that is not a number.
func IsNaN(v any) bool {
	f, ok := floating(v)
	return ok && math.IsNaN(f)
}

// Int returns v if it is of a whole type and fits in a Long.
func Int(v any) (int64, bool) {
	if n, ok := fixedInt(v); ok {
		return n, true
	}
	if n, ok := v.(*big.Int); ok && n.IsInt64() {
		return n.Int64(), true
	}
	return 0, false
}

func fixedInt(v any) (int64, bool) {
	switch v := v.(type) {
	case int64:
		return v, true
	case int32:
		return int64(v), true
	case int16:
		return int64(v), true
	case int8:
		return int64(v), true
	}
	return 0, false
}

func floating(v any) (float64, bool) {
	switch v := v.(type) {
	case float64:
		return v, true
	case float32:
		return float64(v), true
	}
	return 0, false
}

// ToInt64 returns any number as a Long, without its fraction. It reports false
// for what is not a number or does not fit.
func ToInt64(v any) (int64, bool) {
	if f, ok := floating(v); ok {
		if f == 1<<63 { // the Double that the largest Long rounds to
			return math.MaxInt64, true
		}
		if f >= math.MinInt64 && f < 1<<63 {
			return int64(f), true
		}
		return 0, false
	}
	if d, ok := v.(Decimal); ok {
		return Int(d.d.BigInt())
	}
	return Int(v)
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
	n, ok := fixedInt(v)
	return float64(n), ok
}

func nearestFloat(number any) float64 {
	f, _ := ToFloat64(number)
	return f
}

func isFinite(number any) bool {
	f, _ := floating(number)
	return !math.IsInf(f, 0) && !math.IsNaN(f)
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
	n, _ := fixedInt(number)
	return Decimal{decimal.NewFromInt(n)}
}

func toBigInt(finite any) *big.Int {
	if n, ok := finite.(*big.Int); ok {
		return n
	}
	return toDecimal(finite).d.BigInt()
}

// narrowest returns n in the narrowest type that holds it, from t up to Long.
func narrowest(n int64, t NumberType) any {
	switch {
	case t <= Byte && n == int64(int8(n)):
		return int8(n)
	case t <= Short && n == int64(int16(n)):
		return int16(n)
	case t <= Integer && n == int64(int32(n)):
		return int32(n)
	}
	return n
}

// Convert returns the number v in the type to, as asNumber() does: a fraction
// is dropped, and a number that does not fit is an error.
func Convert(v any, to NumberType) (any, error) {
	from := NumberTypeOf(v)
	switch {
	case from == NotNumber || to == NotNumber:
		return nil, fault.New(fault.Evaluation, "Can't parse type %s as number.", JavaSimpleName(v))
	case from == to:
		return v, nil
	case to == Float || to == Double:
		return convertToFloating(v, from, to)
	case IsNaN(v):
		return nil, fault.New(fault.Evaluation, "Can't convert NaN to %s.", to)
	case !isFinite(v):
		return nil, fault.New(fault.Evaluation, "Can't convert floating point infinity to %s.", to)
	case to == BigDecimal:
		return toDecimal(v), nil
	case to == BigInteger:
		return toBigInt(v), nil
	}
	if n, ok := ToInt64(v); ok {
		if narrow := narrowest(n, to); NumberTypeOf(narrow) == to {
			return narrow, nil
		}
	}
	if f, _ := floating(v); f < math.MinInt64 {
		return nil, errConversion(from, to, "underflow")
	}
	return nil, errConversion(from, to, "overflow")
}

func convertToFloating(v any, from, to NumberType) (any, error) {
	f, limit := nearestFloat(v), math.MaxFloat64
	if to == Float {
		limit = math.MaxFloat32
	}
	switch {
	case isFinite(v) && math.Abs(f) > limit:
		return nil, errConversion(from, to, "overflow")
	case to == Float:
		return float32(f), nil
	case from == Float && isFinite(v) && f != 0:
		return toDecimal(v).Float64(), nil // 0.1f becomes 0.1, not 0.10000000149
	}
	return f, nil
}

func errConversion(from, to NumberType, reason string) error {
	return fault.New(fault.Evaluation, "Can't convert number of type %s to %s due to %s.", from, to, reason)
}

// compareNumbers orders two numbers, with NaN last. Gremlin compares a Long with
// a Double as two Doubles, which is not transitive above 2^53; strict breaks
// those ties, as sorting needs.
//
// A Float is first widened to a Double. So numbers that are equal always have
// the same nearest Double, which hashing and index keys rely on.
func compareNumbers(a, b any, strict bool) int {
	x, aFixed := fixedInt(a)
	y, bFixed := fixedInt(b)
	if aFixed && bFixed {
		return cmp.Compare(x, y)
	}
	f, aFloating := floating(a)
	g, bFloating := floating(b)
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
	if !isFinite(a) || !isFinite(b) {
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
