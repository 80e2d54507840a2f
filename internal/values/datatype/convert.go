package datatype

import (
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/geo"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// Convert returns v as a value of the type. If that would lose something it
// returns v itself, and false.
func (t Type) Convert(v any, lenient bool) (any, bool) {
	if t == None || t.Includes(Of(v)) {
		return v, true
	}
	if converted, ok := t.exactly(v); ok {
		return converted, true
	}
	if lenient {
		if converted, ok := t.leniently(v); ok {
			return converted, true
		}
	}
	return v, false
}

func (t Type) exactly(v any) (any, bool) {
	text, isText := v.(string)
	switch {
	case t.IsNumber() && valueop.IsNumber(v):
		return t.number(v)
	case t == UUID && isText:
		const canonicalLength = 36
		id, err := uuid.Parse(text)
		return id, err == nil && len(text) == canonicalLength
	case t == Date && isText:
		date, err := valueop.ParseDate(text)
		return date, err == nil
	case t == Date && valueop.IsNumber(v):
		if millis, ok := Long.number(v); ok {
			return time.UnixMilli(millis.(int64)).UTC(), true
		}
	case t == Character && isText:
		r, size := utf8.DecodeRuneInString(text)
		return value.Char(r), size > 0 && string(r) == text
	case t == Geoshape && isText: // as GraphML and drivers without JanusGraph's additions have it
		shape, err := geo.ParseWKT(text)
		return shape, err == nil
	case t == Geoshape:
		shape, err := value.AsGeoshape(v)
		return shape, err == nil
	case t == String && Of(v) == Character:
		return value.String(v), true
	}
	return nil, false
}

// number converts between the types of number.
func (t Type) number(v any) (any, bool) {
	if n, ok := value.Int(v); ok && t <= Long { // the usual case needs no fractions
		converted, err := valueop.Convert(n, valueop.NumberType(t))
		return converted, err == nil
	}
	from := Of(v)
	nearest, _ := value.ToFloat64(v)
	switch {
	case t == Float && from >= Float:
		return float32(nearest), !math.IsInf(float64(float32(nearest)), 0) || exact(v) == nil
	case t == Double && from == Float:
		return nearest, true
	case t == Double && from == BigDecimal: // 0.1 is kept, as it reads back the same
		back, err := valueop.Convert(nearest, valueop.BigDecimal)
		return nearest, err == nil && sameNumber(back, v)
	}
	converted, err := valueop.Convert(v, valueop.NumberType(t))
	return converted, err == nil && (t == BigDecimal || sameNumber(converted, v))
}

// sameNumber is stricter than Gremlin's equality, which rounds a Long to compare it with a Double.
func sameNumber(a, b any) bool {
	x, y := exact(a), exact(b)
	return x != nil && y != nil && x.Cmp(y) == 0
}

// exact returns a number as a fraction, or nil if it is not finite.
func exact(number any) *big.Rat {
	switch n := number.(type) {
	case value.Decimal:
		return n.Rat()
	case *big.Int:
		return new(big.Rat).SetInt(n)
	}
	if n, ok := value.Int(number); ok {
		return new(big.Rat).SetInt64(n)
	}
	f, _ := value.ToFloat64(number)
	return new(big.Rat).SetFloat64(f)
}

func (t Type) leniently(v any) (any, bool) {
	text, isText := v.(string)
	switch {
	case t == String:
		return value.String(v), true
	case isText:
		return t.parse(text)
	case t == Long && valueop.StructureOf(v) == valuebase.IsVertex:
		id, _ := valueop.ElementID(v)
		return value.Int(id)
	case t == Double:
		return value.ToFloat64(v)
	case t == Float && valueop.IsNumber(v):
		f, _ := value.ToFloat64(v)
		return float32(f), math.Abs(f) <= math.MaxFloat32
	case t == Boolean:
		n, ok := valueop.ToInt64(v)
		return int8(n) == 1, ok && (int8(n) == 0 || int8(n) == 1)
	}
	return nil, false
}

func (t Type) parse(text string) (any, bool) {
	switch {
	case t == Geoshape:
		shape, err := value.AsGeoshape(text)
		return shape, err == nil
	case t == Boolean:
		return strings.EqualFold(text, "true"), true
	case t == Date && strings.Contains(text, " "):
		for _, layout := range [...]string{"Mon, 2 Jan 2006 15:04:05 -0700", "Mon, 2 Jan 2006 15:04:05 GMT", "2 Jan 2006 15:04:05 GMT"} {
			if date, err := time.Parse(layout, text); err == nil {
				_, offset := date.Zone()
				return date.In(valuebase.Zone(offset)), true
			}
		}
	case t == Date || t <= Long:
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return t.exactly(n)
		}
	case t == Float || t == Double:
		if f, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil {
			return t.Convert(f, false)
		}
	case t.IsNumber():
		if n, err := valueop.ParseNumber(text); err == nil {
			return t.Convert(n, false)
		}
	}
	return nil, false
}
