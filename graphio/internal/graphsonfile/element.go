package graphsonfile

import (
	"fmt"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valueop"
)

// The fields that each form of element may have. Any other would be lost.
var (
	vertexFields       = []string{"id", "label", "properties", "outE", "inE", "type"}
	edgeFields         = []string{"id", "label", "properties", "outV", "inV", "outVLabel", "inVLabel", "type"}
	vertexValuesFields = []string{"id", "value", "properties", "label"}
)

// take turns a decoded item into elements.
func (r *reader) take(item any) error {
	switch item := item.(type) {
	case *value.Vertex:
		e := r.begin(pgraph.VertexKind, item.ID, item.Label)
		for _, p := range item.Properties {
			r.addVertexProperty(p)
		}
		return r.add(e)
	case *value.Edge:
		e := r.begin(pgraph.EdgeKind, item.ID, item.Label)
		e.From, e.To = item.Out.ID, item.In.ID
		for _, p := range item.Properties {
			r.addProperty(p.Key, p.Value)
		}
		return r.add(e)
	case *value.Map:
		switch {
		case item.Has("_id"):
			return r.legacyElement(item)
		case item.Has("nodes") && !item.Has("id"):
			return misshapen("this is a list of nodes and links, and not GraphSON; save the graph as GraphML")
		case item.Has("inV") || item.Has("outV"):
			return r.edge(item, "", field(item, "outV"), field(item, "inV"), 0)
		}
		return r.vertex(item)
	}
	return wrongType("an item of a graph", "a vertex or an edge", item)
}

func (r *reader) begin(kind pgraph.Kind, id any, label string) *record.Element {
	r.element = record.Element{Kind: kind, ID: id, Label: label, Place: r.place, Properties: r.element.Properties[:0]}
	return &r.element
}

func (r *reader) add(e *record.Element) error {
	if r.fetchesMirrors && e.Traits&record.Mirror == 0 {
		return nil
	}
	if e.Kind == pgraph.EdgeKind {
		if e.From == nil || e.To == nil {
			return misshapen("an edge must name its ends, in outV and inV")
		}
		e.Traits |= record.Unordered
	}
	return r.sink.Add(e)
}

func (r *reader) addProperty(key string, v any) *record.Property {
	r.element.Properties = append(r.element.Properties, record.Property{Key: key, Value: v, Place: r.place})
	return &r.element.Properties[len(r.element.Properties)-1]
}

func (r *reader) addVertexProperty(p *value.VertexProperty) {
	added := r.addProperty(p.Key, p.Value)
	added.ID = p.ID
	for _, meta := range p.Properties {
		added.Meta = append(added.Meta, *meta)
	}
}

func field(fields *value.Map, name string) any {
	v, _ := fields.Get(name)
	return v
}

func labelOf(fields *value.Map, name, otherwise string) (string, error) {
	switch label := field(fields, name).(type) {
	case nil:
		return otherwise, nil
	case string:
		return label, nil
	default:
		return "", wrongType("a label", "a string", label)
	}
}

func checkFields(what string, fields *value.Map, known []string) error {
	for key := range fields.All() {
		if name := value.String(key); !slices.Contains(known, name) {
			return misshapen(fmt.Sprintf("%s in GraphSON has no field %s; values belong under \"properties\"%s",
				what, record.Quote(name), fault.Suggest(name, known)))
		}
	}
	return nil
}

// entries visits the object in a field, which may be left out.
func entries(fields *value.Map, name string, visit func(key string, v any) error) error {
	object, ok := field(fields, name).(*value.Map)
	if !ok && field(fields, name) != nil {
		return wrongType(name, "an object", field(fields, name))
	}
	for key, v := range object.All() {
		if err := visit(value.String(key), v); err != nil {
			return err
		}
	}
	return nil
}

// listed visits each item of an object of arrays.
func listed(fields *value.Map, name string, visit func(key string, item any) error) error {
	return entries(fields, name, func(key string, v any) error {
		items, ok := v.([]any)
		if !ok {
			return wrongType(record.Quote(key)+" in "+name, "an array", v)
		}
		for _, item := range items {
			if err := visit(key, item); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *reader) vertex(fields *value.Map) error {
	id := field(fields, "id")
	if id == nil {
		return misshapen("a vertex in GraphSON must have an id")
	}
	label, err := labelOf(fields, "label", "")
	e := r.begin(pgraph.VertexKind, id, label)
	if err == nil {
		err = checkFields("a vertex", fields, vertexFields)
	}
	if err == nil {
		err = listed(fields, "properties", r.vertexValue)
	}
	if err != nil {
		e.Traits |= record.Broken
	}
	if stop := r.add(e); stop != nil {
		return stop
	}
	if err == nil {
		err = listed(fields, "outE", func(label string, item any) error { return r.outEdge(id, label, item) })
	}
	if err == nil {
		err = listed(fields, "inE", func(label string, item any) error { return r.inEdge(id, label, item) })
	}
	return err
}

func (r *reader) vertexValue(key string, item any) error {
	if typed, ok := item.(*value.VertexProperty); ok {
		r.addVertexProperty(typed)
		return nil
	}
	fields, ok := item.(*value.Map)
	if !ok || !fields.Has("value") {
		return wrongType("a value of "+record.Quote(key), `an object such as {"id": 1, "value": 2}`, item)
	}
	if err := checkFields("a vertex's property", fields, vertexValuesFields); err != nil {
		return err
	}
	p := r.addProperty(key, field(fields, "value"))
	p.ID = field(fields, "id")
	return entries(fields, "properties", func(key string, v any) error {
		p.Meta = append(p.Meta, value.Property{Key: key, Value: v})
		return nil
	})
}

func (r *reader) outEdge(source any, label string, item any) error {
	fields, ok := item.(*value.Map)
	if !ok {
		return wrongType("an edge in outE", "an object", item)
	}
	if r.fetchesMirrors {
		return nil
	}
	target := field(fields, "inV")
	r.atSource = append(r.atSource, edgeHash(field(fields, "id"), label, source, target))
	return r.edge(fields, label, source, target, 0)
}

func (r *reader) inEdge(target any, label string, item any) error {
	fields, ok := item.(*value.Map)
	if !ok {
		return wrongType("an edge in inE", "an object", item)
	}
	source := field(fields, "outV")
	switch hash := edgeHash(field(fields, "id"), label, source, target); {
	case !r.fetchesMirrors:
		r.atTarget = append(r.atTarget, hash)
	case r.lacksSource(hash):
		return r.edge(fields, label, source, target, record.Mirror)
	}
	return nil
}

// edgeHash is the same for the two listings of an edge.
func edgeHash(id any, label string, source, target any) uint64 {
	if id == nil {
		return valueop.Hash([]any{label, &value.Vertex{ID: source}, &value.Vertex{ID: target}})
	}
	return valueop.Hash(&value.Edge{ID: id})
}

func (r *reader) edge(fields *value.Map, label string, source, target any, traits record.Traits) error {
	label, err := labelOf(fields, "label", label)
	if err != nil {
		return err
	}
	if err := checkFields("an edge", fields, edgeFields); err != nil {
		return err
	}
	e := r.begin(pgraph.EdgeKind, field(fields, "id"), label)
	e.From, e.To, e.Traits = source, target, traits
	err = entries(fields, "properties", func(key string, v any) error {
		if typed, ok := v.(*value.Property); ok {
			v = typed.Value
		}
		r.addProperty(key, v)
		return nil
	})
	if err != nil {
		return err
	}
	return r.add(e)
}
