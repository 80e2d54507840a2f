package value_test

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	. "github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// outcome is a result's type and text, or an error's message.
func outcome(v any, err error) string {
	if err != nil {
		return err.Error()
	}
	return TypeName(v) + " " + String(v) + ";"
}

func expect(t *testing.T, cases [][2]string) {
	t.Helper()
	for i, c := range cases {
		if !strings.HasPrefix(c[0], c[1]) {
			t.Errorf("case %d: got %q, want %q", i, c[0], c[1])
		}
	}
}

func TestArithmetic(t *testing.T) {
	expect(t, [][2]string{
		{outcome(valueop.Add(int8(1), int8(2))), "Byte 3;"},
		{outcome(valueop.Add(int8(127), int8(1))), "Short 128;"},
		{outcome(valueop.Div(int32(math.MinInt32), int8(-1))), "Long 2147483648;"},
		{outcome(valueop.Add(int64(math.MaxInt64), int8(1))), "long overflow"},
		{outcome(valueop.Div(int32(-7), int32(2))), "Integer -3;"},
		{outcome(valueop.Div(int32(1), int32(0))), "division by zero"},
		{outcome(valueop.Div(dec("1"), int32(0))), "division by zero"},
		{outcome(valueop.Div(1.0, int32(0))), "Double Infinity;"},
		{outcome(valueop.Add(int32(1), float32(1))), "Float 2.0;"},
		{outcome(valueop.Add(int64(1), float32(1))), "Double 2.0;"},
		{outcome(valueop.Mul(float32(1<<127), int8(2))), "Double 3.402823669209385E38;"},
		{outcome(valueop.Add(int32(1), math.NaN())), "Double NaN;"},
		{outcome(valueop.Add(big.NewInt(1), 0.1)), "BigDecimal 1.1;"},
		{outcome(valueop.Mul(dec("1.50"), dec("2.0"))), "BigDecimal 3.000;"},
		{outcome(valueop.Div(dec("1.00"), int32(8))), "BigDecimal 0.125;"},
		{outcome(valueop.Div(dec("2"), int32(3))), "BigDecimal 0.6666666667;"},
		{outcome(valueop.Div(dec("2E+2"), dec("0.1"))), "BigDecimal 2E+3;"},
		{outcome(valueop.Mul(dec("1E+9999"), dec("1E+9999"))), "a BigDecimal's scale"},
		{outcome(valueop.Mul(new(big.Int).Lsh(big.NewInt(1), valuebase.MaxBits-1), int8(2))), "the number is too long"},
		{outcome(valueop.Add(int32(1), nil)), "Integer 1;"},
		{outcome(valueop.Add(nil, int32(1))), "null null;"},
		{outcome(valueop.Add("a", int32(1))), "String + Integer needs numbers"},
		{outcome(valueop.Min(int32(1), 2.5)), "Double 1.0;"},
		{outcome(valueop.Max(math.NaN(), int32(1))), "Integer 1;"},
		{outcome(valueop.Max("a", "b")), "String b;"},
		{outcome(valueop.Max("a", int32(1))), "String and Integer have no least or greatest"},
	})
}

func TestLongsOverflowExactlyWhenTheyDoNotFit(t *testing.T) {
	longs := rapid.OneOf(rapid.Int64(), rapid.SampledFrom([]int64{0, 1, -1, math.MinInt64, math.MaxInt64, 1 << 32, -1 << 31}))
	rapid.Check(t, func(t *rapid.T) {
		a, b := longs.Draw(t, "a"), longs.Draw(t, "b")
		for _, calculate := range []func(a, b any) (any, error){valueop.Add, valueop.Sub, valueop.Mul, valueop.Div} {
			exact, _ := calculate(big.NewInt(a), b)
			want, fits := Int(exact)
			if got, err := calculate(a, b); fits != (err == nil) || fits && got != want {
				t.Fatalf("got %v, %v, want %v", got, err, exact)
			}
		}
	})
}

func TestConversions(t *testing.T) {
	expect(t, [][2]string{
		{outcome(valueop.Convert(-5.9, valueop.Byte)), "Byte -5;"},
		{outcome(valueop.Convert(int32(300), valueop.Byte)), "Can't convert number of type Integer to Byte due to overflow."},
		{outcome(valueop.Convert(-1e30, valueop.Long)), "Can't convert number of type Double to Long due to underflow."},
		{outcome(valueop.Convert(1e39, valueop.Float)), "Can't convert number of type Double to Float due to overflow."},
		{outcome(valueop.Convert(math.NaN(), valueop.Integer)), "Can't convert NaN to Integer."},
		{outcome(valueop.Convert(float32(0.1), valueop.Double)), "Double 0.1;"},
		{outcome(valueop.Convert(1e20, valueop.BigInteger)), "BigInteger 100000000000000000000;"},
		{outcome(valueop.AsNumber(" 5 ")), "Integer 5;"},
		{outcome(valueop.AsNumber("0x1F")), "Integer 31;"},
		{outcome(valueop.AsNumber("3000000000")), "Long 3000000000;"},
		{outcome(valueop.AsNumber("1.5")), "Float 1.5;"},
		{outcome(valueop.AsNumber("1.123456789")), "Double 1.123456789;"},
		{outcome(valueop.AsNumber("1e400")), "BigDecimal 1E+400;"},
		{outcome(valueop.AsNumber("1e999999999")), "a BigDecimal's scale"},
		{outcome(valueop.AsNumber("1,000")), "Can't parse string '1,000' as number."},
		{outcome(valueop.AsNumber([]any{})), "Can't parse type ArrayList as number."},
		{outcome(valueop.AsNumber(Date(5))), "Long 5;"},
		{outcome(ParseDecimal(".-5")), "Can't parse"},
		{outcome(ParseDecimal("1_0")), "Can't parse"},
	})
}
