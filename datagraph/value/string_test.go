package value_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	. "github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

func TestStringIsJavas(t *testing.T) {
	one, two := &Vertex{ID: int32(1)}, &Vertex{ID: "b"}
	for want, v := range map[string]any{
		"5.0E9": 5e9, "1234567.0": 1234567.0, "0.001": 0.001, "-1.25E-4": -0.000125, "-0.0": math.Copysign(0, -1),
		"0.1": float32(0.1), "-Infinity": math.Inf(-1), "0.000001": dec("1e-6"), "1.0E-7": dec("10e-8"), "-7.25E+3": dec("-725e1"),
		"v[1]":             handle{one},
		"e[7][1-knows->b]": &Edge{ID: int64(7), Label: "knows", Out: one, In: two},
		"vp[bio->ééééééééééééééééé...]": &VertexProperty{Key: "bio", Value: strings.Repeat("é", 21)},
		"p[weight->0.5]":               &Property{"weight", 0.5},
		"path[v[1], null]":             &Path{Objects: []any{one, nil}},
		"{a=[1.0], v[b]=[]}":           MapOf("a", []any{1.0}, two, NewSet()),
		"Thu Jan 01 00:00:01 UTC 1970": Date(1000),
		"1970-01-01 00:00:01.25":       Timestamp(1250),
		"PT0S":                         Duration{},
		"PT-1H-2M-3.5S":                DurationOf(-3723500 * time.Millisecond),
	} {
		if got := String(v); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestDates(t *testing.T) {
	expect(t, [][2]string{
		{outcome(valueop.AsDate("2020-3")), "DateTime 2020-03-01T00:00Z;"},
		{outcome(valueop.AsDate("2020-03-04t05:06:07.5")), "DateTime 2020-03-04T05:06:07.500Z;"},
		{outcome(valueop.AsDate("2020-03-04T05:06-0130")), "DateTime 2020-03-04T05:06-01:30;"},
		{outcome(valueop.AsDate("2020-12-31T24:00:00Z")), "DateTime 2021-01-01T00:00Z;"},
		{outcome(valueop.AsDate(int32(-1))), "DateTime 1969-12-31T23:59:59.999Z;"},
		{outcome(valueop.AsDate("2021-02-29")), "Can't parse 2021-02-29 as OffsetDateTime."},
		{outcome(valueop.AsDate("2021-02-01T24:01")), "Can't parse"},
		{outcome(valueop.AsDate("2021-02-01T00:00+19:00")), "Can't parse"},
		{outcome(valueop.AsDate(1.5)), "Can't parse java.lang.Double as OffsetDateTime."},
		{outcome(valueop.AsDate(nil)), "Can't parse null as OffsetDateTime."},
	})
}

func TestDatesParseBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		date := time.Unix(rapid.Int64Range(-1e14, 1e14).Draw(t, "seconds"), rapid.Int64Range(0, 1e9-1).Draw(t, "nanos")).
			In(valuebase.Zone(rapid.IntRange(-18*3600, 18*3600).Draw(t, "offset")))
		for _, text := range []string{String(date), valueop.FormatDate(date)} {
			if parsed, err := valueop.ParseDate(text); err != nil || !Same(parsed, date) {
				t.Fatalf("%s gave %v, %v", text, parsed, err)
			}
		}
	})
}

func TestProfileTable(t *testing.T) {
	step := &Metrics{
		Name: "CountGlobalStep", Duration: 1500 * time.Microsecond, Counts: MapOf(ElementCount, int64(6), TraverserCount, int64(2)),
		Annotations: MapOf(PercentDuration, 100.0, "index", "byName"), Nested: []*Metrics{{Name: "Child"}},
	}
	table := String(&TraversalMetrics{Duration: step.Duration, Metrics: []*Metrics{step}})
	const rows = `CountGlobalStep 6 2 1.500 100.00 \_index=byName Child 0.000 >TOTAL - - 1.500 -`
	if !strings.HasSuffix(strings.Join(strings.Fields(table), " "), rows) {
		t.Errorf("got\n%s", table)
	}
}
