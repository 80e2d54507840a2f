package syntax

import (
	"errors"
	"math/big"
	"strconv"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

var errMalformed = errors.New("it is not a number")

// number consumes a number token, whose sign, if any, stood at pos.
func (p *parser) number(pos Pos, sign string) Node {
	text := p.next().text
	n, err := parseNumber(sign, text)
	if err != nil {
		p.fail(fault.Syntax, pos, "expected a number, but found '%s%.40s': %v", sign, text, err)
	}
	return &Literal{Pos: pos, Value: n}
}

// parseNumber gives a literal the type of its suffix. Without one, a whole
// number is the narrowest of Integer, Long and BigInteger, and any other a Double.
func parseNumber(sign, text string) (any, error) {
	text = strings.ToLower(text)
	hex := strings.HasPrefix(text, "0x")
	var suffix byte
	if last := text[len(text)-1]; last > 'f' || last >= 'a' && !hex {
		text, suffix = text[:len(text)-1], last
	}
	if strings.HasSuffix(text, "_") {
		return nil, errMalformed
	}
	text = strings.ReplaceAll(text, "_", "")
	if !hex && (strings.ContainsAny(text, ".e") || suffix == 'f' || suffix == 'd' || suffix == 'm') {
		return parseFraction(sign+text, suffix)
	}
	whole, err := parseWhole(sign + text)
	if err != nil {
		return nil, err
	}
	to := valueop.Integer
	switch n, fits := whole.(int64); suffix {
	case 0:
		if !fits || n != int64(int32(n)) {
			return whole, nil
		}
	case 'b':
		to = valueop.Byte
	case 's':
		to = valueop.Short
	case 'i':
	case 'l':
		to = valueop.Long
	case 'n', 'g':
		to = valueop.BigInteger
	default:
		return nil, errMalformed
	}
	if whole, err = valueop.Convert(whole, to); err != nil {
		return nil, errors.New("it is out of range for " + to.String())
	}
	return whole, nil
}

// parseWhole returns a Long, or a BigInteger if it must. Base 0 gives Java's
// hexadecimal, octal and binary.
func parseWhole(text string) (any, error) {
	if strings.Contains(text, "o") { // Go's 0o17
		return nil, errMalformed
	}
	if n, err := strconv.ParseInt(text, 0, 64); err == nil {
		return n, nil
	}
	if len(text) > valuebase.MaxBits/4 {
		return nil, errors.New("it has too many digits")
	}
	if n, ok := new(big.Int).SetString(text, 0); ok {
		return n, nil
	}
	return nil, errMalformed
}

func parseFraction(text string, suffix byte) (any, error) {
	switch suffix {
	case 'm', 'g':
		return value.ParseDecimal(text)
	case 'f':
		f, err := parseFloat(text, 32)
		return float32(f), err
	case 'd', 0:
		return parseFloat(text, 64)
	}
	return nil, errMalformed
}

func parseFloat(text string, bits int) (float64, error) {
	f, err := strconv.ParseFloat(text, bits)
	if errors.Is(err, strconv.ErrRange) {
		return 0, errors.New("it is out of range; write Infinity, or add the suffix m")
	}
	if err != nil {
		return 0, errMalformed
	}
	return f, nil
}
