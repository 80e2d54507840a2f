package script

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

var elementMethods, vertexMethods, edgeMethods, propertyMethods = table{}, table{}, table{}, table{}

var structureTables = map[valuebase.Structure][]table{
	valuebase.IsVertex:         {vertexMethods, elementMethods},
	valuebase.IsEdge:           {edgeMethods, elementMethods},
	valuebase.IsVertexProperty: {propertyMethods, elementMethods},
	valuebase.IsProperty:       {propertyMethods},
}

func init() {
	defineElementReads()
	defineElementMoves()
	defineElementWrites()
	defineProperties()
}

// referenceOf returns the copy of an element, which a binding already is.
func referenceOf(v any) any {
	if e, ok := v.(*element); ok {
		return e.reference
	}
	return v
}

func labelOf(v any) string {
	switch reference := referenceOf(v).(type) {
	case *value.Vertex:
		return reference.Label
	case *value.Edge:
		return reference.Label
	}
	return pairOf(v).Key
}

func pairOf(property any) value.Property {
	switch reference := referenceOf(property).(type) {
	case *value.VertexProperty:
		return value.Property{Key: reference.Key, Value: reference.Value}
	case *value.Property:
		return *reference
	}
	return value.Property{}
}

// iteratorFrom is from, for the methods that return an Iterator in Java.
func (r *run) iteratorFrom(start any, steps ...traversal.Instruction) (any, error) {
	results, err := r.from(start, steps...)
	if err != nil {
		return nil, err
	}
	return r.cursorOver(results), nil
}

// single reads a key that may have one value at most.
func (r *run) single(owner any, stepName, key string) (*optional, error) {
	found, err := r.read(owner, stepName, key)
	switch {
	case err != nil:
		return nil, err
	case len(found.items) > 1:
		return nil, errEvaluation("Multiple properties exist for the provided key, use Vertex.properties(%s)", key)
	case len(found.items) == 1:
		return &optional{value: found.items[0], present: true}, nil
	}
	return &optional{absence: "The property does not exist as the key has no associated value for the provided element: " +
		value.String(owner) + ":" + key}, nil
}

// read is the step values or properties for one key. Closures ask for a value of
// every element that passes, so that of a vertex or edge is read without a plan.
func (r *run) read(owner any, stepName, key string) (*list, error) {
	var props []pgraph.Prop
	var holder pgraph.Graph
	if e, ok := owner.(*element); ok && e.epoch == r.epoch && stepName == "values" {
		switch h := e.handle.(type) {
		case pgraph.Vertex:
			holder, props = h.Graph, h.Graph.Props(nil, h.Ref(), pgraph.NewNames(key))
		case pgraph.Edge:
			holder, props = h.Graph, h.Graph.Props(nil, h.Ref(), pgraph.NewNames(key))
		}
	}
	if len(props) != 1 || holder.Err() != nil {
		return r.from(owner, step(stepName, key))
	}
	v, err := r.take(props[0].Value)
	return r.listOf(v), err
}

func defineElementReads() {
	t := elementMethods
	field(t, "id getId", func(e any) any { id, _ := valueop.ElementID(e); return id })
	field(t, "label getLabel", labelOf)
	on(t, "value", "s", func(c call, e any) (any, error) {
		found, err := c.single(e, "values", c.str(0))
		if err != nil {
			return nil, err
		}
		return found.get()
	})
	on(t, "property", "s", func(c call, e any) (any, error) {
		found, err := c.single(e, "properties", c.str(0))
		if err == nil && found.present {
			return found.value, nil
		}
		return found, err
	})
	on(t, "values properties", "s*", func(c call, e any) (any, error) { return c.iteratorFrom(e, step(c.name, c.args...)) })
	on(t, "keys", "", func(c call, e any) (any, error) {
		keys, err := c.from(e, step("properties"), step("key"))
		if err != nil {
			return nil, err
		}
		return c.toSet(keys)
	})
	on(t, "graph", "", func(c call, self any) (any, error) {
		if e, ok := self.(*element); ok {
			return e.source.graph, nil
		}
		return c.home.graph, nil
	})
}

func defineElementMoves() {
	on(vertexMethods, "edges", "Ds*", func(c call, v any) (any, error) { return c.iteratorFrom(v, step("toE", c.args...)) })
	on(vertexMethods, "vertices", "Ds*", func(c call, v any) (any, error) { return c.iteratorFrom(v, step("to", c.args...)) })
	on(edgeMethods, "vertices", "D", func(c call, e any) (any, error) { return c.iteratorFrom(e, step("toV", c.args...)) })
	on(edgeMethods, "bothVertices", "", func(c call, e any) (any, error) { return c.iteratorFrom(e, step("bothV")) })
	getter(edgeMethods, "outVertex", func(c call, e any) (any, error) { return only(c.from(e, step("outV"))) })
	getter(edgeMethods, "inVertex", func(c call, e any) (any, error) { return only(c.from(e, step("inV"))) })
}

func defineElementWrites() {
	markWrites("remove addVertex addEdge")
	setProperty := func(c call, e any) (any, error) {
		key, v := c.arg(0), c.arg(1)
		if _, ok := key.(traversal.Cardinality); ok {
			key, v = c.arg(1), c.arg(2)
		}
		all, err := c.from(e, step("property", c.args...), step("properties", key))
		if err != nil {
			return nil, err
		}
		// Of a list's values, the one just set is the last that equals it.
		var written any = &optional{absence: "The property does not exist as it has no key, value, or associated element"}
		for _, property := range all.items {
			if equal, _ := c.equal(pairOf(property).Value, v); equal || len(all.items) == 1 && v != nil {
				written = property
			}
		}
		return written, nil
	}
	on(elementMethods, "property", "aaa*", setProperty)
	for _, t := range []table{elementMethods, propertyMethods} {
		on(t, "remove", "", func(c call, e any) (any, error) { return only(c.from(e, step("drop"))) })
	}
	on(vertexMethods, "addEdge", "sva*", func(c call, v any) (any, error) {
		_, properties, err := propertySteps(c.name, c.args[2:], false)
		if err != nil {
			return nil, err
		}
		return only(c.from(v, append([]traversal.Instruction{step("addE", c.arg(0)), step("to", c.arg(1))}, properties...)...))
	})
}

// propertySteps turns keys and values, or one map of them, into property() steps.
func propertySteps(method string, args []any, labeled bool) (label []any, steps []traversal.Instruction, err error) {
	if len(args)%2 != 0 {
		args, _ = spreadArray(args)
	}
	if len(args) == 1 && isKind('m', args[0]) {
		pairs := args[0].(*dict).pairs
		args = nil
		for key, v := range pairs.All() {
			args = append(args, key, v)
		}
	}
	if len(args)%2 != 0 {
		return nil, nil, fault.New(fault.Argument, "%s(): The provided key/value array length must be a multiple of two", method)
	}
	for i := 0; i < len(args); i += 2 {
		if labeled && args[i] == traversal.Label {
			label = args[i+1 : i+2]
		} else {
			steps = append(steps, step("property", args[i], args[i+1]))
		}
	}
	return label, steps, nil
}

func defineProperties() {
	t := propertyMethods
	field(t, "key getKey", func(p any) string { return pairOf(p).Key })
	getter(t, "value getValue", func(c call, p any) (any, error) { return c.thaw(pairOf(p).Value), nil })
	getter(t, "element", func(c call, p any) (any, error) {
		if e, ok := p.(*element); ok {
			return e.owner, nil
		}
		return only(c.from(p, step("element")))
	})
	definePresence(t, func(c call, p any) (*optional, error) {
		return &optional{value: c.thaw(pairOf(p).Value), present: true}, nil
	})
}
