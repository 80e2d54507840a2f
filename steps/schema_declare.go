package steps

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/schemagraph"
)

func addVertexType(op *schemaOp) error {
	name, err := op.text(0, "name")
	if err != nil {
		return err
	}
	return op.send(op.schema.AddVertexType(name))
}

func addEdgeType(op *schemaOp) error {
	name, err := op.text(0, "name")
	if err != nil {
		return err
	}
	return op.send(op.schema.AddEdgeType(name))
}

func addRole(add func(edgeType, vertexType schemagraph.Definition) (schemagraph.Definition, error)) func(*schemaOp) error {
	return func(op *schemaOp) error {
		edgeType, err := op.subject(schemagraph.EdgeType, "an edge type")
		if err != nil {
			return err
		}
		for _, arg := range op.args {
			vertexType, err := op.vertexType(arg)
			if err == nil {
				_, err = add(edgeType, vertexType)
			}
			if err != nil {
				return err
			}
		}
		return op.send(edgeType, nil)
	}
}

// keyOwner is what has property types and indexes: the schema itself, or a type.
type keyOwner interface {
	PropertyType(name string) (schemagraph.Definition, bool)
	DeclarePropertyType(name string) (schemagraph.Definition, error)
	AddIndex(name string, keys ...string) (schemagraph.Definition, error)
}

// enclosingType returns the vertex type or edge type that the input is or
// belongs to, so that calls chain. Without one it is the schema itself.
func (op *schemaOp) enclosingType() (keyOwner, error) {
	if op.start {
		return op.schema, nil
	}
	d, err := op.definition(op.input, "a type")
	for ok := err == nil; ok; d, ok = d.Owner() {
		if d.Kind() == schemagraph.VertexType || d.Kind() == schemagraph.EdgeType {
			return d, nil
		}
	}
	return op.schema, err
}

func propertyType(op *schemaOp) error {
	owner, err := op.enclosingType()
	if err != nil {
		return err
	}
	return op.sendKey(owner)
}

func metaPropertyType(op *schemaOp) error {
	key, err := op.subject(schemagraph.PropertyType, "a property type")
	if err != nil {
		return err
	}
	if owner, ok := key.Owner(); ok && owner.Kind() == schemagraph.PropertyType {
		key = owner
	}
	return op.sendKey(key)
}

func (op *schemaOp) sendKey(owner keyOwner) error {
	name, err := op.text(0, "name")
	if err != nil {
		return err
	}
	if _, exists := owner.PropertyType(name); !exists && op.refusal != "" {
		return fault.New(op.refusal, "%s('%s') would declare that key, and this traversal is read only", op.name, name)
	}
	return op.send(owner.DeclarePropertyType(name))
}

func setConstraint(op *schemaOp) error {
	d, err := op.definition(op.input, "a type, a role or an index")
	if err != nil {
		return err
	}
	key, err := op.text(0, "key")
	if err != nil {
		return err
	}
	return op.send(d, d.SetConstraint(key, argOr(op.args, 1, nil)))
}

func addIndex(op *schemaOp) error {
	texts, err := op.texts(0, "name or key")
	if err != nil {
		return err
	}
	owner, err := op.enclosingType()
	if err != nil {
		return err
	}
	// Right after metaPropertyType(), the keys are meta-properties.
	if d, ok := definitionOf(op.input); ok && d.Kind() == schemagraph.PropertyType && len(texts) > 1 {
		if key, ok := d.Owner(); ok && key.Kind() == schemagraph.PropertyType {
			if _, isMeta := key.PropertyType(texts[1]); isMeta {
				owner = key
			}
		}
	}
	return op.send(owner.AddIndex(texts[0], texts[1:]...))
}
