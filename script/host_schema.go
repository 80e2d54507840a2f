package script

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

// schema is the schema object. The types and roles that it gives are elements of
// the schema graph, just as those that a traversal gives.
type schema struct{ graph *graph }

var schemaMethods = table{}

func (schema) TypeName() string { return "Schema" }
func (s schema) String() string { return "schema[" + s.graph.tx.Graph().Name() + "]" }
func (schema) methods() []table { return []table{schemaMethods} }

func (s schema) source() *source { return &source{graph: s.graph, onSchema: true} }

func init() {
	field(schemaMethods, "traversal", schema.source)
	defineSchemaLookUps()
	defineSchemaChanges()
	defineSchemaServices()
}

// onSchema defines a method that reads the schema. What it returns may be or hold
// definitions.
func onSchema(names, takes string, read func(c call, s schemagraph.Schema) (any, error)) {
	on(schemaMethods, names, takes, func(c call, s schema) (any, error) {
		tx, err := c.txOf(s.graph).Open(c.ctx)
		if err != nil {
			return nil, err
		}
		v, err := read(c, schemagraph.Of(tx))
		return c.fromSchema(s.graph, v, err)
	})
}

// changeSchema runs a change under the caller's role, all or nothing.
func (r *run) changeSchema(g *graph, change func(s schemagraph.Schema) (any, error)) (any, error) {
	if g.unwritable != nil {
		return nil, g.unwritable
	}
	var v any
	err := r.txOf(g).Change(r.ctx, func(tx schematx.Tx) (err error) {
		v, err = change(schemagraph.Of(tx))
		return err
	})
	return r.fromSchema(g, v, err)
}

// fromSchema turns what the Go schema object returned into a script's value.
func (r *run) fromSchema(g *graph, v any, err error) (any, error) {
	if err != nil {
		return nil, err
	}
	switch v := v.(type) {
	case schemagraph.Definition:
		return r.wrap(g, schemagraph.ElementOf(v, schematx.Pass{})), nil
	case []schemagraph.Definition:
		items := make([]any, len(v))
		for i, definition := range v {
			items[i] = r.wrap(g, schemagraph.ElementOf(definition, schematx.Pass{}))
		}
		return r.listOf(items...), nil
	}
	return r.thaw(v), nil
}

// lookedUp returns a definition, or the empty optional that says what is missing.
func lookedUp(definition schemagraph.Definition, found bool, missing string) (any, error) {
	if !found {
		return &optional{absence: missing}, nil
	}
	return definition, nil
}

func defineSchemaLookUps() {
	for name, list := range map[string]func(schemagraph.Schema) []schemagraph.Definition{
		"vertexTypes": schemagraph.Schema.VertexTypes, "edgeTypes": schemagraph.Schema.EdgeTypes,
		"propertyTypes": schemagraph.Schema.PropertyTypes, "indexes": schemagraph.Schema.Indexes,
	} {
		onSchema(name, "", func(_ call, s schemagraph.Schema) (any, error) { return list(s), nil })
	}
	for name, kind := range map[string]schemagraph.Kind{
		"vertexType": schemagraph.VertexType, "edgeType": schemagraph.EdgeType, "index": schemagraph.Index,
	} {
		onSchema(name, "s", func(c call, s schemagraph.Schema) (any, error) {
			definition, err := s.Require(kind, c.str(0))
			if err != nil {
				return &optional{absence: err.Error()}, nil
			}
			return definition, nil
		})
	}
	onSchema("isLocked", "", func(_ call, s schemagraph.Schema) (any, error) { return s.Locked(), nil })
}

func defineSchemaChanges() {
	markWrites("addVertexType addEdgeType")
	change := func(name, takes string, do func(c call, s schemagraph.Schema) (any, error)) {
		on(schemaMethods, name, takes, func(c call, s schema) (any, error) {
			return c.changeSchema(s.graph, func(s schemagraph.Schema) (any, error) { return do(c, s) })
		})
	}
	change("addVertexType", "s", func(c call, s schemagraph.Schema) (any, error) { return s.AddVertexType(c.str(0)) })
	change("addEdgeType", "s", func(c call, s schemagraph.Schema) (any, error) { return s.AddEdgeType(c.str(0)) })
	change("addIndex", "ss*", func(c call, s schemagraph.Schema) (any, error) { return s.AddIndex(c.str(0), c.strings(1)...) })
	on(schemaMethods, "propertyType", "s", func(c call, s schema) (any, error) {
		tx, err := c.txOf(s.graph).Open(c.ctx)
		if err != nil {
			return nil, err
		}
		return c.propertyType(s.graph, schemagraph.Of(tx), "the graph")
	})
}

// keyOwner is the schema, for graph-wide keys, or a type.
type keyOwner interface {
	PropertyType(name string) (schemagraph.Definition, bool)
	DeclarePropertyType(name string) (schemagraph.Definition, error)
}

// propertyType declares a key that does not exist, as the step does, unless the
// script is only asking whether it does.
func (c call) propertyType(g *graph, owner keyOwner, title string) (any, error) {
	key, found := owner.PropertyType(c.str(0))
	if found || c.probing {
		v, err := lookedUp(key, found, title+" has no property type "+c.str(0))
		return c.fromSchema(g, v, err)
	}
	return c.changeSchema(g, func(schemagraph.Schema) (any, error) { return owner.DeclarePropertyType(c.str(0)) })
}

// defineSchemaServices makes a method of each service. It takes the service's
// parameters by name, or in order.
func defineSchemaServices() {
	markWrites("configure lock unlock load apply")
	for _, service := range []struct {
		name, takes string
		parameters  []string
		yieldsOne   bool
	}{
		{"configure", "", nil, true},
		{"validate", "i?", []string{"limit"}, false},
		{"lock", "s?", []string{"scope"}, true},
		{"unlock", "s?", []string{"scope"}, true},
		{"store", "s?", []string{"format"}, true},
		{"load", "s", []string{"schema"}, false},
		{"plan", "sb?", []string{"schema", "drop"}, false},
		{"apply", "sb?", []string{"schema", "drop"}, false},
		{"history", "", nil, false},
	} {
		run := func(c call, s schema, parameters any) (any, error) {
			results, err := c.traverse(s.source(), traversal.Instruction{Name: "call", Args: []any{"schema." + service.name, parameters}})
			if service.yieldsOne {
				return only(results, err)
			}
			return results, err
		}
		on(schemaMethods, service.name, "m", func(c call, s schema) (any, error) { return run(c, s, c.arg(0)) })
		on(schemaMethods, service.name, service.takes, func(c call, s schema) (any, error) {
			parameters := value.NewMap()
			for i, arg := range c.args {
				parameters.Set(service.parameters[i], arg)
			}
			return run(c, s, parameters)
		})
	}
}
