package graphson

import (
	"math"
	"strings"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

// collection reads the types whose payload is an array.
func (r *reader) collection(name string, payload any) (any, bool) {
	items := func() []any { return as[[]any](r, payload, "the value of a "+name) }
	switch name {
	case typeList:
		return items(), true
	case typeSet:
		return value.NewSet(items()...), true
	case typeMap:
		m := value.NewMap()
		r.pairs(name, items(), func(key, v any) { m.Set(key, v) })
		return m, true
	case typeBulkSet:
		set := value.NewBulkSet()
		r.pairs(name, items(), func(item, bulk any) { set.Add(item, r.bulk(bulk)) })
		return set, true
	case typeTree:
		return r.tree(items()), true
	}
	return nil, false
}

func (r *reader) pairs(name string, items []any, add func(first, second any)) {
	if len(items)%2 != 0 {
		r.failf("a %s has an odd number of items", name)
		return
	}
	for i := 0; i < len(items); i += 2 {
		add(items[i], items[i+1])
	}
}

func (r *reader) bulk(v any) int64 {
	bulk, ok := value.Int(v)
	if !ok || bulk < 1 {
		r.failf("a bulk must be a positive integer")
		return 1
	}
	return bulk
}

func (r *reader) tree(branches []any) *value.Tree {
	tree := value.NewTree()
	for _, branch := range branches {
		c := r.record(typeTree, branch)
		if below := as[*value.Tree](r, c.get("value"), "a branch of a "+typeTree); below != nil {
			tree.Set(c.get("key"), below)
		}
	}
	return tree
}

// structure reads elements, and the results that are made of them.
func (r *reader) structure(name string, payload any) (any, bool) {
	switch name {
	case typeVertex:
		return r.vertex(r.record(name, payload)), true
	case typeEdge:
		return r.edge(r.record(name, payload)), true
	case typeVertexProperty:
		c := r.record(name, payload)
		return &value.VertexProperty{ID: c.get("id"), Key: c.text("label"), Value: c.get("value"), Properties: properties(c)}, true
	case typeProperty:
		c := r.record(name, payload)
		return &value.Property{Key: c.text("key"), Value: c.get("value")}, true
	case typePath:
		c := r.record(name, payload)
		path, err := message.NewPath(c.get("labels"), c.get("objects"))
		r.fail(err)
		return path, true
	case typeGraph:
		c := r.record(name, payload)
		return &value.Graph{
			Vertices: listOf[*value.Vertex](r, c.get("vertices"), "a graph's vertices"),
			Edges:    listOf[*value.Edge](r, c.get("edges"), "a graph's edges"),
		}, true
	case typeMetrics:
		c := r.record(name, payload)
		return &value.Metrics{
			ID: c.text("id"), Name: c.text("name"), Duration: r.milliseconds(c),
			Counts: c.entries("counts"), Annotations: c.entries("annotations"), Nested: r.metricsList(c),
		}, true
	case typeTraversalMetrics:
		c := r.record(name, payload)
		return &value.TraversalMetrics{Duration: r.milliseconds(c), Metrics: r.metricsList(c)}, true
	case typeRelationID: // JanusGraph's id of an edge or a property, which is its text here
		r.janusGraph = true
		return r.record(name, payload).text("relationId"), true
	case typeGeoshape:
		return r.geoshape(r.record(name, payload)), true
	}
	return nil, false
}

// geoshape reads GeoJSON, or a point that has nothing but its coordinates.
func (r *reader) geoshape(c record) *value.Geoshape {
	r.janusGraph = true
	geometry := c.fields
	if !geometry.Has("type") && !geometry.Has("geometry") {
		geometry = value.MapOf("type", "Point", "coordinates", c.get("coordinates"))
	}
	shape, err := value.AsGeoshape(geometry)
	r.fail(err)
	return shape
}

func (r *reader) vertex(c record) *value.Vertex {
	vertex := &value.Vertex{ID: c.get("id"), Label: c.textOr("label", "vertex")}
	for _, values := range c.entries("properties").All() {
		vertex.Properties = append(vertex.Properties, listOf[*value.VertexProperty](r, values, "a vertex's properties")...)
	}
	return vertex
}

func (r *reader) edge(c record) *value.Edge {
	return &value.Edge{
		ID: c.get("id"), Label: c.textOr("label", "edge"), Properties: properties(c),
		Out: &value.Vertex{ID: c.get("outV"), Label: c.textOr("outVLabel", "vertex")},
		In:  &value.Vertex{ID: c.get("inV"), Label: c.textOr("inVLabel", "vertex")},
	}
}

// properties reads a map whose values are properties, or just their values.
func properties(c record) []*value.Property {
	var all []*value.Property
	for key, v := range c.entries("properties").All() {
		property, ok := v.(*value.Property)
		if !ok {
			property = &value.Property{Key: as[string](c.r, key, "a property's key"), Value: v}
		}
		all = append(all, property)
	}
	return all
}

func (r *reader) milliseconds(c record) time.Duration {
	return time.Duration(math.Round(as[float64](r, c.get("dur"), "the dur of a "+c.typeName) * 1e6))
}

func (r *reader) metricsList(c record) []*value.Metrics {
	return listOf[*value.Metrics](r, c.get("metrics"), "nested metrics")
}

// process reads the types that describe a traversal.
func (r *reader) process(name string, payload any) (any, bool) {
	switch name {
	case typeBytecode:
		c := r.record(name, payload)
		v, err := message.FromBytecode(&traversal.Bytecode{Source: r.instructions(c.get("source")), Steps: r.instructions(c.get("step"))})
		r.fail(err)
		return v, true
	case typeP, typeTextP, typeJanusGraphP:
		r.janusGraph = r.janusGraph || name == typeJanusGraphP
		return predicate(r.record(name, payload)), true
	case typeBinding:
		return r.record(name, payload).get("value"), true
	case typeLambda:
		c := r.record(name, payload)
		arity, ok := value.Int(c.get("arguments"))
		if !ok {
			arity = -1
		}
		return invoke.Lambda{Script: c.text("script"), Language: c.textOr("language", "gremlin-groovy"), Arity: int(arity)}, true
	case typeTraverser:
		c := r.record(name, payload)
		return message.Traverser{Value: c.get("value"), Bulk: r.bulk(c.get("bulk"))}, true
	}
	simple, ours := strings.CutPrefix(name, "g:")
	if ours && strings.HasSuffix(simple, "Strategy") {
		return strategy(simple, r.record(name, payload)), true
	}
	if text, isText := payload.(string); ours && isText {
		token, err := message.Token(simple, text)
		r.fail(err)
		return token, true
	}
	return nil, false
}

func (r *reader) instructions(list any) []traversal.Instruction {
	var calls []traversal.Instruction
	for _, call := range listOf[[]any](r, list, "the instructions of bytecode") {
		if len(call) == 0 {
			r.failf("an instruction of bytecode is empty")
			break
		}
		calls = append(calls, traversal.Instruction{Name: as[string](r, call[0], "the name of a step"), Args: call[1:]})
	}
	return calls
}

func predicate(c record) *traversal.P {
	p := &traversal.P{Name: c.text("predicate"), Args: []any{c.get("value")}}
	if !message.TakesOneOperand(p.Name) {
		if operands, ok := message.ListOf[any](p.Args[0]); ok && p.Args[0] != nil {
			p.Args = operands
		}
	}
	return p
}

// strategy reads both spellings: 3.8's {fqcn, conf}, and the configuration alone.
func strategy(name string, c record) *traversal.Strategy {
	if class, ok := c.get("fqcn").(string); ok {
		return message.NewStrategy(class, c.entries("conf"))
	}
	if config, ok := c.get("conf").(*value.Map); ok {
		return message.NewStrategy(name, config)
	}
	return message.NewStrategy(name, c.fields)
}
