// Package geo tells how two shapes on the Earth lie to one another.
//
// As in JanusGraph, a circle is measured on a sphere, and the sides of every
// other shape are straight in latitude and longitude. A shape includes its
// outline. Only a box or a circle may cross the 180th meridian.
package geo

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
)

// Relation is how one shape lies to another. Exactly one holds.
type Relation uint8

// The relations. A shape contains an equal one, except that equal points only intersect.
const (
	Disjoint Relation = iota
	Intersects
	Within
	Contains
)

// Shape is a Geoshape prepared for Relate. Goroutines may share it.
type Shape struct {
	figures []figure
	isPoint bool
}

// Prepare takes a valid shape.
func Prepare(g *value.Geoshape) Shape {
	return Shape{figures: appendFigures(nil, g), isPoint: g.Kind == value.GeoPoint}
}

// Relate returns how s lies to other. A shape of several parts contains what
// lies within single parts of it, and not what only their union covers.
func (s Shape) Relate(other Shape) Relation {
	switch {
	case !s.meets(other):
		return Disjoint
	case s.isPoint && other.isPoint:
		return Intersects
	case s.covers(other):
		return Contains
	case other.covers(s):
		return Within
	}
	return Intersects
}

func (s Shape) meets(other Shape) bool {
	return slices.ContainsFunc(s.figures, func(f figure) bool { return slices.ContainsFunc(other.figures, f.meets) })
}

func (s Shape) covers(other Shape) bool {
	for _, inner := range other.figures {
		if !slices.ContainsFunc(s.figures, func(f figure) bool { return f.covers(inner) }) {
			return false
		}
	}
	return true
}
