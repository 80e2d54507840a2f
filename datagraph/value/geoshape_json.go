package value

import (
	"slices"
	"strconv"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// geoJSONTypes has GeoJSON's name for each GeoKind. It has no box, and Circle is JanusGraph's own.
var geoJSONTypes = []string{
	"Point", "Circle", "", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection",
}

// GeoJSON returns the shape as a GeoJSON geometry. A box becomes a Polygon.
func (g *Geoshape) GeoJSON() *Map {
	switch g.Kind {
	case GeoCircle:
		return MapOf("type", "Circle", "coordinates", g.coordinates(), "radius", g.Radius, "properties", MapOf("radius_units", "km"))
	case GeoBox:
		return (&Geoshape{Kind: GeoPolygon, Points: boxRing(g.Points[0], g.Points[1])}).GeoJSON()
	case GeoCollection:
		geometries := make([]any, len(g.Parts))
		for i, part := range g.Parts {
			geometries[i] = part.GeoJSON()
		}
		return MapOf("type", geoJSONTypes[g.Kind], "geometries", geometries)
	}
	return MapOf("type", geoJSONTypes[g.Kind], "coordinates", g.coordinates())
}

func boxRing(southWest, northEast LatLon) []LatLon {
	return []LatLon{southWest, {southWest.Lat, northEast.Lon}, northEast, {northEast.Lat, southWest.Lon}, southWest}
}

// isBoxRing recognises a box from its south-west corner, in either direction,
// since JanusGraph writes it clockwise. As there, sides that would span more than
// half the Earth westward cross the 180th meridian instead.
func isBoxRing(p []LatLon) bool {
	if len(p) != 5 || p[0].Lat >= p[2].Lat || p[0].Lon >= p[2].Lon && p[0].Lon-p[2].Lon <= 180 {
		return false
	}
	ring := boxRing(p[0], p[2])
	return slices.Equal(p, ring) || slices.Equal(p, []LatLon{ring[0], ring[3], ring[2], ring[1], ring[4]})
}

func (g *Geoshape) coordinates() any {
	var list []any
	for _, p := range g.Points {
		list = append(list, []any{p.Lon, p.Lat})
	}
	for _, part := range g.Parts {
		list = append(list, part.coordinates())
	}
	switch g.Kind {
	case GeoPoint, GeoCircle:
		return list[0]
	case GeoPolygon:
		return []any{list}
	}
	return list
}

// AsGeoshape converts as JanusGraph does. It takes a shape, a GeoJSON geometry
// or feature as a map, or the numbers of GeoshapeOf in a list or in text,
// separated by commas or semicolons.
func AsGeoshape(v any) (*Geoshape, error) {
	switch x := v.(type) {
	case *Geoshape:
		return x, nil
	case *Map:
		if shape, ok := fromGeoJSON(x); ok {
			return NewGeoshape(*shape)
		}
	case []any:
		if numbers, ok := convertAll(x, ToFloat64); ok {
			return GeoshapeOf(numbers...)
		}
	case string:
		numbers, ok := convertAll(strings.Split(strings.ReplaceAll(x, ";", ","), ","), func(field string) (float64, bool) {
			f, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
			return f, err == nil
		})
		if ok {
			return GeoshapeOf(numbers...)
		}
	}
	return nil, fault.New(fault.Argument, "%s is not a Geoshape; give latitude and longitude, or GeoJSON whose polygons have no holes",
		valuebase.Abbreviate(String(v), 100))
}

func convertAll[From, To any](items []From, convert func(From) (To, bool)) (converted []To, ok bool) {
	converted = make([]To, len(items))
	for i, item := range items {
		if converted[i], ok = convert(item); !ok {
			return nil, false
		}
	}
	return converted, true
}

func fromGeoJSON(v any) (_ *Geoshape, ok bool) {
	m, _ := v.(*Map)
	field := func(name string) any { v, _ := m.Get(name); return v }
	if geometry := field("geometry"); geometry != nil {
		return fromGeoJSON(geometry)
	}
	name, _ := field("type").(string)
	kind := GeoKind(slices.Index(geoJSONTypes, name))
	if kind < 0 || kind == GeoBox {
		return nil, false
	}
	if kind == GeoCollection {
		geometries, _ := field("geometries").([]any)
		parts, ok := convertAll(geometries, fromGeoJSON)
		return &Geoshape{Kind: kind, Parts: parts}, ok
	}
	shape, ok := fromCoordinates(kind, field("coordinates"))
	if kind == GeoCircle {
		shape.Radius = nearestFloat(field("radius"))
	}
	if p := shape.Points; kind == GeoPolygon && isBoxRing(p) {
		shape = &Geoshape{Kind: GeoBox, Points: []LatLon{p[0], p[2]}}
	}
	return shape, ok
}

func fromCoordinates(kind GeoKind, coordinates any) (shape *Geoshape, ok bool) {
	shape = &Geoshape{Kind: kind}
	list, _ := coordinates.([]any)
	switch kind {
	case GeoPoint, GeoCircle:
		list = []any{coordinates}
	case GeoPolygon:
		if len(list) != 1 {
			return shape, false
		}
		list, _ = list[0].([]any)
	case GeoMultiLine, GeoMultiPolygon:
		single := kind - GeoMultiLine + GeoLine
		shape.Parts, ok = convertAll(list, func(part any) (*Geoshape, bool) { return fromCoordinates(single, part) })
		return shape, ok
	}
	shape.Points, ok = convertAll(list, fromPosition)
	return shape, ok
}

func fromPosition(position any) (LatLon, bool) {
	list, _ := position.([]any)
	if lonLat, ok := convertAll(list, ToFloat64); ok && len(lonLat) == 2 {
		return LatLon{Lat: lonLat[1], Lon: lonLat[0]}, true
	}
	return LatLon{}, false
}
