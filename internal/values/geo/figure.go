package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	orbgeo "github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// tolerance, in degrees, is about a tenth of a millimetre. It absorbs rounding.
const tolerance = 1e-9

// turns are the shifts in longitude under which figures are compared, since a
// box across the 180th meridian is laid out to the east of it.
var turns = [...]float64{0, 360, -360}

// figure is a point, a circle, a line, or an area with a closed outline.
type figure struct {
	points orb.Ring // one for a point or a circle's centre
	radius float64  // in kilometres
	area   bool
}

func appendFigures(figures []figure, g *value.Geoshape) []figure {
	f := figure{radius: g.Radius, area: g.Kind == value.GeoBox || g.Kind == value.GeoPolygon}
	for _, p := range g.Points {
		f.points = append(f.points, orb.Point{p.Lon, p.Lat})
	}
	switch g.Kind {
	case value.GeoPoint, value.GeoCircle, value.GeoLine, value.GeoPolygon:
		return append(figures, f)
	case value.GeoBox:
		if f.points[0][0] > f.points[1][0] {
			f.points[1][0] += 360
		}
		f.points = orb.Bound{Min: f.points[0], Max: f.points[1]}.ToRing()
		return append(figures, f)
	}
	for _, p := range f.points {
		figures = append(figures, figure{points: orb.Ring{p}})
	}
	for _, part := range g.Parts {
		figures = appendFigures(figures, part)
	}
	return figures
}

func (f figure) isRound() bool { return len(f.points) == 1 }

func (f figure) sides(yield func(from, to orb.Point) bool) {
	for i := 1; i < len(f.points) && yield(f.points[i-1], f.points[i]); i++ {
	}
}

// Distance returns the kilometres between two places, along the sphere.
func Distance(a, b value.LatLon) float64 {
	return kilometres(orb.Point{a.Lon, a.Lat}, orb.Point{b.Lon, b.Lat})
}

func kilometres(a, b orb.Point) float64 {
	distance := orbgeo.DistanceHaversine(a, b) / orb.EarthRadius * valuebase.EarthRadius
	if math.IsNaN(distance) { // rounding, at the antipode
		return math.Pi * valuebase.EarthRadius
	}
	return distance
}

// holds reports whether the point is in the figure or on its outline.
func (f figure) holds(p orb.Point) bool {
	if f.isRound() {
		return kilometres(f.points[0], p) <= f.radius
	}
	for _, turn := range turns {
		shifted := orb.Point{p[0] + turn, p[1]}
		if f.area && planar.RingContains(f.points, shifted) {
			return true
		}
		for from, to := range f.sides {
			if planar.DistanceFromSegmentSquared(from, to, shifted) <= tolerance*tolerance {
				return true
			}
		}
	}
	return false
}

func (f figure) meets(other figure) bool {
	switch {
	case f.holds(other.points[0]) || other.holds(f.points[0]):
		return true
	case f.isRound() && other.isRound():
		return kilometres(f.points[0], other.points[0]) <= f.radius+other.radius
	case f.isRound():
		return f.radius > 0 && other.nearest(f.points[0]) <= f.radius
	case other.isRound():
		return other.meets(f)
	}
	for from, to := range other.sides {
		if len(f.crossings(from, to)) > 0 {
			return true
		}
	}
	return false
}

func (f figure) covers(other figure) bool {
	start := other.points[0]
	switch {
	case !f.holds(start):
		return false
	case f.isRound() && other.isRound():
		return kilometres(f.points[0], start)+other.radius <= f.radius
	case f.isRound():
		// The farthest from a centre is the nearest to its antipode.
		antipode, halfway := orb.Point{f.points[0][0] - math.Copysign(180, f.points[0][0]), -f.points[0][1]}, math.Pi*valuebase.EarthRadius
		return f.radius >= halfway || !other.holds(antipode) && halfway-other.nearest(antipode) <= f.radius
	case other.isRound():
		return other.radius == 0 || f.area && f.nearest(start) >= other.radius
	case other.area && !f.area:
		return false
	}
	for from, to := range other.sides {
		if !f.coversSide(from, to) {
			return false
		}
	}
	return true
}

// coversSide tries each stretch between the places where the side meets f's outline.
func (f figure) coversSide(from, to orb.Point) bool {
	cuts := append(f.crossings(from, to), 0, 1)
	slices.Sort(cuts)
	for i := 1; i < len(cuts); i++ {
		if !f.holds(along(from, to, (cuts[i-1]+cuts[i])/2)) {
			return false
		}
	}
	return f.holds(to)
}

func along(from, to orb.Point, share float64) orb.Point {
	return orb.Point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])}
}

// crossings returns where, from 0 to 1 along a side, it meets f's outline.
func (f figure) crossings(from, to orb.Point) (shares []float64) {
	dx, dy := to[0]-from[0], to[1]-from[1]
	for a, b := range f.sides {
		ex, ey := b[0]-a[0], b[1]-a[1]
		determinant := dx*ey - dy*ex
		for _, turn := range turns {
			x, y := a[0]-from[0]-turn, a[1]-from[1]
			if determinant != 0 {
				share, other := (x*ey-y*ex)/determinant, (x*dy-y*dx)/determinant
				if min(share, other) >= -tolerance && max(share, other) <= 1+tolerance {
					shares = append(shares, min(max(share, 0), 1))
				}
			} else if length := dx*dx + dy*dy; length > 0 && x*dy == y*dx { // in one line
				for _, share := range [...]float64{(x*dx + y*dy) / length, ((x+ex)*dx + (y+ey)*dy) / length} {
					if share >= 0 && share <= 1 {
						shares = append(shares, share)
					}
				}
			}
		}
	}
	return shares
}

// nearest returns the distance in kilometres from p to f's outline. A side is no
// great circle, so it is cut into stretches short enough to have one minimum,
// which a ternary search finds.
func (f figure) nearest(p orb.Point) float64 {
	const stretchDegrees, rounds = 10, 50
	least := math.Inf(1)
	for from, to := range f.sides {
		distance := func(share float64) float64 { return kilometres(p, along(from, to, share)) }
		stretches := 1 + math.Floor(planar.Distance(from, to)/stretchDegrees)
		for i := range int(stretches) {
			low, high := float64(i)/stretches, float64(i+1)/stretches
			least = min(least, distance(low), distance(high))
			for range rounds {
				if third := (high - low) / 3; distance(low+third) < distance(high-third) {
					high -= third
				} else {
					low += third
				}
			}
			least = min(least, distance(low))
		}
	}
	return least
}
