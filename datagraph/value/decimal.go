package value

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// Decimal is Java's BigDecimal: unscaled × 10^-scale. So 1.0 and 1.00 are Equal
// but not Same. The zero Decimal is 0.
type Decimal struct {
	d decimal.Decimal
}

// NewDecimal returns unscaled × 10^-scale, or an error if that is out of bounds.
func NewDecimal(unscaled *big.Int, scale int32) (Decimal, error) {
	if scale > valuebase.MaxScale || scale < -valuebase.MaxScale {
		return Decimal{}, errScale()
	}
	if unscaled.BitLen() > valuebase.MaxBits {
		return Decimal{}, valuebase.ErrDigits()
	}
	return Decimal{decimal.NewFromBigInt(unscaled, -scale)}, nil
}

func errScale() error {
	return fault.New(fault.Evaluation, "a BigDecimal's scale must be between -%d and %d", valuebase.MaxScale, valuebase.MaxScale)
}

// ParseDecimal reads text such as 1.50 or -2E+3, and keeps its scale.
func ParseDecimal(text string) (Decimal, error) {
	if len(text) > valuebase.MaxDigits+valuebase.MaxScale {
		return Decimal{}, valuebase.ErrDigits()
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
		return Decimal{}, fault.New(fault.Evaluation, "Can't parse string '%s' as number.", valuebase.Abbreviate(text, 100))
	}
	scale := int64(len(fraction)) - exponent
	if scale > valuebase.MaxScale || scale < -valuebase.MaxScale {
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

// String writes the number as Java does: with an exponent only when the scale
// is negative or the number is below one millionth.
func (d Decimal) String() string {
	digits, scale := strings.TrimPrefix(d.Unscaled().String(), "-"), int(d.Scale())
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
