package script

import (
	"math"
	"math/big"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

func isWhole(v any) bool {
	t := valueop.NumberTypeOf(v)
	return t != valueop.NotNumber && t <= valueop.BigInteger
}

// arithmetic is Gremlin's, which widens where Java wraps around, but divides as
// Groovy does.
func arithmetic(left any, operator string, right any) (any, error) {
	if t := valueop.NumberTypeOf(left); t < valueop.Integer {
		left, _ = valueop.Convert(left, valueop.Integer)
	}
	whole := isWhole(left) && isWhole(right)
	if whole && (operator == "/" || operator == "%") && value.Equal(right, int32(0)) {
		return nil, errDivisionByZero()
	}
	switch operator {
	case "+":
		return valueop.Add(left, right)
	case "-":
		return valueop.Sub(left, right)
	case "*":
		return valueop.Mul(left, right)
	case "/":
		if whole && !divides(right, left) {
			left, _ = value.ToFloat64(left)
		}
		return valueop.Div(left, right)
	case "%":
		return remainder(left, right)
	case "**":
		return power(left, right)
	}
	if !isKind('i', left) || !isKind('i', right) {
		return nil, errOperands(left, operator, right)
	}
	return bitwise(left, operator, right)
}

func errDivisionByZero() error { return errAs("ArithmeticException", "Division by zero") }

func bigOf(whole any) *big.Int {
	n, _ := valueop.Convert(whole, valueop.BigInteger)
	return n.(*big.Int)
}

func remainder(left, right any) (any, error) {
	widest := max(valueop.NumberTypeOf(left), valueop.NumberTypeOf(right))
	a, aFits := value.Int(left)
	b, bFits := value.Int(right)
	switch {
	case aFits && bFits:
		return valueop.Convert(a%b, widest)
	case widest == valueop.BigInteger:
		return new(big.Int).Rem(bigOf(left), bigOf(right)), nil
	}
	x, _ := value.ToFloat64(left)
	y, _ := value.ToFloat64(right)
	return math.Mod(x, y), nil
}

// power is exact for whole numbers, in the narrowest type that holds the answer.
func power(base, exponent any) (any, error) {
	n, fits := value.Int(exponent)
	if !isWhole(base) || !fits || n < 0 {
		x, _ := value.ToFloat64(base)
		y, _ := value.ToFloat64(exponent)
		return math.Pow(x, y), nil
	}
	if bits := int64(bigOf(base).BitLen()); bits > 1 && n > valuebase.MaxBits/bits {
		return nil, errAs("ArithmeticException", "the power would have more than %d bits", valuebase.MaxBits)
	}
	exact := new(big.Int).Exp(bigOf(base), big.NewInt(n), nil)
	for t := valueop.NumberTypeOf(base); t < valueop.BigInteger; t++ {
		if narrow, err := valueop.Convert(exact, t); err == nil {
			return narrow, nil
		}
	}
	return exact, nil
}

func bitwise(left any, operator string, right any) (any, error) {
	a, _ := value.Int(left)
	b, _ := value.Int(right)
	long := valueop.NumberTypeOf(left) > valueop.Integer
	if len(operator) == 1 {
		long = long || valueop.NumberTypeOf(right) > valueop.Integer
	}
	shift, unsigned := b&31, uint64(uint32(a))
	if long {
		shift, unsigned = b&63, uint64(a)
	}
	switch operator {
	case "&":
		a &= b
	case "|":
		a |= b
	case "^":
		a ^= b
	case "<<":
		a <<= shift
	case ">>":
		a >>= shift
	case ">>>":
		a = int64(unsigned >> shift)
	default:
		return nil, errOperands(left, operator, right)
	}
	if long {
		return a, nil
	}
	return int32(a), nil
}

func divides(divisor, n any) bool {
	rest, err := remainder(n, divisor)
	return err == nil && value.Equal(rest, int32(0))
}
