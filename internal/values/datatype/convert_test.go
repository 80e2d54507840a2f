package datatype

import (
	"math"
	"math/big"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

func TestParse(t *testing.T) {
	for given, want := range map[any]Type{
		"int": Integer, "INTEGER": Integer, "java.lang.Integer": Integer, value.Class("java.lang.Integer"): Integer,
		traversal.TypeInt: Integer, traversal.TypeBigInt: BigInteger, traversal.TypeDateTime: Date, traversal.TypeChar: Character,
		value.Class("java.time.Instant"): Date, value.Class("byte[]"): Binary, value.Class("java.lang.String[]"): List,
		value.Class("org.janusgraph.core.attribute.Geoshape"): Geoshape, value.Class("java.util.HashMap"): Map,
		"": None, "text": None, traversal.TypeVertex: None, int32(1): None, value.Class("java.lang.StringBuffer"): None,
	} {
		if got, ok := Parse(given); got != want || ok != (want != None) {
			t.Errorf("Parse(%v) = %v, %v, want %v", given, got, ok, want)
		}
	}
	for n := valueop.Byte; n <= valueop.BigDecimal; n++ {
		if Type(n).String() != n.String() {
			t.Errorf("the number type %v is the type %v", n, Type(n))
		}
	}
}

func TestConvert(t *testing.T) {
	decimal := func(text string) value.Decimal {
		d, _ := value.ParseDecimal(text)
		return d
	}
	const id = "0b1e4c3a-9d0f-4d6b-8a53-2f1c7e9b6a10"
	day := time.Date(2024, 3, 1, 0, 0, 0, 0, time.UTC)
	point, _ := value.GeoshapeOf(1, 2)
	const refused, ifLenient, always = 0, 1, 2
	cases := []struct {
		to    Type
		given any
		when  int
		want  any
	}{
		{Integer, int64(29), always, int32(29)},
		{Integer, 29.0, always, int32(29)},
		{Integer, decimal("29.00"), always, int32(29)},
		{Integer, 29.5, refused, nil},
		{Integer, int64(1 << 31), refused, nil},
		{Integer, math.NaN(), refused, nil},
		{Integer, "29", ifLenient, int32(29)},
		{Integer, "29.5", refused, nil},
		{Byte, int32(128), refused, nil},
		{Long, float64(1 << 63), refused, nil},
		{Long, &value.Vertex{ID: int64(7)}, ifLenient, int64(7)},
		{BigInteger, int32(3), always, big.NewInt(3)},
		{Double, int32(1), always, 1.0},
		{Double, float32(0.5), always, 0.5},
		{Double, decimal("0.1"), always, 0.1},
		{Double, int64(1<<53 + 1), ifLenient, float64(1 << 53)},
		{Double, "1.5", ifLenient, 1.5},
		{Float, 0.1, always, float32(0.1)},
		{Float, math.Inf(1), always, float32(math.Inf(1))},
		{Float, 1e300, refused, nil},
		{Float, int32(1<<24 + 1), ifLenient, float32(1 << 24)},
		{BigDecimal, 0.1, always, decimal("0.1")},
		{BigDecimal, math.Inf(1), refused, nil},
		{Number, int8(1), always, int8(1)},
		{Number, true, refused, nil},
		{String, int32(5), ifLenient, "5"},
		{Character, "é", always, value.Char('é')},
		{Character, "ab", refused, nil},
		{Character, "", refused, nil},
		{UUID, id, always, uuid.MustParse(id)},
		{UUID, "nonsense", refused, nil},
		{Date, "2024-03-01", always, day},
		{Date, day.UnixMilli(), always, day},
		{Date, float64(day.UnixMilli()), always, day},
		{Date, 0.5, refused, nil},
		{Date, "Fri, 1 Mar 2024 00:00:00 GMT", ifLenient, day},
		{Date, "1709251200000", ifLenient, day},
		{Boolean, "TRUE", ifLenient, true},
		{Boolean, "yes", ifLenient, false},
		{Boolean, int32(1), ifLenient, true},
		{Boolean, int32(2), refused, nil},
		{Geoshape, []any{int32(1), 2.0}, always, point},
		{Geoshape, "1,2", ifLenient, point},
		{Geoshape, "POINT (2 1)", always, point},
		{List, "a", refused, nil},
		{Object, "a", always, "a"},
	}
	for _, c := range cases {
		for _, lenient := range []bool{false, true} {
			want, converts := c.given, c.when == always || c.when == ifLenient && lenient
			if converts {
				want = c.want
			}
			if got, ok := c.to.Convert(c.given, lenient); ok != converts || !value.Same(got, want) {
				t.Errorf("%v (%[1]T) to %v, lenient %v: got %v (%[4]T), %v", c.given, c.to, lenient, got, ok)
			}
		}
	}
}
