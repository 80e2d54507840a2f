package message_test

import (
	"encoding/json"
	"math"
	"math/big"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/wire/graphbinary"
	"github.com/trellis/trellis/internal/wire/graphson"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

type codec struct {
	encode func(message.Audience, any) ([]byte, error)
	decode func([]byte) (any, error)
}

// codecs are the formats that keep every type.
var codecs = map[string]codec{
	"GraphBinary": {
		func(a message.Audience, v any) ([]byte, error) {
			return graphbinary.Encoder{Audience: a}.Append(nil, v)
		},
		graphbinary.Decoder{}.Decode,
	},
	"GraphSON 3": {
		func(a message.Audience, v any) ([]byte, error) { return graphson.Encoder{Audience: a}.Append(nil, v) },
		graphson.Decoder{}.Decode,
	},
}

func (c codec) roundTrip(t rapid.TB, audience message.Audience, v any) any {
	t.Helper()
	data, err := c.encode(audience, v)
	if err != nil {
		t.Fatalf("encoding %v: %v", v, err)
	}
	back, err := c.decode(data)
	if err != nil {
		t.Fatalf("decoding %q: %v", data, err)
	}
	return back
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func as[T, U any](g *rapid.Generator[T], convert func(T) U) *rapid.Generator[any] {
	return rapid.Map(g, convert).AsAny()
}

func scalars() *rapid.Generator[any] {
	bigs := rapid.Custom(func(t *rapid.T) *big.Int {
		n := big.NewInt(rapid.Int64().Draw(t, "digits"))
		return n.Lsh(n, rapid.UintRange(0, 70).Draw(t, "shift"))
	})
	return rapid.OneOf(
		rapid.SampledFrom([]any{nil, true, false, math.NaN(), math.Inf(-1), float32(math.Inf(1))}),
		rapid.String().AsAny(), rapid.Int8().AsAny(), rapid.Int16().AsAny(), rapid.Int32().AsAny(), rapid.Int64().AsAny(),
		rapid.Float32().AsAny(), rapid.Float64().AsAny(), bigs.AsAny(), rapid.SliceOf(rapid.Byte()).AsAny(),
		rapid.SampledFrom(traversalop.Tokens()).AsAny(),
		as(rapid.Rune(), func(r rune) value.Char { return value.Char(r) }),
		as(rapid.Int64(), func(n int64) value.Date { return value.Date(n) }),
		as(rapid.Int64(), func(n int64) value.Timestamp { return value.Timestamp(n) }),
		as(rapid.SliceOfN(rapid.Byte(), 16, 16), func(b []byte) uuid.UUID { return uuid.UUID(b) }),
		rapid.Custom(func(t *rapid.T) any {
			return must(value.NewDecimal(bigs.Draw(t, "unscaled"), rapid.Int32Range(-40, 40).Draw(t, "scale")))
		}),
		rapid.Custom(func(t *rapid.T) any {
			return value.Duration{Seconds: rapid.Int64().Draw(t, "seconds"), Nanos: rapid.Int32Range(0, 1e9-1).Draw(t, "nanos")}
		}),
		rapid.Custom(func(t *rapid.T) any {
			moment := time.Unix(rapid.Int64Range(-1e13, 1e13).Draw(t, "seconds"), rapid.Int64Range(0, 1e9-1).Draw(t, "nanos"))
			return moment.In(valuebase.Zone(rapid.IntRange(-18*3600, 18*3600).Draw(t, "offset")))
		}),
	)
}

func values(depth int) *rapid.Generator[any] {
	if depth == 0 {
		return scalars()
	}
	lists := rapid.SliceOfN(values(depth-1), 0, 4)
	return rapid.OneOf(
		scalars(), lists.AsAny(),
		as(lists, func(items []any) *value.Set { return value.NewSet(items...) }),
		as(lists, func(items []any) *value.Map { return value.MapOf(items...) }),
		as(lists, func(items []any) *value.BulkSet {
			set := value.NewBulkSet()
			for i, item := range items {
				set.Add(item, int64(i+1))
			}
			return set
		}),
		as(lists, func(items []any) *value.Tree {
			tree := value.NewTree()
			for _, item := range items {
				tree.Child(item).Child(items[0])
			}
			return tree
		}),
	)
}

func TestEveryValueSurvivesEachTypedFormat(t *testing.T) {
	for name, c := range codecs {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			v := values(3).Draw(t, "value")
			if back := c.roundTrip(t, message.Audience{}, v); !value.Same(back, v) || value.String(back) != value.String(v) {
				t.Fatalf("%v came back as %v", v, back)
			}
		}))
	}
}

func TestEveryFormOfGraphSONIsJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		encoder := graphson.Encoder{Version: graphson.Version(rapid.IntRange(2, 3).Draw(t, "version")), Untyped: rapid.Bool().Draw(t, "untyped")}
		text, err := encoder.Append(nil, values(3).Draw(t, "value"))
		if _, readErr := (graphson.Decoder{}).Decode(text); err != nil || readErr != nil || !json.Valid(text) {
			t.Fatalf("%s: %v, %v", text, err, readErr)
		}
	})
}

func TestTraversalsAndShapesSurviveEachTypedFormat(t *testing.T) {
	step := func(name string, args ...any) traversal.Instruction {
		return traversal.Instruction{Name: name, Args: append([]any{}, args...)}
	}
	p := func(name string, args ...any) *traversal.P {
		return &traversal.P{Name: name, Args: append([]any{}, args...)}
	}
	child := &traversal.Bytecode{Steps: []traversal.Instruction{step("hasLabel", "person")}}
	ring := []value.LatLon{{Lat: 0, Lon: 0}, {Lat: 1, Lon: 2}, {Lat: 3, Lon: 1}, {Lat: 0, Lon: 0}}
	point, polygon := must(value.GeoshapeOf(37.9, 23.7)), &value.Geoshape{Kind: value.GeoPolygon, Points: ring}
	examples := []any{
		&traversal.Bytecode{
			Source: []traversal.Instruction{step("withStrategies", &traversal.Strategy{Name: "SubgraphStrategy", Config: map[string]any{"vertices": child}})},
			Steps:  []traversal.Instruction{step("V"), step("where", child)},
		},
		traversal.CardinalityValue{Cardinality: traversal.Set, Value: "x"},
		invoke.Lambda{Script: "it.get()", Language: "gremlin-groovy", Arity: 1},
		p("eq", []any{"a", "b"}), p("eq", nil), p("within"), p("within", "a"), p("within", []any{"a", "b"}),
		p("between", int32(1), int32(2)), p("not", p("or", p("containing", "a"), p("lt", "b"))),
		p("textContains", "sea"), p("geoWithin", must(value.GeoshapeOf(37.9, 23.7, 50))),
		point, polygon, must(value.GeoshapeOf(1, 2, 3, 4)),
		&value.Geoshape{Kind: value.GeoLine, Points: ring},
		&value.Geoshape{Kind: value.GeoMultiPolygon, Parts: []*value.Geoshape{polygon, polygon}},
		&value.Geoshape{Kind: value.GeoCollection, Parts: []*value.Geoshape{point, polygon}},
	}
	for name, c := range codecs {
		for _, v := range examples {
			if back := c.roundTrip(t, message.Audience{}, v); !reflect.DeepEqual(back, v) {
				t.Errorf("%s: %#v came back as %#v", name, v, back)
			}
		}
	}
}

func TestWhatADriverCannotReadHasAStandIn(t *testing.T) {
	tree := value.NewTree()
	tree.Child("a").Child("b")
	vertex := &value.Vertex{ID: int64(1), Label: "person", Properties: []*value.VertexProperty{{ID: int64(2), Key: "name", Value: "ada"}}}
	nested := &value.TraversalMetrics{Metrics: []*value.Metrics{{Name: "outer", Nested: []*value.Metrics{{Name: "inner"}}}}}
	cases := []struct {
		lacks   message.Feature
		v, want any
	}{
		{message.OffsetDateTime, time.UnixMilli(1500).In(valuebase.Zone(3600)), value.Date(1500)},
		{message.Tree, tree, value.MapOf("a", value.MapOf("b", value.NewMap()))},
		{message.Graph, &value.Graph{Vertices: []*value.Vertex{vertex}}, value.MapOf("vertices", []any{vertex}, "edges", []any{})},
		{message.Metrics, &value.TraversalMetrics{Duration: time.Millisecond}, value.MapOf("dur", 1.0, "metrics", []any{})},
		{message.Decimal, must(value.ParseDecimal("1.50")), 1.5},
		{message.Decimal, must(value.ParseDecimal("0.12345678901234567890123")), "0.12345678901234567890123"},
		{message.Char, value.Char('x'), "x"},
		{message.Duration, value.DurationOf(time.Minute), "PT1M"},
		{message.Tokens, []any{traversal.Single, traversal.ID}, []any{"single", traversal.ID}},
		{message.Geoshape, must(value.GeoshapeOf(1, 2)), "POINT (2 1)"},
		{message.SignedByte, int8(-1), int16(-1)},
		{message.Binary, []byte{0, 255}, "AP8="},
		{message.NestedSets, value.NewSet([]any{"a"}), []any{[]any{"a"}}},
		{message.NullKeys, value.MapOf(nil, "a", "null", "b"), value.MapOf("null_", "a", "null", "b")},
		{message.WideYears, value.Date(253402300799999), value.Date(253402300799999)},
		{message.WideYears, value.Date(253402300800000), "+10000-01-01T00:00:00Z"},
		{message.HugeYears, value.Date(253402300800000), value.Date(253402300800000)},
		{message.HugeYears | message.OffsetDateTime, time.Date(-300000, 1, 1, 0, 0, 0, 0, time.UTC), "-300000-01-01T00:00:00Z"},
		{0, value.Entry{Key: "k", Value: "v"}, value.MapOf("k", "v")},
	}
	for name, c := range codecs {
		for _, test := range cases {
			got := c.roundTrip(t, message.Audience{Lacks: test.lacks}, []any{test.v}).([]any)[0]
			if !value.Same(got, test.want) || value.TypeName(got) != value.TypeName(test.want) {
				t.Errorf("%s: %v came as the %s %v, want %v", name, test.v, value.TypeName(got), got, test.want)
			}
		}
		if got := c.roundTrip(t, message.Audience{Lacks: message.ElementProperties}, vertex); got.(*value.Vertex).Properties != nil {
			t.Errorf("%s: a vertex came with properties", name)
		}
		if got := c.roundTrip(t, message.Audience{Lacks: message.NestedMetrics}, nested); value.TypeName(got) != "Map" {
			t.Errorf("%s: nested metrics came as a %s", name, value.TypeName(got))
		}
	}
}

func TestEncodersStopAtTheirLimits(t *testing.T) {
	var doubled, deep any = "x", "x"
	for range 60 {
		doubled = []any{doubled, doubled}
	}
	for range 2 * message.DefaultDepth {
		deep = []any{deep}
	}
	for name, c := range codecs {
		if _, err := c.encode(message.Audience{MaxBytes: 1 << 16}, doubled); !fault.Is(err, fault.LimitMemory) {
			t.Errorf("%s: 2^60 strings gave %v", name, err)
		}
		if _, err := c.encode(message.Audience{}, deep); !fault.Is(err, fault.LimitDepth) {
			t.Errorf("%s: a deep list gave %v", name, err)
		}
		if _, err := c.encode(message.Audience{}, struct{}{}); !fault.Is(err, fault.Output) {
			t.Errorf("%s: a struct gave %v", name, err)
		}
	}
	many := value.NewBulkSet()
	many.Add("x", math.MaxInt64)
	_, err := graphson.Encoder{Version: graphson.V2, Audience: message.Audience{MaxBytes: 1 << 16}}.Append(nil, many)
	if !fault.Is(err, fault.LimitMemory) || !strings.Contains(err.Error(), "65536") {
		t.Errorf("an expanded BulkSet gave %v", err)
	}
}
