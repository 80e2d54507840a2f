package codec

import "github.com/trellis/trellis/datagraph/value"

// flattenGeoshape lists a shape's kind, then a circle's radius, then the
// latitude and longitude of each point, then each part.
func flattenGeoshape(g *value.Geoshape) []any {
	members := []any{int32(g.Kind)}
	if g.Kind == value.GeoCircle {
		members = append(members, g.Radius)
	}
	for _, p := range g.Points {
		members = append(members, p.Lat, p.Lon)
	}
	for _, part := range g.Parts {
		members = append(members, part)
	}
	return members
}

func assembleGeoshape(members []any) (any, bool) {
	var shape value.Geoshape
	var numbers []float64
	for i, member := range members {
		if kind, ok := member.(int32); ok && i == 0 {
			shape.Kind = value.GeoKind(kind)
		} else if number, ok := member.(float64); ok && i > 0 {
			numbers = append(numbers, number)
		} else if part, ok := member.(*value.Geoshape); ok && i > 0 {
			shape.Parts = append(shape.Parts, part)
		} else {
			return nil, false
		}
	}
	if shape.Kind == value.GeoCircle && len(numbers) > 0 {
		shape.Radius, numbers = numbers[0], numbers[1:]
	}
	for ; len(numbers) > 1; numbers = numbers[2:] {
		shape.Points = append(shape.Points, value.LatLon{Lat: numbers[0], Lon: numbers[1]})
	}
	valid, err := value.NewGeoshape(shape)
	return valid, err == nil && len(numbers) == 0
}
