package valueop

import (
	"math"
	"math/big"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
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
	case value.Decimal:
		return BigDecimal
	}
	return NotNumber
}

// IsNumber reports whether v is a number of any type.
func IsNumber(v any) bool { return NumberTypeOf(v) != NotNumber }

// ToInt64 returns any number as a Long, without its fraction. It reports false
// for what is not a number or does not fit.
func ToInt64(v any) (int64, bool) {
	if f, ok := valuebase.Floating(v); ok {
		if f == 1<<63 { // the Double that the largest Long rounds to
			return math.MaxInt64, true
		}
		if f >= math.MinInt64 && f < 1<<63 {
			return int64(f), true
		}
		return 0, false
	}
	if d, ok := v.(value.Decimal); ok {
		return value.Int(core.Exact(d).BigInt())
	}
	return value.Int(v)
}

func toBigInt(finite any) *big.Int {
	if n, ok := finite.(*big.Int); ok {
		return n
	}
	return core.Exact(core.ToDecimal(finite)).BigInt()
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
	case valuebase.IsNaN(v):
		return nil, fault.New(fault.Evaluation, "Can't convert NaN to %s.", to)
	case !valuebase.IsFinite(v):
		return nil, fault.New(fault.Evaluation, "Can't convert floating point infinity to %s.", to)
	case to == BigDecimal:
		return core.ToDecimal(v), nil
	case to == BigInteger:
		return toBigInt(v), nil
	}
	if n, ok := ToInt64(v); ok {
		if narrow := narrowest(n, to); NumberTypeOf(narrow) == to {
			return narrow, nil
		}
	}
	if f, _ := valuebase.Floating(v); f < math.MinInt64 {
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
	case valuebase.IsFinite(v) && math.Abs(f) > limit:
		return nil, errConversion(from, to, "overflow")
	case to == Float:
		return float32(f), nil
	case from == Float && valuebase.IsFinite(v) && f != 0:
		return core.ToDecimal(v).Float64(), nil // 0.1f becomes 0.1, not 0.10000000149
	}
	return f, nil
}

func errConversion(from, to NumberType, reason string) error {
	return fault.New(fault.Evaluation, "Can't convert number of type %s to %s due to %s.", from, to, reason)
}

func nearestFloat(number any) float64 {
	f, _ := value.ToFloat64(number)
	return f
}
