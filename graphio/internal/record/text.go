package record

import (
	"encoding/base64"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/internal/values/valueop"
)

// HasText reports whether AppendText and ParseText carry values of the type.
func HasText(t datatype.Type) bool {
	return t != datatype.None && t != datatype.Number && t <= datatype.Binary
}

// AppendText writes a value whose type HasText, as ParseText reads it.
func AppendText(dst []byte, v any) []byte {
	switch v := v.(type) {
	case string:
		return append(dst, v...)
	case []byte:
		return base64.StdEncoding.AppendEncode(dst, v)
	}
	if date, ok := value.Time(v); ok {
		return append(dst, valueop.FormatDate(date)...)
	}
	return valueop.AppendString(dst, v)
}

// ParseText reads the one spelling that programs write for each type.
func ParseText(t datatype.Type, text string) (any, error) {
	v, err := parseText(t, text)
	switch {
	case err == nil:
		return v, nil
	case errors.Is(err, strconv.ErrRange):
		return nil, fmt.Errorf("%s is beyond the range of %s", Quote(text), t.WithArticle())
	}
	return nil, fmt.Errorf("%s is not %s", Quote(text), t.WithArticle())
}

// longestNumber bounds the digits of a big number, whose parsing is quadratic.
const longestNumber = 100_000

func parseText(t datatype.Type, text string) (any, error) {
	if t.IsNumber() && len(text) > longestNumber {
		return nil, strconv.ErrRange
	}
	switch t {
	case datatype.String:
		return text, nil
	case datatype.Byte:
		return parseInteger[int8](text, 8)
	case datatype.Short:
		return parseInteger[int16](text, 16)
	case datatype.Integer:
		return parseInteger[int32](text, 32)
	case datatype.Long:
		return parseInteger[int64](text, 64)
	case datatype.Float:
		f, err := parseFloat(text, 32)
		return float32(f), err
	case datatype.Double:
		return parseFloat(text, 64)
	case datatype.BigInteger:
		if n, ok := new(big.Int).SetString(text, 10); ok {
			return n, nil
		}
	case datatype.BigDecimal:
		return value.ParseDecimal(text)
	case datatype.Boolean:
		return parseBoolean(text)
	case datatype.Date:
		return valueop.ParseDate(text)
	case datatype.Duration:
		return parseDuration(text)
	case datatype.Binary:
		return base64.StdEncoding.DecodeString(text)
	case datatype.UUID, datatype.Character:
		if v, ok := t.Convert(text, false); ok {
			return v, nil
		}
	}
	return nil, strconv.ErrSyntax
}

func parseInteger[T int8 | int16 | int32 | int64](text string, bits int) (any, error) {
	// A program that holds a column with gaps as floats writes 5.0 for 5.
	if whole, fraction, ok := strings.Cut(text, "."); ok && (fraction == "0" || fraction == "00") {
		text = whole
	}
	n, err := strconv.ParseInt(text, 10, bits)
	return T(n), err
}

func parseFloat(text string, bits int) (float64, error) {
	if strings.ContainsAny(text, "xX_") { // Go's own spellings
		return 0, strconv.ErrSyntax
	}
	return strconv.ParseFloat(text, bits)
}

func parseBoolean(text string) (any, error) {
	switch strings.ToLower(text) {
	case "true", "1", "yes", "y", "t":
		return true, nil
	case "false", "0", "no", "n", "f":
		return false, nil
	}
	return nil, strconv.ErrSyntax
}

var isoDuration = regexp.MustCompile(`^P(?:(-?\d{1,19})D)?(?:T(?:(-?\d{1,19})H)?(?:(-?\d{1,19})M)?(?:(-?\d{1,19}(?:\.\d{1,9})?)S)?)?$`)

func parseDuration(text string) (any, error) {
	parts := isoDuration.FindStringSubmatch(text)
	if parts == nil || strings.Join(parts[1:], "") == "" {
		return nil, strconv.ErrSyntax
	}
	total := new(big.Rat)
	for i, seconds := range [...]int64{86400, 3600, 60, 1} {
		if part, ok := new(big.Rat).SetString(parts[i+1]); ok {
			total.Add(total, part.Mul(part, big.NewRat(seconds*1e9, 1)))
		}
	}
	seconds, nanos := new(big.Int).DivMod(total.Num(), big.NewInt(1e9), new(big.Int))
	if !seconds.IsInt64() {
		return nil, strconv.ErrRange
	}
	return value.Duration{Seconds: seconds.Int64(), Nanos: int32(nanos.Int64())}, nil
}
