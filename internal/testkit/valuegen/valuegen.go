// Package valuegen generates Gremlin values for property tests. It draws from
// small pools around the edges of each type, so that two values are often
// equal, or nearly so.
package valuegen

import (
	"math"
	"strings"
	"time"

	"github.com/google/uuid"
	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

var edges = []string{
	"0", "1", "-1", "0.1", "1.00", "31", "32", "127", "-128", "128", "32768", "16777216", "16777217", "2147483647",
	"9007199254740991", "9007199254740992", "9007199254740993", "9007199254740991.7", "-9007199254740993",
	"1152921504606846976", "1152921504606846977", "1152921504606846980", "9223372036854775807", "-9223372036854775808",
	"1.00000000000000000001", "0.99999999999999999999", "1E-400", "-1E-400", "1E+400", "2E+400", "-1E+400",
}

// Number draws a number of any type.
func Number(t *rapid.T) any {
	switch rapid.IntRange(0, 9).Draw(t, "source") {
	case 0:
		return rapid.SampledFrom([]any{math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), float32(math.NaN())}).Draw(t, "special")
	case 1:
		return rapid.Int64().Draw(t, "long")
	case 2:
		return rapid.Float64().Draw(t, "double")
	}
	exact, err := value.ParseDecimal(rapid.SampledFrom(edges).Draw(t, "digits"))
	if err != nil {
		t.Fatal(err)
	}
	if number, err := valueop.Convert(exact, valueop.NumberType(rapid.IntRange(1, 8).Draw(t, "type"))); err == nil {
		return number
	}
	return exact
}

// Text draws a string, at times one long enough for an index key to be cut.
func Text(t *rapid.T) string {
	padding := rapid.SampledFrom([]int{0, 0, 0, 126, 253, 254, 255, 400}).Draw(t, "padding")
	return strings.Repeat("x", padding) + rapid.StringOfN(rapid.SampledFrom([]rune("ab\x00'\\$\né\uffff😀")), 0, 3, -1).Draw(t, "text")
}

// Scalar draws a storable value that is not a collection.
func Scalar(t *rapid.T) any {
	n := rapid.Int64Range(-2, 2).Draw(t, "n")
	switch rapid.IntRange(0, 7).Draw(t, "family") {
	case 0, 1, 2:
		return Number(t)
	case 3, 4:
		return Text(t)
	case 5:
		instant := time.UnixMilli(n).UTC()
		return rapid.SampledFrom([]any{instant, instant.In(valuebase.Zone(-3600)), instant.Add(1), value.Date(n), value.Timestamp(n)}).Draw(t, "date")
	}
	return rapid.SampledFrom([]any{
		nil, n > 0, value.Char('c' + n), []byte(Text(t)), uuid.UUID{0: byte(n)}, uuid.UUID{8: byte(n)},
		value.DurationOf(time.Duration(n) * 700 * time.Millisecond),
		&value.Geoshape{Kind: value.GeoCircle, Points: []value.LatLon{{Lat: float64(n), Lon: 2}}, Radius: 3},
	}).Draw(t, "other")
}

// Storable draws any value that a property can hold.
func Storable(t *rapid.T) any { return nested(t, 2) }

func nested(t *rapid.T, depth int) any {
	kind := rapid.IntRange(0, 13).Draw(t, "kind")
	if depth == 0 || kind < 7 {
		return Scalar(t)
	}
	items := make([]any, rapid.IntRange(0, 3).Draw(t, "length"))
	bulks, tree := value.NewBulkSet(), value.NewTree()
	for i := range items {
		items[i] = nested(t, depth-1)
		bulks.Add(items[i], int64(i+1))
		tree.Child(items[0]).Child(items[i])
	}
	entry := value.Entry{Key: "key", Value: items}
	return []any{items, value.NewSet(items...), value.MapOf(items...), bulks, tree, entry, &value.Path{Objects: items}}[kind-7]
}

// Similar draws a value like v: the same but for the types of its numbers, and
// now and then one changed member.
func Similar(t *rapid.T, v any) any {
	return valueop.Replace(v, func(leaf any) (any, bool) {
		choice := rapid.IntRange(0, 9).Draw(t, "change")
		if converted, err := valueop.Convert(leaf, valueop.NumberType(choice%9)); err == nil {
			return converted, true
		}
		switch {
		case choice != 0:
			return leaf, false
		case valueop.IsNumber(leaf):
			return Number(t), true
		case valueop.FamilyOf(leaf) == valuebase.StringFamily:
			return Text(t), true
		}
		return Scalar(t), true
	})
}
