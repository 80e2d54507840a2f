package valueop

import (
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// AsNumber is asNumber() without a type: null and numbers pass, text is parsed,
// and a date gives its milliseconds since 1970.
func AsNumber(v any) (any, error) {
	if v == nil || IsNumber(v) {
		return v, nil
	}
	if text, ok := v.(string); ok {
		return ParseNumber(text)
	}
	if t, ok := value.Time(v); ok {
		return t.UnixMilli(), nil
	}
	return nil, fault.New(fault.Evaluation, "Can't parse type %s as number.", JavaSimpleName(v))
}

var (
	wholeText    = regexp.MustCompile(`^([+-]?(?:0[xX][0-9a-fA-F]+|\d+))([lL]?)$`)
	fractionText = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)([fFdD]?)$`)
)

// ParseNumber reads a number as Java writes one, in hexadecimal or octal too.
// Without a suffix (L, F or D) its type is the narrowest that keeps its digits,
// from Integer or Float up.
func ParseNumber(text string) (any, error) {
	if len(text) > valuebase.MaxDigits*3/4 { // so that hexadecimal fits too
		return nil, valuebase.ErrDigits()
	}
	trimmed := strings.TrimSpace(text)
	if parts := wholeText.FindStringSubmatch(trimmed); parts != nil {
		if n, ok := new(big.Int).SetString(parts[1], 0); ok {
			return wholeNumber(n, parts[2] != ""), nil
		}
	} else if parts := fractionText.FindStringSubmatch(trimmed); parts != nil {
		return fractionalNumber(parts[1], strings.ToLower(parts[2]))
	}
	return nil, fault.New(fault.Evaluation, "Can't parse string '%s' as number.", valuebase.Abbreviate(text, 100))
}

func wholeNumber(n *big.Int, long bool) any {
	switch {
	case !n.IsInt64():
		return n
	case long:
		return n.Int64()
	}
	return narrowest(n.Int64(), Integer)
}

func fractionalNumber(digits, suffix string) (any, error) {
	exact, err := value.ParseDecimal(digits)
	if err != nil {
		return nil, err
	}
	single, _ := strconv.ParseFloat(digits, 32) // out of range gives an infinity
	double, _ := strconv.ParseFloat(digits, 64)
	inRange := func(f float64) bool { return !math.IsInf(f, 0) && (f != 0 || exact.Sign() == 0) }
	switch {
	case inRange(single) && (suffix == "f" || suffix == "" && core.Exact(core.ToDecimal(float32(single))).Equal(core.Exact(core.ToDecimal(double)))):
		return float32(single), nil
	case inRange(double) && (suffix != "" || core.Exact(core.ToDecimal(double)).Equal(core.Exact(exact))):
		return double, nil
	}
	return exact, nil
}
