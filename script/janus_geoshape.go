package script

import (
	"math"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/values/geo"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// geoPoint is Geoshape.Point.
type geoPoint value.LatLon

var geoshapeMethods, geoPointMethods = table{}, table{}

func (geoPoint) TypeName() string { return "Geoshape.Point" }
func (p geoPoint) String() string {
	return "point[" + value.String(p.Lat) + "," + value.String(p.Lon) + "]"
}
func (geoPoint) methods() []table { return []table{geoPointMethods} }

// geoTypes names each value.GeoKind as Geoshape.Type does.
var geoTypes = []string{"Point", "Circle", "Box", "Line", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"}

func init() {
	defineGeoshapeConstructors()
	defineGeoshapeMethods()
	field(geoPointMethods, "getLatitude", func(p geoPoint) float64 { return p.Lat })
	field(geoPointMethods, "getLongitude", func(p geoPoint) float64 { return p.Lon })
	on(geoPointMethods, "distance", "a", func(c call, p geoPoint) (any, error) {
		other, ok := c.arg(0).(geoPoint)
		if !ok {
			return nil, fault.New(fault.Argument, "distance() takes what getPoint() gives, but was given %s", aType(c.arg(0)))
		}
		return geo.Distance(value.LatLon(p), value.LatLon(other)), nil
	})
}

// newShape accounts for a shape, and keeps a failure's nil pointer from becoming a value.
func (r *run) newShape(shape *value.Geoshape, err error) (any, error) {
	if err != nil {
		return nil, err
	}
	return shape, r.reserve(valueop.Size(shape))
}

func defineGeoshapeConstructors() {
	t := defineClass(janusCore + "attribute.Geoshape")
	for name, takes := range map[string]string{"point": "nn", "circle": "nnn", "box": "nnnn"} {
		t.static(name, takes, func(c call) (any, error) {
			numbers := make([]float64, len(c.args))
			for i := range numbers {
				numbers[i] = c.float(i)
			}
			return c.newShape(value.GeoshapeOf(numbers...))
		})
	}
	t.static("line polygon", "c", func(c call) (any, error) {
		pairs, _, err := c.freezeAs(result, c.arg(0))
		if err != nil {
			return nil, err
		}
		line, err := value.AsGeoshape(value.MapOf("type", "LineString", "coordinates", pairs))
		if err != nil || c.name == "line" {
			return c.newShape(line, err)
		}
		return c.newShape(value.NewGeoshape(value.Geoshape{Kind: value.GeoPolygon, Points: line.Points}))
	})
	t.static("fromWkt", "s", func(c call) (any, error) { return c.newShape(geo.ParseWKT(c.str(0))) })
	t.static("isValidCoordinate", "nn", func(c call) (any, error) { return math.Abs(c.float(0)) <= 90 && math.Abs(c.float(1)) <= 180, nil })
	refuse(t, "geoshape getShapeFactory getSpatialContext getGeometryCollectionBuilder", "Trellis has no Spatial4j; Geoshape.fromWkt() makes any shape")
}

func pointsOf(shape *value.Geoshape) []value.LatLon {
	points := append([]value.LatLon(nil), shape.Points...)
	for _, part := range shape.Parts {
		points = append(points, pointsOf(part)...)
	}
	return points
}

func defineGeoshapeMethods() {
	t := geoshapeMethods
	field(t, "getType", func(g *value.Geoshape) string { return geoTypes[g.Kind] })
	field(t, "size", func(g *value.Geoshape) int32 { return int32(len(pointsOf(g))) })
	getter(t, "toMap", func(c call, g *value.Geoshape) (any, error) { return c.take(g.GeoJSON()) })
	getter(t, "getPoint", func(_ call, g *value.Geoshape) (any, error) {
		if g.Kind > value.GeoCircle {
			return nil, fault.New(fault.Argument, "a %s has no single point; getPoint(i) gives each", geoTypes[g.Kind])
		}
		return geoPoint(g.Points[0]), nil
	})
	on(t, "getPoint", "i", func(c call, g *value.Geoshape) (any, error) {
		points := pointsOf(g)
		if i := c.int(0); i < 0 || i >= int64(len(points)) {
			return nil, errIndex(i, len(points))
		}
		return geoPoint(points[c.int(0)]), nil
	})
	getter(t, "getRadius getRadiusMeters", func(c call, g *value.Geoshape) (any, error) {
		switch {
		case g.Kind != value.GeoCircle:
			return nil, fault.New(fault.Argument, "a %s has no radius", geoTypes[g.Kind])
		case c.name == "getRadiusMeters":
			return g.Radius * 1000, nil
		}
		return g.Radius, nil
	})
	for name, predicate := range map[string]string{"within": "geoWithin", "contains": "geoContains", "intersect": "geoIntersect", "disjoint": "geoDisjoint"} {
		on(t, name, "a", func(c call, g *value.Geoshape) (any, error) {
			other, ok := c.arg(0).(*value.Geoshape)
			if !ok {
				return nil, fault.New(fault.Argument, "%s() takes a Geoshape, but was given %s", name, aType(c.arg(0)))
			}
			test, err := traversalop.Compile(c.ctx, &traversal.P{Name: predicate, Args: []any{other}})
			return err == nil && test(g), err
		})
	}
}
