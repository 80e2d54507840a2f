package graphbinary

import (
	"strconv"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

// JanusGraph's types are custom ones: a name, a number, a flag and the payload.
const (
	geoshapeName    = "janusgraph.Geoshape"
	geoshapeID      = 0x1000
	geoshapeVersion = 2

	relationIDName = "janusgraph.RelationIdentifier"

	janusGraphPName = "janusgraph.P"
	janusGraphPID   = 0x1002
)

func (w *writer) customHead(name string, id int32) {
	w.out = append(w.out, typeCustom)
	w.string(name)
	w.int32(id)
}

func (w *writer) janusGraphPredicate(p *traversal.P) {
	w.customHead(janusGraphPName, janusGraphPID)
	w.out = append(w.out, flagValue)
	w.string(p.Name)
	w.value(p.Args[0])
}

// geoshape writes a shape with its flag, as it stands in a collection too.
func (w *writer) geoshape(shape *value.Geoshape) {
	w.out = append(w.out, flagValue, geoshapeVersion)
	w.int32(int32(shape.Kind))
	switch shape.Kind {
	case value.GeoPoint, value.GeoBox:
		w.places(shape.Points)
	case value.GeoCircle:
		w.places(shape.Points)
		w.float64(shape.Radius)
	case value.GeoMultiLine, value.GeoMultiPolygon:
		w.count(len(shape.Parts))
		for _, part := range shape.Parts {
			w.count(len(part.Points))
			w.places(part.Points)
		}
	case value.GeoCollection:
		w.count(len(shape.Parts))
		for _, part := range shape.Parts {
			w.geoshape(part)
		}
	default:
		w.count(len(shape.Points))
		w.places(shape.Points)
	}
}

func (w *writer) places(points []value.LatLon) {
	for _, point := range points {
		w.float64(point.Lat)
		w.float64(point.Lon)
	}
}

func (r *reader) custom() any {
	name := r.string()
	if name != janusGraphPName && name != geoshapeName && name != relationIDName {
		r.fail(message.NoSuchValue(name))
	}
	r.janusGraph = true
	if r.int32(); r.isNull() {
		return nil
	}
	switch name {
	case janusGraphPName:
		return &traversal.P{Name: r.string(), Args: []any{r.value()}}
	case relationIDName:
		return r.relationID()
	}
	shape, err := value.NewGeoshape(*r.geoshape())
	r.fail(err)
	return shape
}

// relationID reads JanusGraph's id of an edge or a property as its text, which is
// the id that the element has once it is loaded from JanusGraph's export.
func (r *reader) relationID() string {
	out, relationType, relation, in := r.vertexID(), base36(r.int64()), base36(r.int64()), r.vertexID()
	id := relation + "-" + out + "-" + relationType
	if in != "0" { // a property has none
		id += "-" + in
	}
	return id
}

func (r *reader) vertexID() string {
	const numeric, last = 0, 0x80
	if r.byte() == numeric {
		return base36(r.int64())
	}
	id := []byte("S")
	for c := byte(0); c&last == 0 && r.err == nil; {
		c = r.byte()
		id = append(id, c&^last)
	}
	return string(id)
}

func base36(n int64) string { return strconv.FormatInt(n, 36) }

// geoshape reads a shape without checking it.
func (r *reader) geoshape() *value.Geoshape {
	if version := r.byte(); version != geoshapeVersion {
		r.failf("a Geoshape is in version %d of its encoding; use a driver of JanusGraph 1.0 or later", version)
	}
	shape := &value.Geoshape{Kind: value.GeoKind(r.int32())}
	switch shape.Kind {
	case value.GeoPoint:
		shape.Points = r.places(1)
	case value.GeoCircle:
		shape.Points, shape.Radius = r.places(1), r.float64()
	case value.GeoBox:
		shape.Points = r.places(2)
	case value.GeoLine, value.GeoPolygon, value.GeoMultiPoint:
		shape.Points = r.places(r.count())
	case value.GeoMultiLine, value.GeoMultiPolygon:
		kind := shape.Kind - value.GeoMultiLine + value.GeoLine
		for range r.times() {
			shape.Parts = append(shape.Parts, &value.Geoshape{Kind: kind, Points: r.places(r.count())})
		}
	case value.GeoCollection:
		for range r.times() {
			if r.descend() && !r.isNull() {
				shape.Parts = append(shape.Parts, r.geoshape())
			}
			r.depth--
		}
	}
	return shape
}

func (r *reader) places(n int) (points []value.LatLon) {
	for ; n > 0 && r.err == nil; n-- {
		points = append(points, value.LatLon{Lat: r.float64(), Lon: r.float64()})
	}
	return points
}
