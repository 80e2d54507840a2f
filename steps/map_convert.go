package steps

import (
	"math"
	"strings"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("asString", definition{build: buildAsString})
	define("asBool", definition{build: buildAsBool})
	define("asNumber", definition{build: buildAsNumber})
	define("asDate", definition{build: buildAsDate})
	define("dateAdd", definition{build: buildDateAdd})
	define("dateDiff", definition{build: buildDateDiff})
}

// converter is mapper for a step that always has a result.
func (c *compiler) converter(next stage, f func(v any) (any, error)) stage {
	return c.mapper(next, func(t *traverser) (any, bool, error) { return produced(f(t.get())) })
}

// chargedText returns v as text. It charges first, since a small collection
// that shares its members may have a vast text.
func chargedText(v any, a *account) (string, error) {
	if err := a.charge(valueop.Size(v)); err != nil {
		return "", err
	}
	return value.String(v), nil
}

func buildAsString(c *compiler, s *plans.Step, next stage) (stage, error) {
	local, _ := scoped(s.Args)
	return c.growing(next, func(t *traverser, a *account) (any, error) {
		convert := func(v any) (any, error) {
			if v == nil {
				return nil, fault.New(fault.Evaluation, "Can't parse null as String.")
			}
			return chargedText(v, a)
		}
		v := t.get()
		if local && isIterable(v) {
			return mapMembers(v, a, convert)
		}
		return convert(v)
	}), nil
}

func buildAsBool(c *compiler, _ *plans.Step, next stage) (stage, error) {
	return c.converter(next, func(v any) (any, error) {
		if number, ok := value.ToFloat64(v); ok {
			return number != 0 && !math.IsNaN(number), nil
		}
		what := valueop.JavaClass(v)
		switch v := v.(type) {
		case nil:
			what = "null"
		case bool:
			return v, nil
		case string:
			word := strings.ToLower(strings.TrimFunc(v, func(r rune) bool { return r <= ' ' }))
			if word == "true" || word == "false" {
				return word == "true", nil
			}
			what = v
		}
		return nil, fault.New(fault.Evaluation, "Can't parse %s as Boolean.", what)
	}), nil
}

var numberTypeOfToken = map[traversal.GType]valueop.NumberType{
	traversal.TypeByte: valueop.Byte, traversal.TypeShort: valueop.Short, traversal.TypeInt: valueop.Integer,
	traversal.TypeLong: valueop.Long, traversal.TypeBigInt: valueop.BigInteger, traversal.TypeFloat: valueop.Float,
	traversal.TypeDouble: valueop.Double, traversal.TypeBigDecimal: valueop.BigDecimal,
}

func buildAsNumber(c *compiler, s *plans.Step, next stage) (stage, error) {
	token, _ := argOr(s.Args, 0, nil).(traversal.GType)
	if token == "" || token == traversal.TypeNumber {
		return c.converter(next, valueop.AsNumber), nil
	}
	to, ok := numberTypeOfToken[token]
	if !ok {
		return nil, fault.New(fault.Argument, "asNumber() requires a numeric type token, got %s", token)
	}
	return c.converter(next, func(v any) (any, error) {
		number, err := valueop.AsNumber(v)
		if number == nil || err != nil {
			return nil, err
		}
		return valueop.Convert(number, to)
	}), nil
}

func buildAsDate(c *compiler, _ *plans.Step, next stage) (stage, error) {
	return c.converter(next, func(v any) (any, error) { return valueop.AsDate(v) }), nil
}

var secondsPer = map[traversal.DT]int64{traversal.Second: 1, traversal.Minute: 60, traversal.Hour: 3600, traversal.Day: 86400}

func buildDateAdd(c *compiler, s *plans.Step, next stage) (stage, error) {
	const lastYear = 999_999_999 // of Java's dates, and so of the wire formats
	unit, _ := s.Args[0].(traversal.DT)
	amount, ok := valueop.ToInt64(s.Args[1])
	if !ok || amount != int64(int32(amount)) || secondsPer[unit] == 0 {
		return nil, fault.New(fault.Argument, "dateAdd() takes a DT and an amount that fits an Integer")
	}
	return c.converter(next, func(v any) (any, error) {
		date, ok := value.Time(v)
		if !ok {
			return nil, fault.New(fault.Evaluation,
				"dateAdd() accept only OffsetDateTime or Date (deprecated). Convert the %s with asDate()", value.TypeName(v))
		}
		// In seconds, because time.Duration spans only 292 years.
		sum := time.Unix(date.Unix()+amount*secondsPer[unit], int64(date.Nanosecond())).In(date.Location())
		if sum.Year() > lastYear || sum.Year() < -lastYear {
			return nil, fault.New(fault.Evaluation, "dateAdd() gives the year %d, which no date can have", sum.Year())
		}
		return sum, nil
	}), nil
}

// buildDateDiff gives milliseconds. A null argument stands for 1970.
func buildDateDiff(c *compiler, s *plans.Step, next stage) (stage, error) {
	other, err := c.required(argOr(s.Args, 0, nil), s.Name)
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		later, err := dateOperand(t.get())
		if err != nil {
			return nil, false, err
		}
		v, err := other(t)
		if err != nil {
			return nil, false, err
		}
		if v == nil {
			v = value.Date(0)
		}
		earlier, err := dateOperand(v)
		if err != nil {
			return nil, false, err
		}
		return produced(millisBetween(earlier, later))
	}), err
}

func dateOperand(v any) (time.Time, error) {
	date, ok := value.Time(v)
	if !ok {
		return date, fault.New(fault.Evaluation,
			"DateDiff can only take OffsetDateTime or Date (deprecated) as argument, encountered class %s", valueop.JavaClass(v))
	}
	return date, nil
}

// millisBetween rounds toward zero.
func millisBetween(earlier, later time.Time) (any, error) {
	seconds, nanos := later.Unix()-earlier.Unix(), int64(later.Nanosecond()-earlier.Nanosecond())
	if seconds > 0 && nanos < 0 {
		seconds, nanos = seconds-1, nanos+1e9
	} else if seconds < 0 && nanos > 0 {
		seconds, nanos = seconds+1, nanos-1e9
	}
	millis, err := valueop.Mul(seconds, int64(1000))
	if err != nil {
		return nil, err
	}
	return valueop.Add(millis, nanos/1e6)
}
