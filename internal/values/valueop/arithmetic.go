package valueop

import (
	"math"
	"math/big"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
)

type operation uint8

const (
	add operation = iota
	subtract
	multiply
	divide
)

func (op operation) String() string { return [...]string{"+", "-", "*", "/"}[op] }

// Add returns a + b, in the narrowest type that covers both. A result that
// overflows moves to the next wider type, up to Long, where it is an error, or
// Double, where it is infinite. If either is null, the result is a.
func Add(a, b any) (any, error) { return calculate(add, a, b) }

// Sub returns a - b, by the rules of Add.
func Sub(a, b any) (any, error) { return calculate(subtract, a, b) }

// Mul returns a × b, by the rules of Add.
func Mul(a, b any) (any, error) { return calculate(multiply, a, b) }

// Div returns a ÷ b, by the rules of Add. Whole numbers give a whole number.
func Div(a, b any) (any, error) { return calculate(divide, a, b) }

// commonType returns the type in which two numbers are added.
func commonType(a, b NumberType) NumberType {
	narrow, wide := min(a, b), max(a, b)
	switch {
	case narrow == BigInteger && wide > BigInteger:
		return BigDecimal
	case narrow == Long && wide == Float:
		return Double
	}
	return wide
}

func calculate(op operation, a, b any) (any, error) {
	s, t := NumberTypeOf(a), NumberTypeOf(b)
	if s == NotNumber || t == NotNumber {
		return withoutNumbers(op, a, b)
	}
	switch common := commonType(s, t); common {
	case Double:
		return calculateFloats(op, nearestFloat(a), nearestFloat(b)), nil
	case Float:
		if f := calculateFloats(op, float32(nearestFloat(a)), float32(nearestFloat(b))); !math.IsInf(float64(f), 0) {
			return f, nil
		}
		return calculateFloats(op, nearestFloat(a), nearestFloat(b)), nil
	case BigInteger:
		return calculateBigInts(op, toBigInt(a), toBigInt(b))
	case BigDecimal:
		if !valuebase.IsFinite(a) || !valuebase.IsFinite(b) {
			return calculateFloats(op, nearestFloat(a), nearestFloat(b)), nil
		}
		return calculateDecimals(op, core.ToDecimal(a), core.ToDecimal(b))
	default:
		x, _ := valuebase.FixedInt(a)
		y, _ := valuebase.FixedInt(b)
		n, err := calculateLongs(op, x, y)
		if err != nil {
			return nil, err
		}
		return narrowest(n, common), nil
	}
}

func withoutNumbers(op operation, a, b any) (any, error) {
	for _, operand := range [...]any{a, b} {
		if operand != nil && !IsNumber(operand) {
			return nil, fault.New(fault.Evaluation, "%s %s %s needs numbers: %s cannot be cast to java.lang.Number",
				value.TypeName(a), op, value.TypeName(b), JavaClass(operand))
		}
	}
	return a, nil
}

func calculateFloats[F float32 | float64](op operation, a, b F) F {
	switch op {
	case add:
		return a + b
	case subtract:
		return a - b
	case multiply:
		return a * b
	}
	return a / b
}

func calculateLongs(op operation, a, b int64) (n int64, err error) {
	var fits bool
	switch op {
	case add:
		n = a + b
		fits = (n > a) == (b > 0)
	case subtract:
		n = a - b
		fits = (n < a) == (b > 0)
	case multiply:
		n = a * b
		fits = a == 0 || n/a == b && (a != -1 || b != math.MinInt64)
	case divide:
		if b == 0 {
			return 0, errDivisionByZero()
		}
		n, fits = a/b, a != math.MinInt64 || b != -1
	}
	if !fits {
		return 0, fault.New(fault.Evaluation, "long overflow in %d %s %d; use a BigInteger, such as 1n", a, op, b)
	}
	return n, nil
}

func calculateBigInts(op operation, a, b *big.Int) (any, error) {
	n := new(big.Int)
	switch op {
	case add:
		n.Add(a, b)
	case subtract:
		n.Sub(a, b)
	case multiply:
		n.Mul(a, b)
	case divide:
		if b.Sign() == 0 {
			return nil, errDivisionByZero()
		}
		n.Quo(a, b)
	}
	if n.BitLen() > valuebase.MaxBits {
		return nil, valuebase.ErrDigits()
	}
	return n, nil
}

func calculateDecimals(op operation, a, b value.Decimal) (any, error) {
	var d value.Decimal
	var err error
	switch op {
	case add:
		d, err = boundedDecimal(core.Exact(a).Add(core.Exact(b)))
	case subtract:
		d, err = boundedDecimal(core.Exact(a).Sub(core.Exact(b)))
	case multiply:
		d, err = boundedDecimal(core.Exact(a).Mul(core.Exact(b)))
	case divide:
		d, err = divideDecimals(a, b)
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}

func errDivisionByZero() error { return fault.New(fault.Evaluation, "division by zero (/ by zero)") }

// Min returns the lesser of two comparable values, and of two numbers in their
// common type. Null and NaN lose to anything else.
func Min(a, b any) (any, error) { return extreme(a, b, -1) }

// Max returns the greater of two values, by the rules of Min.
func Max(a, b any) (any, error) { return extreme(a, b, 1) }

func extreme(a, b any, sign int) (any, error) {
	switch {
	case b == nil:
		return a, nil
	case a == nil || valuebase.IsNaN(a):
		return b, nil
	case valuebase.IsNaN(b):
		return a, nil
	}
	order, ok := value.Compare(a, b)
	if !ok {
		return nil, fault.New(fault.Evaluation, "%s and %s have no least or greatest: %s cannot be cast to %s",
			value.TypeName(a), value.TypeName(b), JavaClass(b), JavaClass(a))
	}
	winner := a
	if order*sign < 0 {
		winner = b
	}
	if !IsNumber(winner) {
		return winner, nil
	}
	common := commonType(NumberTypeOf(a), NumberTypeOf(b))
	if f, ok := winner.(float32); ok && common == Double {
		return float64(f), nil
	}
	if !valuebase.IsFinite(winner) && common == BigDecimal {
		return winner, nil
	}
	return Convert(winner, common)
}
