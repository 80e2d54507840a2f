package value

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/trellis/trellis/internal/fault"
)

// The bounds on big numbers. Arithmetic cannot be canceled, so they keep each
// operation to milliseconds.
const (
	// MaxScale is the furthest that a Decimal's point may lie from its last digit.
	MaxScale = 10_000
	// MaxBits is the size of the largest BigInteger or unscaled Decimal.
	MaxBits = 1 << 17

	maxDigits = MaxBits * 3 / 10
)

// Decimal is Java's BigDecimal: unscaled × 10^-scale. So 1.0 and 1.00 are Equal
// but not Same. The zero Decimal is 0.
type Decimal struct {
	d decimal.Decimal
}

// NewDecimal returns unscaled × 10^-scale, or an error if that is out of bounds.
func NewDecimal(unscaled *big.Int, scale int32) (Decimal, error) {
	if scale > MaxScale || scale < -MaxScale {
		return Decimal{}, errScale()
	}
	if unscaled.BitLen() > MaxBits {
		return Decimal{}, errDigits()
	}
	return Decimal{decimal.NewFromBigInt(unscaled, -scale)}, nil
}

func errScale() error {
	return fault.New(fault.Evaluation, "a BigDecimal's scale must be between -%d and %d", MaxScale, MaxScale)
}

func errDigits() error {
	return fault.New(fault.Evaluation, "the number is too long: a BigInteger or BigDecimal holds about %d digits", maxDigits)
}

func boundedDecimal(d decimal.Decimal) (Decimal, error) {
	return NewDecimal(d.Coefficient(), -d.Exponent())
}

// ParseDecimal reads text such as 1.50 or -2E+3, and keeps its scale.
func ParseDecimal(text string) (Decimal, error) {
	if len(text) > maxDigits+MaxScale {
		return Decimal{}, errDigits()
	}
	mantissa, exponent := text, int64(0)
	var err error
	if e := strings.IndexAny(text, "eE"); e >= 0 {
		mantissa = text[:e]
		exponent, err = strconv.ParseInt(text[e+1:], 10, 32)
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	unscaled, ok := new(big.Int).SetString(whole+fraction, 10)
	if !ok || err != nil || strings.ContainsAny(fraction, "+-") {
		return Decimal{}, fault.New(fault.Evaluation, "Can't parse string '%s' as number.", abbreviate(text, 100))
	}
	scale := int64(len(fraction)) - exponent
	if scale > MaxScale || scale < -MaxScale {
		return Decimal{}, errScale()
	}
	return NewDecimal(unscaled, int32(scale))
}

// Unscaled returns a copy of the digits, as an integer.
func (d Decimal) Unscaled() *big.Int { return d.d.Coefficient() }

// Scale returns the number of digits after the point. It may be negative.
func (d Decimal) Scale() int32 { return -d.d.Exponent() }

// Sign returns -1, 0 or 1.
func (d Decimal) Sign() int { return d.d.Sign() }

// Rat returns the exact value.
func (d Decimal) Rat() *big.Rat { return d.d.Rat() }

// Float64 returns the nearest Double, which may be infinite.
func (d Decimal) Float64() float64 { return d.d.InexactFloat64() }

func (d Decimal) digits() string { return strings.TrimPrefix(d.Unscaled().String(), "-") }

// String writes the number as Java does: with an exponent only when the scale
// is negative or the number is below one millionth.
func (d Decimal) String() string {
	digits, scale := d.digits(), int(d.Scale())
	exponent := len(digits) - 1 - scale
	switch {
	case scale < 0 || exponent < -6:
		if len(digits) > 1 {
			digits = digits[:1] + "." + digits[1:]
		}
		digits += "E"
		if exponent > 0 {
			digits += "+"
		}
		digits += strconv.Itoa(exponent)
	case scale >= len(digits):
		digits = "0." + strings.Repeat("0", scale-len(digits)) + digits
	case scale > 0:
		digits = digits[:len(digits)-scale] + "." + digits[len(digits)-scale:]
	}
	if d.Sign() < 0 {
		return "-" + digits
	}
	return digits
}

// divide gives the exact quotient if that ends. Otherwise it rounds, half up, to
// ten more digits than the operands have, and to no more places than ten or
// than theirs.
func (d Decimal) divide(by Decimal) (Decimal, error) {
	const spare = 10
	if by.Sign() == 0 {
		return Decimal{}, errDivisionByZero()
	}
	quotient := new(big.Rat).Quo(d.Rat(), by.Rat())
	if places, exact := quotient.FloatPrec(); exact {
		return d.exactQuotient(by, int32(places))
	}
	// The quotient's first digit is at this power of ten, or the one below.
	lead := int32(len(d.digits())-len(by.digits())) - d.Scale() + by.Scale()
	if d.d.Abs().Cmp(by.d.Abs().Shift(lead)) < 0 {
		lead--
	}
	precision := int32(max(len(d.digits()), len(by.digits())) + spare)
	rounded := d.d.DivRound(by.d, precision-1-lead)
	if places := max(d.Scale(), by.Scale(), spare); -rounded.Exponent() > places {
		rounded = rounded.Round(places)
	}
	return boundedDecimal(rounded)
}

// exactQuotient picks the scale nearest to the difference of the operands' scales.
func (d Decimal) exactQuotient(by Decimal, places int32) (Decimal, error) {
	preferred := d.Scale() - by.Scale()
	if d.Sign() == 0 {
		return NewDecimal(new(big.Int), preferred)
	}
	if places == 0 && preferred < 0 {
		whole := d.d.DivRound(by.d, 0).BigInt().String()
		places = int32(len(strings.TrimRight(whole, "0")) - len(whole))
	}
	return boundedDecimal(d.d.DivRound(by.d, max(places, preferred)))
}
