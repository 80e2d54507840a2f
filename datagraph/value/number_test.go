package value_test

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	. "github.com/trellis/trellis/datagraph/value"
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
		{outcome(Add(int8(1), int8(2))), "Byte 3;"},
		{outcome(Add(int8(127), int8(1))), "Short 128;"},
		{outcome(Div(int32(math.MinInt32), int8(-1))), "Long 2147483648;"},
		{outcome(Add(int64(math.MaxInt64), int8(1))), "long overflow"},
		{outcome(Div(int32(-7), int32(2))), "Integer -3;"},
		{outcome(Div(int32(1), int32(0))), "division by zero"},
		{outcome(Div(dec("1"), int32(0))), "division by zero"},
		{outcome(Div(1.0, int32(0))), "Double Infinity;"},
		{outcome(Add(int32(1), float32(1))), "Float 2.0;"},
		{outcome(Add(int64(1), float32(1))), "Double 2.0;"},
		{outcome(Mul(float32(1<<127), int8(2))), "Double 3.402823669209385E38;"},
		{outcome(Add(int32(1), math.NaN())), "Double NaN;"},
		{outcome(Add(big.NewInt(1), 0.1)), "BigDecimal 1.1;"},
		{outcome(Mul(dec("1.50"), dec("2.0"))), "BigDecimal 3.000;"},
		{outcome(Div(dec("1.00"), int32(8))), "BigDecimal 0.125;"},
		{outcome(Div(dec("2"), int32(3))), "BigDecimal 0.6666666667;"},
		{outcome(Div(dec("2E+2"), dec("0.1"))), "BigDecimal 2E+3;"},
		{outcome(Mul(dec("1E+9999"), dec("1E+9999"))), "a BigDecimal's scale"},
		{outcome(Mul(new(big.Int).Lsh(big.NewInt(1), MaxBits-1), int8(2))), "the number is too long"},
		{outcome(Add(int32(1), nil)), "Integer 1;"},
		{outcome(Add(nil, int32(1))), "null null;"},
		{outcome(Add("a", int32(1))), "String + Integer needs numbers"},
		{outcome(Min(int32(1), 2.5)), "Double 1.0;"},
		{outcome(Max(math.NaN(), int32(1))), "Integer 1;"},
		{outcome(Max("a", "b")), "String b;"},
		{outcome(Max("a", int32(1))), "String and Integer have no least or greatest"},
	})
}

func TestLongsOverflowExactlyWhenTheyDoNotFit(t *testing.T) {
	longs := rapid.OneOf(rapid.Int64(), rapid.SampledFrom([]int64{0, 1, -1, math.MinInt64, math.MaxInt64, 1 << 32, -1 << 31}))
	rapid.Check(t, func(t *rapid.T) {
		a, b := longs.Draw(t, "a"), longs.Draw(t, "b")
		for _, calculate := range []func(a, b any) (any, error){Add, Sub, Mul, Div} {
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
		{outcome(Convert(-5.9, Byte)), "Byte -5;"},
		{outcome(Convert(int32(300), Byte)), "Can't convert number of type Integer to Byte due to overflow."},
		{outcome(Convert(-1e30, Long)), "Can't convert number of type Double to Long due to underflow."},
		{outcome(Convert(1e39, Float)), "Can't convert number of type Double to Float due to overflow."},
		{outcome(Convert(math.NaN(), Integer)), "Can't convert NaN to Integer."},
		{outcome(Convert(float32(0.1), Double)), "Double 0.1;"},
		{outcome(Convert(1e20, BigInteger)), "BigInteger 100000000000000000000;"},
		{outcome(AsNumber(" 5 ")), "Integer 5;"},
		{outcome(AsNumber("0x1F")), "Integer 31;"},
		{outcome(AsNumber("3000000000")), "Long 3000000000;"},
		{outcome(AsNumber("1.5")), "Float 1.5;"},
		{outcome(AsNumber("1.123456789")), "Double 1.123456789;"},
		{outcome(AsNumber("1e400")), "BigDecimal 1E+400;"},
		{outcome(AsNumber("1e999999999")), "a BigDecimal's scale"},
		{outcome(AsNumber("1,000")), "Can't parse string '1,000' as number."},
		{outcome(AsNumber([]any{})), "Can't parse type ArrayList as number."},
		{outcome(AsNumber(Date(5))), "Long 5;"},
		{outcome(ParseDecimal(".-5")), "Can't parse"},
		{outcome(ParseDecimal("1_0")), "Can't parse"},
	})
}
