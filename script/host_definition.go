package script

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

// definitionMethods are those of the schema graph's types, roles and indexes,
// beside those that every element has.
var definitionMethods = table{}

// definitionClasses holds the labels in the schema graph of each class.
var definitionClasses = map[string][]string{
	"VertexType": {"vertexType"}, "EdgeType": {"edgeType"}, "PropertyType": {"propertyType"}, "EdgeRole": {"from", "to"},
}

func init() {
	for class := range definitionClasses {
		defineClass(class)
		conversions[class] = func(r *run, v any) (any, error) { return r.toDefinition(v, class) }
	}
	field(definitionMethods, "get", func(e *element) *element { return e })
	definePresence(definitionMethods, func(_ call, e *element) (*optional, error) { return optionalOf(e), nil })
	defineDefinitionReads()
	defineDefinitionChanges()
	defineRoles()
}

func isDefinition(v any, class string) bool {
	e, ok := v.(*element)
	if !ok || !e.source.onSchema || e.owner != nil {
		return false
	}
	for _, label := range definitionClasses[class] {
		if labelOf(e) == label {
			return true
		}
	}
	return false
}

// toDefinition runs a traversal that is assigned to a variable of a type's class.
func (r *run) toDefinition(v any, class string) (_ any, err error) {
	switch given := v.(type) {
	case *walk:
		// All of it must run, and not just up to its first result.
		var all *list
		if all, err = r.gather(given, -1); err == nil {
			v, err = r.first(r.cursorOver(all))
		}
	case *optional:
		v, err = given.get()
	}
	if err == nil && v != nil && !isDefinition(v, class) {
		err = errAs("ClassCastException", "%s cannot be converted to %s", shortText(v), class)
	}
	return v, err
}

// definitionOf returns what an element of the schema graph defines.
func (r *run) definitionOf(e *element) (schemagraph.Definition, error) {
	if _, err := r.txOf(e.source.graph).Open(r.ctx); err != nil {
		return schemagraph.Definition{}, err
	}
	if err := r.refind(e); err != nil {
		return schemagraph.Definition{}, err
	}
	if e.handle == nil {
		return schemagraph.Definition{}, errGone(e)
	}
	definition, ok := schemagraph.DefinitionOf(e.handle)
	if !ok {
		return definition, fault.New(fault.Argument, "%s is not a type, a role or an index", value.String(e))
	}
	return definition, nil
}

// onDefinition defines a method that reads a definition.
func onDefinition(names, takes string, read func(c call, d schemagraph.Definition) (any, error)) {
	definitionMethods.add(names, &method{takes: takes, getter: takes == "", do: func(c call) (any, error) {
		e := c.self.(*element)
		d, err := c.definitionOf(e)
		if err != nil {
			return nil, err
		}
		v, err := read(c, d)
		return c.fromSchema(e.source.graph, v, err)
	}})
}

func defineDefinitionReads() {
	for name, list := range map[string]func(schemagraph.Definition) []schemagraph.Definition{
		"propertyTypes": schemagraph.Definition.PropertyTypes, "indexes": schemagraph.Definition.Indexes,
		"edgeRoles":       schemagraph.Definition.EdgeRoles,
		"fromVertexTypes": schemagraph.Definition.FromVertexTypes, "toVertexTypes": schemagraph.Definition.ToVertexTypes,
	} {
		onDefinition(name, "", func(_ call, d schemagraph.Definition) (any, error) { return list(d), nil })
	}
	onDefinition("name", "", func(_ call, d schemagraph.Definition) (any, error) { return d.Name(), nil })
	onDefinition("instanceCount", "", func(_ call, d schemagraph.Definition) (any, error) { return d.InstanceCount() })
	onDefinition("constraint", "s", func(c call, d schemagraph.Definition) (any, error) { return d.Constraint(c.str(0)), nil })
	onDefinition("constraints", "", func(_ call, d schemagraph.Definition) (any, error) {
		all := value.NewMap()
		for _, constraint := range d.Constraints() {
			all.Set(constraint.Key, constraint.Value)
		}
		return all, nil
	})
	onDefinition("index", "s", func(c call, d schemagraph.Definition) (any, error) {
		index, found := d.Index(c.str(0))
		return lookedUp(index, found, d.String()+" has no index "+c.str(0))
	})
}

// onChange defines a method that changes a definition.
func onChange(names, takes string, change func(c call, s schemagraph.Schema, d schemagraph.Definition) (any, error)) {
	markWrites(names)
	on(definitionMethods, names, takes, func(c call, e *element) (any, error) {
		d, err := c.definitionOf(e)
		if err != nil {
			return nil, err
		}
		return c.changeSchema(e.source.graph, func(s schemagraph.Schema) (any, error) { return change(c, s, d) })
	})
}

func defineDefinitionChanges() {
	onChange("constraint", "sa", func(c call, _ schemagraph.Schema, d schemagraph.Definition) (any, error) {
		v, _, err := c.freezeAs(result, c.arg(1))
		if err != nil {
			return nil, err
		}
		return d, d.SetConstraint(c.str(0), v)
	})
	onChange("drop", "", func(_ call, _ schemagraph.Schema, d schemagraph.Definition) (any, error) { return nil, d.Drop() })
	onChange("addIndex", "ss*", func(c call, _ schemagraph.Schema, d schemagraph.Definition) (any, error) {
		return d.AddIndex(c.str(0), c.strings(1)...)
	})
	on(definitionMethods, "propertyType metaPropertyType", "s", func(c call, e *element) (any, error) {
		d, err := c.definitionOf(e)
		if err != nil {
			return nil, err
		}
		if d.Kind() == schemagraph.PropertyType && c.name == "propertyType" { // a sibling, so that calls chain
			owner, owned := d.Owner()
			if d = owner; !owned {
				return c.invoke(schema{e.source.graph}, c.name, c.args)
			}
		}
		return c.propertyType(e.source.graph, d, d.String())
	})
	markWrites("metaPropertyType")
}

// vertexType takes a vertex type or its name.
func (c call) vertexType(arg any) (schemagraph.Definition, error) {
	if name, ok := arg.(string); ok {
		tx, err := c.txOf(c.self.(*element).source.graph).Open(c.ctx)
		if err != nil {
			return schemagraph.Definition{}, err
		}
		return schemagraph.Of(tx).Require(schemagraph.VertexType, name)
	}
	v, err := c.toDefinition(arg, "VertexType")
	if err != nil {
		return schemagraph.Definition{}, err
	}
	e, ok := v.(*element)
	if !ok || e.source.graph.tx != c.self.(*element).source.graph.tx {
		return schemagraph.Definition{}, fault.New(fault.Argument, "%s() takes a vertex type of the same schema, or its name", c.name)
	}
	return c.definitionOf(e)
}

func defineRoles() {
	onChange("from to", "a", func(c call, _ schemagraph.Schema, d schemagraph.Definition) (any, error) {
		vertexType, err := c.vertexType(c.arg(0))
		switch {
		case err != nil:
		case c.name == "from":
			_, err = d.From(vertexType)
		default:
			_, err = d.To(vertexType)
		}
		return d, err
	})
	onDefinition("edgeRole", "aD?", func(c call, d schemagraph.Definition) (any, error) {
		vertexType, err := c.vertexType(c.arg(0))
		if err != nil {
			return nil, err
		}
		direction, given := c.arg(1).(traversal.Direction)
		if !given {
			direction = traversal.Both
		}
		role, found := d.EdgeRole(vertexType, direction)
		return lookedUp(role, found, d.String()+" has no such role for "+vertexType.String())
	})
	onDefinition("edgeType vertexType direction", "", func(c call, d schemagraph.Definition) (any, error) {
		switch {
		case d.Kind() != schemagraph.Role:
			return nil, fault.New(schematx.CodeStep, "%s() needs an edge role, but has %s", c.name, d)
		case c.name == "edgeType":
			return d.EdgeType(), nil
		case c.name == "vertexType":
			return d.VertexType(), nil
		}
		return d.Direction(), nil
	})
}
