package steps

import (
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

func findTypes(
	all func(schemagraph.Schema) []schemagraph.Definition, named func(schemagraph.Schema, string) (schemagraph.Definition, bool),
) func(*schemaOp) error {
	return func(op *schemaOp) error {
		names, err := op.texts(0, "name")
		if err != nil {
			return err
		}
		if len(names) == 0 {
			return op.sendAll(all(op.schema))
		}
		var found []schemagraph.Definition
		for _, name := range names {
			if d, ok := named(op.schema, name); ok {
				found = append(found, d)
			}
		}
		return op.sendAll(found)
	}
}

func findRoles(op *schemaOp) error {
	edgeType, err := op.subject(schemagraph.EdgeType, "an edge type")
	if err != nil {
		return err
	}
	direction, err := schematx.ParseDirection(argOr(op.args, 1, nil))
	if err != nil {
		return err
	}
	wanted := argOr(op.args, 0, nil)
	if _, isName := wanted.(string); !isName && wanted != nil {
		vertexType, err := op.vertexType(wanted)
		if err != nil {
			return err
		}
		wanted = vertexType.Name()
	}
	var found []schemagraph.Definition
	for _, role := range edgeType.EdgeRoles() {
		if (wanted == nil || wanted == role.VertexType().Name()) && (direction == traversal.Both || direction == role.Direction()) {
			found = append(found, role)
		}
	}
	return op.sendAll(found)
}

func findType(op *schemaOp) error {
	element, ok := op.own(op.tx.Data(), op.input).(valuebase.Attached)
	if !ok {
		return op.misplaced("a vertex, an edge or a property of the data", op.input)
	}
	return op.send(schemagraph.TypeOf(op.tx, element))
}

func findInstances(op *schemaOp) error {
	d, err := op.definition(op.input, "a type or a role")
	if err != nil {
		return err
	}
	return schemagraph.Instances(d, func(instance valuebase.Attached) error { return op.yield(instance) })
}

func yieldSettings(op *schemaOp) error { return op.yield(op.tx.Configuration()) }
