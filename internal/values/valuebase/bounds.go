package valuebase

import (
	"github.com/trellis/trellis/internal/fault"
)

// MaxDepth is how deeply the collections in a value from outside may nest.
const MaxDepth = 200

// The bounds on big numbers. Arithmetic cannot be canceled, so they keep each
// operation to milliseconds.
const (
	// MaxScale is the furthest that a Decimal's point may lie from its last digit.
	MaxScale = 10_000
	// MaxBits is the size of the largest BigInteger or unscaled Decimal.
	MaxBits = 1 << 17
	// MaxDigits is about MaxBits, in decimal digits.
	MaxDigits = MaxBits * 3 / 10
)

// ErrDigits refuses a number beyond MaxBits.
func ErrDigits() error {
	return fault.New(fault.Evaluation, "the number is too long: a BigInteger or BigDecimal holds about %d digits", MaxDigits)
}
