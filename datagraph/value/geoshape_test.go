package value_test

import (
	"math"
	"testing"

	. "github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
)

func TestGeoshapesSurviveGeoJSON(t *testing.T) {
	ring := []LatLon{{0, 0}, {0, 2}, {1, 1}, {0, 0}}
	line, polygon := &Geoshape{Kind: GeoLine, Points: ring[:2]}, &Geoshape{Kind: GeoPolygon, Points: ring}
	for text, shape := range map[string]*Geoshape{
		"POINT (23.72 37.97)":                        must(AsGeoshape("37.97; 23.72")),
		"BUFFER (POINT (2 1), 180)":                  must(GeoshapeOf(1, 2, math.Pi*valuebase.EarthRadius)),
		"ENVELOPE (2, 4, 3, 1)":                      must(AsGeoshape([]any{int32(1), 2.0, 3.0, 4.0})),
		"MULTIPOINT ((0 0), (2 0))":                  {Kind: GeoMultiPoint, Points: ring[:2]},
		"ENVELOPE (170, -170, 5, -5)":                must(GeoshapeOf(-5, 170, 5, -170)),
		"MULTILINESTRING ((0 0, 2 0))":               {Kind: GeoMultiLine, Parts: []*Geoshape{line}},
		"MULTIPOLYGON (((0 0, 2 0, 1 1, 0 0)))":      {Kind: GeoMultiPolygon, Parts: []*Geoshape{polygon}},
		"GEOMETRYCOLLECTION (LINESTRING (0 0, 2 0))": {Kind: GeoCollection, Parts: []*Geoshape{line}},
	} {
		back, err := AsGeoshape(MapOf("type", "Feature", "geometry", shape.GeoJSON()))
		if String(shape) != text || err != nil || !Same(back, shape) {
			t.Errorf("%s prints as %v, and comes back as %v, %v", text, shape, back, err)
		}
	}
}

func TestJanusGraphsClockwiseBoxIsABox(t *testing.T) {
	ring := []any{[]any{2.0, 1.0}, []any{2.0, 3.0}, []any{4.0, 3.0}, []any{4.0, 1.0}, []any{2.0, 1.0}}
	if box, err := AsGeoshape(MapOf("type", "Polygon", "coordinates", []any{ring})); err != nil || String(box) != "ENVELOPE (2, 4, 3, 1)" {
		t.Errorf("got %v, %v", box, err)
	}
}

func TestWrongGeoshapesAreRefused(t *testing.T) {
	open := []any{[]any{0.0, 0.0}, []any{1.0, 0.0}, []any{1.0, 1.0}, []any{0.0, 1.0}}
	for _, v := range []any{
		nil, "91, 0", "NaN, 0", "1, 2, 0", "3, 0, 1, 1", "1", []any{"a", "b"}, NewMap(), MapOf("type", "Point"),
		MapOf("type", "Polygon", "coordinates", []any{open}), MapOf("type", "GeometryCollection"),
	} {
		if shape, err := AsGeoshape(v); err == nil {
			t.Errorf("%v gave %v", v, shape)
		}
	}
}
