package script

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

var numberMethods, randomMethods = table{}, table{}

func init() {
	for name, to := range numberTypes {
		defineNumberClass(name, to)
	}
	for name, operator := range map[string]string{
		"plus add": "+", "minus subtract": "-", "multiply": "*", "div divide": "/", "mod remainder": "%", "power pow": "**",
	} {
		on(numberMethods, name, "n", func(c call, n any) (any, error) { return arithmetic(n, operator, c.arg(0)) })
	}
	on(numberMethods, "intdiv", "i", func(c call, n any) (any, error) {
		if c.int(0) == 0 {
			return nil, errDivisionByZero()
		}
		return valueop.Div(n, c.arg(0))
	})
	on(numberMethods, "abs", "", func(c call, n any) (any, error) { return c.abs(n) })
	on(numberMethods, "round", "", func(_ call, n any) (any, error) { return round(n) })
	on(numberMethods, "round trunc", "i?", func(c call, n any) (any, error) { return roundTo(n, c.int(0), c.name == "trunc") })
	field(numberMethods, "isNaN", valuebase.IsNaN)
	field(numberMethods, "isInfinite", func(n any) bool { f, _ := value.ToFloat64(n); return math.IsInf(f, 0) })
	on(numberMethods, "times", "f", func(c call, n any) (any, error) {
		if count, ok := valueop.ToInt64(n); ok && count > 0 {
			return nil, c.visitRange(int32(0), whole(count-1))
		}
		return nil, nil
	})
	on(numberMethods, "upto downto", "if", func(c call, n any) (any, error) {
		if order := value.Order(n, c.arg(0)); order != 0 && order < 0 != (c.name == "upto") {
			return nil, errEvaluation("%s() cannot get from %v to %v", c.name, n, c.arg(0))
		}
		return nil, c.visitRange(n, c.arg(0))
	})
	on(numberMethods, "step", "nnf", func(c call, n any) (_ any, err error) {
		direction := value.Order(c.arg(1), int32(0))
		for err == nil && direction*value.Order(n, c.arg(0)) < 0 {
			if _, err = c.apply(c.closure(), n); err == nil {
				err = c.tick()
			}
			if err == nil {
				n, err = valueop.Add(n, c.arg(1))
			}
		}
		return nil, err
	})
	defineMath()
	defineRandom()
}

func (c call) visitRange(from, to any) error {
	numbers, err := c.newRange(from, to, false)
	if err != nil {
		return err
	}
	return c.visit(numbers)
}

func defineNumberClass(name string, to valueop.NumberType) {
	convert := func(c call) (any, error) { return c.cast(c.arg(0), name) }
	small := strings.ToLower(strings.Replace(name, "Integer", "Int", 1))
	on(numberMethods, "to"+name+" "+small+"Value", "", func(_ call, n any) (any, error) { return valueop.Convert(n, to) })
	on(stringMethods, "to"+name, "", func(_ call, s string) (any, error) { return parseNumber(s, to) })
	on(stringMethods, "is"+name, "", func(_ call, s string) (any, error) {
		_, err := parseNumber(s, to)
		return err == nil, nil
	})
	zero, _ := valueop.Convert(int32(0), to)
	defineClass(valueop.JavaClass(zero)).static("valueOf parse"+strings.Replace(name, "Integer", "Int", 1), "a", convert)
	constructors.static(name, "a", convert)
	for field, v := range numberConstants[to] {
		constants[name][field], _ = valueop.Convert(v, to)
	}
}

var numberConstants = map[valueop.NumberType]map[string]any{
	valueop.Byte:       {"MIN_VALUE": int8(math.MinInt8), "MAX_VALUE": int8(math.MaxInt8)},
	valueop.Short:      {"MIN_VALUE": int16(math.MinInt16), "MAX_VALUE": int16(math.MaxInt16)},
	valueop.Integer:    {"MIN_VALUE": int32(math.MinInt32), "MAX_VALUE": int32(math.MaxInt32)},
	valueop.Long:       {"MIN_VALUE": int64(math.MinInt64), "MAX_VALUE": int64(math.MaxInt64)},
	valueop.BigInteger: {"ZERO": int8(0), "ONE": int8(1), "TEN": int8(10)},
	valueop.BigDecimal: {"ZERO": int8(0), "ONE": int8(1), "TEN": int8(10)},
	valueop.Float: {"MIN_VALUE": float32(math.SmallestNonzeroFloat32), "MAX_VALUE": float32(math.MaxFloat32),
		"NaN": math.NaN(), "POSITIVE_INFINITY": math.Inf(1), "NEGATIVE_INFINITY": math.Inf(-1)},
	valueop.Double: {"MIN_VALUE": math.SmallestNonzeroFloat64, "MAX_VALUE": math.MaxFloat64,
		"NaN": math.NaN(), "POSITIVE_INFINITY": math.Inf(1), "NEGATIVE_INFINITY": math.Inf(-1)},
}

// parseNumber reads decimal text as exactly the type asked for.
func parseNumber(text string, to valueop.NumberType) (n any, err error) {
	switch text = strings.TrimSpace(text); {
	case to == valueop.Float || to == valueop.Double:
		n, err = strconv.ParseFloat(text, 64)
	case to > valueop.BigInteger || !strings.ContainsAny(text, ".eE"):
		n, err = value.ParseDecimal(text)
	}
	if err == nil && n != nil {
		if n, err = valueop.Convert(n, to); err == nil {
			return n, nil
		}
	}
	return nil, errAs("NumberFormatException", "%.80q is not a valid %s", text, to)
}

func (r *run) abs(n any) (any, error) {
	if value.Order(n, int32(0)) < 0 {
		return r.unary("-", n)
	}
	return n, nil
}

// round is Math.round: halves go up.
func round(n any) (any, error) {
	if isWhole(n) {
		return n, nil
	}
	f, _ := value.ToFloat64(n)
	rounded := math.Floor(f)
	if f-rounded >= 0.5 {
		rounded++
	}
	if _, single := n.(float32); single {
		return valueop.Convert(rounded, valueop.Integer)
	}
	return valueop.Convert(rounded, valueop.Long)
}

// roundTo rounds the number as it is written, so that 2.675 becomes 2.68.
func roundTo(n any, places int64, truncate bool) (any, error) {
	const mostPlaces = 340
	exact, ok := new(big.Rat).SetString(value.String(n))
	if !ok {
		return n, nil // NaN and the infinities
	}
	if places < 0 || places > mostPlaces {
		return nil, errEvaluation("a number is rounded to between 0 and %d places, not %d", mostPlaces, places)
	}
	if truncate {
		scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(places), nil)
		digits := new(big.Int).Mul(exact.Num(), scale)
		exact.SetFrac(digits.Quo(digits, exact.Denom()), scale)
	}
	rounded, err := value.ParseDecimal(exact.FloatString(int(places)))
	if err != nil {
		return nil, err
	}
	return valueop.Convert(rounded, valueop.NumberTypeOf(n))
}

func defineMath() {
	class := defineClass("java.lang.Math")
	constants["Math"]["PI"], constants["Math"]["E"] = math.Pi, math.E
	for name, f := range map[string]func(float64) float64{
		"sqrt": math.Sqrt, "cbrt": math.Cbrt, "exp": math.Exp, "log": math.Log, "log10": math.Log10, "log1p": math.Log1p,
		"floor": math.Floor, "ceil": math.Ceil, "rint": math.RoundToEven,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"toRadians": func(x float64) float64 { return x * (math.Pi / 180) },
		"toDegrees": func(x float64) float64 { return x * (180 / math.Pi) },
		"signum": func(x float64) float64 {
			if x == 0 || math.IsNaN(x) {
				return x
			}
			return math.Copysign(1, x)
		},
	} {
		class.static(name, "n", func(c call) (any, error) { return f(c.float(0)), nil })
	}
	for name, f := range map[string]func(x, y float64) float64{"pow": math.Pow, "atan2": math.Atan2, "hypot": math.Hypot} {
		class.static(name, "nn", func(c call) (any, error) { return f(c.float(0), c.float(1)), nil })
	}
	class.static("floorMod floorDiv", "ii", func(c call) (any, error) {
		x, y := c.int(0), c.int(1)
		if y == 0 {
			return nil, errAs("ArithmeticException", "/ by zero")
		}
		quotient, remainder := x/y, x%y
		if remainder != 0 && remainder < 0 != (y < 0) {
			quotient, remainder = quotient-1, remainder+y
		}
		if c.name == "floorMod" {
			quotient = remainder
		}
		if valueop.NumberTypeOf(c.arg(0)) == valueop.Long || valueop.NumberTypeOf(c.arg(1)) == valueop.Long {
			return quotient, nil
		}
		return whole(quotient), nil
	})
	class.static("abs", "n", func(c call) (any, error) { return c.abs(c.arg(0)) })
	class.static("round", "n", func(c call) (any, error) { return round(c.arg(0)) })
	class.static("min", "nn", func(c call) (any, error) { return valueop.Min(c.arg(0), c.arg(1)) })
	class.static("max", "nn", func(c call) (any, error) { return valueop.Max(c.arg(0), c.arg(1)) })
}

// random is java.util.Random. A seed makes it repeatable, but not Java's numbers.
type random struct{ *rand.Rand }

func (*random) TypeName() string { return "Random" }
func (*random) String() string   { return "random" }
func (*random) methods() []table { return []table{randomMethods} }

func defineRandom() {
	defineClass("java.util.Random")
	constructors.static("Random", "i?", func(c call) (any, error) {
		seed := rand.Uint64()
		if len(c.args) > 0 {
			seed = uint64(c.int(0))
		}
		return &random{rand.New(rand.NewPCG(seed, 0))}, nil
	})
	field(randomMethods, "nextInt", func(r *random) int32 { return int32(r.Uint32()) })
	field(randomMethods, "nextLong", func(r *random) int64 { return int64(r.Uint64()) })
	field(randomMethods, "nextBoolean", func(r *random) bool { return r.IntN(2) == 0 })
	field(randomMethods, "nextFloat", (*random).Float32)
	field(randomMethods, "nextDouble", (*random).Float64)
	field(randomMethods, "nextGaussian", (*random).NormFloat64)
	on(randomMethods, "nextInt", "i", func(c call, r *random) (any, error) {
		if c.int(0) <= 0 {
			return nil, errAs("IllegalArgumentException", "nextInt() takes a positive bound, not %d", c.int(0))
		}
		return whole(r.Int64N(c.int(0))), nil
	})
}
