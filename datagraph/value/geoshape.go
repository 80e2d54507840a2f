package value

import (
	"math"
	"strconv"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// GeoKind is a kind of shape. The numbers are stored, and are those of
// JanusGraph's GraphBinary.
type GeoKind int32

// The kinds of shape, with what a Geoshape holds for each.
const (
	GeoPoint        GeoKind = iota // one of Points
	GeoCircle                      // the centre in Points, and Radius
	GeoBox                         // the south-west and north-east corners in Points
	GeoLine                        // two or more Points
	GeoPolygon                     // four or more Points, the last as the first
	GeoMultiPoint                  // Points
	GeoMultiLine                   // lines in Parts
	GeoMultiPolygon                // polygons in Parts
	GeoCollection                  // any shapes in Parts
)

// maxGeoPoints bounds a shape, because relating two takes quadratic time.
const maxGeoPoints = 10_000

// LatLon is a place, in degrees.
type LatLon struct {
	Lat, Lon float64
}

// Geoshape is JanusGraph's shape on the Earth. The value is a *Geoshape, made by
// NewGeoshape. It is an Extension, whose text is WKT.
type Geoshape struct {
	Kind   GeoKind
	Points []LatLon
	Radius float64 // kilometres
	Parts  []*Geoshape
}

// NewGeoshape returns the shape as a value, or says what is wrong with it.
func NewGeoshape(shape Geoshape) (*Geoshape, error) {
	room := maxGeoPoints
	if problem := shape.problem(&room, 0); problem != "" {
		return nil, fault.New(fault.Argument, "not a valid Geoshape: %s", problem)
	}
	return &shape, nil
}

func (g *Geoshape) problem(room *int, depth int) string {
	const deepest = 16
	if g == nil || g.Kind < GeoPoint || g.Kind > GeoCollection {
		return "its kind is unknown"
	}
	if *room -= max(len(g.Points), 1); *room < 0 || depth > deepest {
		return "it has more than " + strconv.Itoa(maxGeoPoints) + " points, or nests too deeply"
	}
	for _, p := range g.Points {
		if !(math.Abs(p.Lat) <= 90 && math.Abs(p.Lon) <= 180) {
			return "latitude " + String(p.Lat) + " must be within ±90, and longitude " + String(p.Lon) + " within ±180"
		}
	}
	for _, part := range g.Parts {
		if problem := part.problem(room, depth+1); problem != "" {
			return problem
		}
		if g.Kind == GeoMultiLine && part.Kind != GeoLine || g.Kind == GeoMultiPolygon && part.Kind != GeoPolygon {
			return "one of its parts is of another kind"
		}
	}
	return g.formProblem()
}

func (g *Geoshape) formProblem() string {
	switch n := len(g.Points); {
	case g.Kind >= GeoMultiLine && (n > 0 || len(g.Parts) == 0), g.Kind < GeoMultiLine && (n == 0 || len(g.Parts) > 0):
		return "it is empty, or has both points and parts"
	case g.Kind <= GeoCircle && n != 1:
		return "a point or circle has one place"
	case g.Kind == GeoCircle && !(g.Radius > 0 && g.Radius <= math.MaxFloat64), g.Kind != GeoCircle && g.Radius != 0:
		return "a circle, and nothing else, has a radius, which is a positive number of kilometres"
	case g.Kind == GeoBox && (n != 2 || g.Points[0].Lat > g.Points[1].Lat):
		return "a box is its south, west, north and east, in that order"
	case g.Kind == GeoLine && n < 2:
		return "a line needs two points or more"
	case g.Kind == GeoPolygon && (n < 4 || g.Points[0] != g.Points[n-1]):
		return "a polygon needs four points or more, and must end where it starts"
	}
	return ""
}

// GeoshapeOf returns the point (lat, lon), the circle (lat, lon, kilometres) or
// the box (south, west, north, east).
func GeoshapeOf(n ...float64) (*Geoshape, error) {
	switch len(n) {
	case 2:
		return NewGeoshape(Geoshape{Kind: GeoPoint, Points: []LatLon{{n[0], n[1]}}})
	case 3:
		return NewGeoshape(Geoshape{Kind: GeoCircle, Points: []LatLon{{n[0], n[1]}}, Radius: n[2]})
	case 4:
		return NewGeoshape(Geoshape{Kind: GeoBox, Points: []LatLon{{n[0], n[1]}, {n[2], n[3]}}})
	}
	return nil, fault.New(fault.Argument, "a Geoshape takes 2 numbers for a point, 3 for a circle or 4 for a box, not %d", len(n))
}

// TypeName implements Extension.
func (*Geoshape) TypeName() string { return "Geoshape" }

// String returns the shape in well-known text, longitude first, with Spatial4j's
// forms for a circle and a box.
func (g *Geoshape) String() string {
	switch g.Kind {
	case GeoCircle:
		return "BUFFER (POINT " + g.coordinatesText() + ", " + degreesText(g.Radius/valuebase.EarthRadius*180/math.Pi) + ")"
	case GeoBox:
		low, high := g.Points[0], g.Points[1]
		return "ENVELOPE (" + joined([]float64{low.Lon, high.Lon, high.Lat, low.Lat}, degreesText) + ")"
	case GeoMultiPoint:
		return "MULTIPOINT (" + joined(g.Points, func(p LatLon) string { return "(" + p.text() + ")" }) + ")"
	case GeoCollection:
		return "GEOMETRYCOLLECTION (" + joined(g.Parts, (*Geoshape).String) + ")"
	}
	return strings.ToUpper(geoJSONTypes[g.Kind]) + " " + g.coordinatesText()
}

func (g *Geoshape) coordinatesText() string {
	text := joined(g.Parts, (*Geoshape).coordinatesText) + joined(g.Points, LatLon.text)
	if g.Kind == GeoPolygon {
		text = "(" + text + ")"
	}
	return "(" + text + ")"
}

func (p LatLon) text() string { return degreesText(p.Lon) + " " + degreesText(p.Lat) }

func degreesText(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }

func joined[E any](items []E, text func(E) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, ", ")
}
