package valueop

import (
	"math/big"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/trellis/trellis/datagraph/value"
)

func boundedDecimal(d decimal.Decimal) (value.Decimal, error) {
	return value.NewDecimal(d.Coefficient(), -d.Exponent())
}

// divideDecimals gives the exact quotient if that ends. Otherwise it rounds, half up, to
// ten more digits than the operands have, and to no more places than ten or
// than theirs.
func divideDecimals(d, by value.Decimal) (value.Decimal, error) {
	const spare = 10
	if by.Sign() == 0 {
		return value.Decimal{}, errDivisionByZero()
	}
	quotient := new(big.Rat).Quo(d.Rat(), by.Rat())
	if places, exact := quotient.FloatPrec(); exact {
		return exactQuotient(d, by, int32(places))
	}
	// The quotient's first digit is at this power of ten, or the one below.
	lead := int32(len(digitsOf(d))-len(digitsOf(by))) - d.Scale() + by.Scale()
	if core.Exact(d).Abs().Cmp(core.Exact(by).Abs().Shift(lead)) < 0 {
		lead--
	}
	precision := int32(max(len(digitsOf(d)), len(digitsOf(by))) + spare)
	rounded := core.Exact(d).DivRound(core.Exact(by), precision-1-lead)
	if places := max(d.Scale(), by.Scale(), spare); -rounded.Exponent() > places {
		rounded = rounded.Round(places)
	}
	return boundedDecimal(rounded)
}

// exactQuotient picks the scale nearest to the difference of the operands' scales.
func exactQuotient(d, by value.Decimal, places int32) (value.Decimal, error) {
	preferred := d.Scale() - by.Scale()
	if d.Sign() == 0 {
		return value.NewDecimal(new(big.Int), preferred)
	}
	if places == 0 && preferred < 0 {
		whole := core.Exact(d).DivRound(core.Exact(by), 0).BigInt().String()
		places = int32(len(strings.TrimRight(whole, "0")) - len(whole))
	}
	return boundedDecimal(core.Exact(d).DivRound(core.Exact(by), max(places, preferred)))
}

func digitsOf(d value.Decimal) string { return strings.TrimPrefix(d.Unscaled().String(), "-") }
