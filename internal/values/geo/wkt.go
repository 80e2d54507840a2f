package geo

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
)

const wktNumber = `\s*([-+.\dEe]+)\s*`

// Spatial4j adds a box and a circle to well-known text, and the library reads neither.
var (
	envelopePattern = regexp.MustCompile(`^ENVELOPE\(` + strings.Repeat(wktNumber+",", 3) + wktNumber + `\)$`)
	bufferPattern   = regexp.MustCompile(`^BUFFER\(POINT\(([-+.\dEe]+) ([-+.\dEe]+)\),` + wktNumber + `\)$`)
	spacedMark      = regexp.MustCompile(` ?([(),]) ?`)
	barePoint       = regexp.MustCompile(`\(?([-+.\dE]+ [-+.\dE]+)\)?`)
)

// ParseWKT reads well-known text, longitude first, as a Geoshape's String writes it.
func ParseWKT(text string) (*value.Geoshape, error) {
	compact := spacedMark.ReplaceAllString(strings.ToUpper(strings.Join(strings.Fields(text), " ")), "$1")
	shape, ok := parseWKT(compact, 0)
	if !ok {
		return nil, fault.New(fault.Argument, "%.100q is not the well-known text of a shape, or is that of a polygon with holes", text)
	}
	return value.NewGeoshape(*shape)
}

func parseWKT(text string, depth int) (*value.Geoshape, bool) {
	const deepest = 16
	if n, ok := numbersIn(envelopePattern, text); ok { // west, east, north, south
		return &value.Geoshape{Kind: value.GeoBox, Points: []value.LatLon{{Lat: n[3], Lon: n[0]}, {Lat: n[2], Lon: n[1]}}}, true
	}
	if n, ok := numbersIn(bufferPattern, text); ok { // the radius is in degrees
		radius := n[2] * math.Pi / 180 * valuebase.EarthRadius
		return &value.Geoshape{Kind: value.GeoCircle, Points: []value.LatLon{{Lat: n[1], Lon: n[0]}}, Radius: radius}, true
	}
	if members, ok := enclosed(text, "GEOMETRYCOLLECTION"); ok && depth < deepest {
		collection := &value.Geoshape{Kind: value.GeoCollection}
		for _, member := range splitOutside(members) {
			part, ok := parseWKT(member, depth+1)
			if !ok {
				return nil, false
			}
			collection.Parts = append(collection.Parts, part)
		}
		return collection, true
	} else if ok {
		return nil, false
	}
	if points, ok := enclosed(text, "MULTIPOINT"); ok { // whose parentheses are optional
		text = "MULTIPOINT(" + barePoint.ReplaceAllString(points, "($1)") + ")"
	}
	geometry, err := wkt.Unmarshal(text)
	if err != nil {
		return nil, false
	}
	if polygon, ok := geometry.(orb.Polygon); ok && isRectangle(polygon) {
		low, high := polygon.Bound().Min, polygon.Bound().Max
		box, err := value.GeoshapeOf(low.Lat(), low.Lon(), high.Lat(), high.Lon())
		return box, err == nil
	}
	shape, err := value.AsGeoshape(value.MapOf("type", geometry.GeoJSONType(), "coordinates", coordinates(geometry)))
	return shape, err == nil
}

// isRectangle reports whether a polygon is its own bounds, and so a box to JanusGraph.
func isRectangle(polygon orb.Polygon) bool {
	if len(polygon) != 1 || len(polygon[0]) != 5 || !polygon[0].Closed() {
		return false
	}
	a, b, c, d := polygon[0][0], polygon[0][1], polygon[0][2], polygon[0][3]
	upright, level := orb.Point{a.Lon(), c.Lat()}, orb.Point{c.Lon(), a.Lat()}
	return a != upright && a != level && (b == upright && d == level || b == level && d == upright)
}

func enclosed(text, keyword string) (string, bool) {
	inner, opened := strings.CutPrefix(text, keyword+"(")
	inner, closed := strings.CutSuffix(inner, ")")
	return inner, opened && closed
}

// splitOutside splits at the commas that are in no parentheses.
func splitOutside(text string) (parts []string) {
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ',' && depth == 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}

func numbersIn(pattern *regexp.Regexp, text string) (numbers []float64, ok bool) {
	match := pattern.FindStringSubmatch(text)
	for _, field := range match[min(1, len(match)):] {
		n, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return nil, false
		}
		numbers = append(numbers, n)
	}
	return numbers, match != nil
}

// coordinates returns a geometry's, as GeoJSON nests them.
func coordinates(geometry orb.Geometry) any {
	switch g := geometry.(type) {
	case orb.Point:
		return []any{g.Lon(), g.Lat()}
	case orb.MultiPoint:
		return coordinatesOfAll(g)
	case orb.LineString:
		return coordinatesOfAll(g)
	case orb.Ring:
		return coordinatesOfAll(g)
	case orb.MultiLineString:
		return coordinatesOfAll(g)
	case orb.Polygon:
		return coordinatesOfAll(g)
	case orb.MultiPolygon:
		return coordinatesOfAll(g)
	}
	return nil
}

func coordinatesOfAll[G orb.Geometry](parts []G) []any {
	all := make([]any, len(parts))
	for i, part := range parts {
		all[i] = coordinates(part)
	}
	return all
}
