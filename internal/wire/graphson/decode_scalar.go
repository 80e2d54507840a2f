package graphson

import (
	"encoding/base64"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
)

// maxDigits bounds a number's text, since parsing it is not linear.
const maxDigits = 100_000

// scalar reads the types whose payload is a number or a string. Drivers put some
// numbers in strings, so either will do.
func (r *reader) scalar(name string, payload any) (any, bool) {
	parse, ok := scalarParsers[name]
	if !ok {
		return nil, false
	}
	text, isNumber := payload.(digits)
	if !isNumber {
		text = digits(as[string](r, payload, "the value of a "+name))
	}
	v, ok := parse(string(text))
	if !ok {
		r.failf("%.60q is not a %s", text, name)
	}
	return v, true
}

var scalarParsers = map[string]func(string) (any, bool){
	typeByte:       parseByte,
	typeShort:      parseInteger[int16],
	typeInt:        parseInteger[int32],
	typeLong:       parseInteger[int64],
	typeDate:       parseInteger[value.Date],
	typeTimestamp:  parseInteger[value.Timestamp],
	typeBigInteger: parseBigInteger,
	typeFloat: func(text string) (any, bool) {
		f, err := strconv.ParseFloat(text, 32)
		return float32(f), err == nil
	},
	typeDouble:     func(text string) (any, bool) { return parsed(strconv.ParseFloat(text, 64)) },
	typeBigDecimal: func(text string) (any, bool) { return parsed(value.ParseDecimal(text)) },
	typeUUID:       func(text string) (any, bool) { return parsed(uuid.Parse(text)) },
	typeBinary:     func(text string) (any, bool) { return parsed(base64.StdEncoding.DecodeString(text)) },
	typeClass:      func(text string) (any, bool) { return value.Class(text), true },
	typeChar: func(text string) (any, bool) {
		char, size := utf8.DecodeRuneInString(text)
		return value.Char(char), size > 0 && size == len(text)
	},
	typeOffsetDateTime: func(text string) (any, bool) { return parseDateTime(text) },
	typeInstant:        func(text string) (any, bool) { return parseDateTime(text) },
	typeDuration:       func(text string) (any, bool) { return parseDuration(text) },
}

func parsed(v any, err error) (any, bool) { return v, err == nil }

func parseInteger[T ~int16 | ~int32 | ~int64](text string) (any, bool) {
	n, err := strconv.ParseInt(strings.TrimSuffix(text, ".0"), 10, 64)
	return T(n), err == nil && int64(T(n)) == n
}

// parseByte takes 128 to 255 too, since some drivers' bytes have no sign.
func parseByte(text string) (any, bool) {
	n, err := strconv.Atoi(text)
	return int8(n), err == nil && math.MinInt8 <= n && n <= math.MaxUint8
}

func parseBigInteger(text string) (any, bool) {
	if len(text) > maxDigits {
		return nil, false
	}
	return new(big.Int).SetString(text, 10)
}

func (r *reader) untypedNumber(text digits) any {
	typeName := typeDouble
	if !strings.ContainsAny(string(text), ".eE") {
		n, err := strconv.ParseInt(string(text), 10, 64)
		switch {
		case err != nil:
			typeName = typeBigInteger
		case r.Longs || int64(int32(n)) != n:
			return n
		default:
			return int32(n)
		}
	}
	if v, _ := r.scalar(typeName, text); r.err == nil {
		return v
	}
	return nil
}
