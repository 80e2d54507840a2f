package geo

import (
	"testing"

	"github.com/trellis/trellis/datagraph/value"
)

func TestRelate(t *testing.T) {
	of := func(numbers ...float64) *value.Geoshape {
		shape, err := value.GeoshapeOf(numbers...)
		if err != nil {
			t.Fatal(err)
		}
		return shape
	}
	through := func(kind value.GeoKind, latLon ...float64) *value.Geoshape {
		shape := &value.Geoshape{Kind: kind}
		for i := 0; i < len(latLon); i += 2 {
			shape.Points = append(shape.Points, value.LatLon{Lat: latLon[i], Lon: latLon[i+1]})
		}
		return shape
	}
	box, pacific := of(0, 0, 10, 10), of(-10, 170, 10, -170)
	notched := through(value.GeoPolygon, 0, 0, 0, 10, 10, 10, 2, 5, 10, 0, 0, 0)
	// A degree of a great circle is 111.195 km.
	for name, c := range map[string]struct {
		a, b       *value.Geoshape
		want, back Relation
	}{
		"equal points":            {of(1, 1), of(1, 1), Intersects, Intersects},
		"equal boxes":             {box, box, Contains, Contains},
		"point on a side":         {of(0, 5), box, Within, Contains},
		"point just in a circle":  {of(1, 0), of(0, 0, 111.2), Within, Contains},
		"point just outside it":   {of(1, 0), of(0, 0, 111.19), Disjoint, Disjoint},
		"circles overlap":         {of(0, 0, 60), of(1, 0, 60), Intersects, Intersects},
		"circle in a circle":      {of(0, 0, 60), of(1, 0, 172), Within, Contains},
		"circle in a box":         {of(1, 5, 111), box, Within, Contains},
		"circle over a side":      {of(-1, 5, 112), box, Intersects, Intersects},
		"circle short of a side":  {of(-1, 5, 111), box, Disjoint, Disjoint},
		"box in a circle":         {box, of(5, 5, 790), Within, Contains},
		"corners out of a circle": {box, of(5, 5, 780), Intersects, Intersects},
		"boxes in a cross":        {of(4, -5, 6, 15), box, Intersects, Intersects},
		"across the meridian":     {of(0, -175), pacific, Within, Contains},
		"box across the meridian": {of(0, -179, 1, -175), pacific, Within, Contains},
		"circle on the meridian":  {of(0, 180, 100), pacific, Within, Contains},
		"the long way round":      {of(0, 0), pacific, Disjoint, Disjoint},
		"point in the notch":      {of(8, 5), notched, Disjoint, Disjoint},
		"line across the notch":   {through(value.GeoLine, 5, 1, 5, 9), notched, Intersects, Intersects},
		"line under the notch":    {through(value.GeoLine, 1, 1, 1, 9), notched, Within, Contains},
		"part of a line":          {through(value.GeoLine, 1, 1, 2, 2), through(value.GeoLine, 0, 0, 3, 3), Within, Contains},
		"some of several points":  {through(value.GeoMultiPoint, 1, 1, 20, 20), box, Intersects, Intersects},
	} {
		a, b := Prepare(c.a), Prepare(c.b)
		if got, back := a.Relate(b), b.Relate(a); got != c.want || back != c.back {
			t.Errorf("%s: got %d and %d, want %d and %d", name, got, back, c.want, c.back)
		}
	}
}
