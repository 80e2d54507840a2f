package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/schemagraph"
)

// schemaStep is a step of the schema. The step and its service share it.
type schemaStep struct {
	traits plans.Trait
	run    func(op *schemaOp) error
}

var schemaSteps = map[string]schemaStep{
	"addVType":         {plans.Starts | plans.Writes, addVertexType},
	"addEType":         {plans.Starts | plans.Writes, addEdgeType},
	"from":             {plans.Writes, addRole(schemagraph.Definition.From)},
	"to":               {plans.Writes, addRole(schemagraph.Definition.To)},
	"propertyType":     {plans.Starts | plans.Writes, propertyType},
	"metaPropertyType": {plans.Writes, metaPropertyType},
	"constraint":       {plans.Writes, setConstraint},
	"vertexType":       {plans.Starts, findTypes(schemagraph.Schema.VertexTypes, schemagraph.Schema.VertexType)},
	"edgeType":         {plans.Starts, findTypes(schemagraph.Schema.EdgeTypes, schemagraph.Schema.EdgeType)},
	"edgeRole":         {0, findRoles},
	"addIndex":         {plans.Starts | plans.Writes, addIndex},
	"type":             {0, findType},
	"instances":        {0, findInstances},
}

func lookUpRefusal(s *plans.Step) fault.Code {
	if mod := s.Mod(plans.LookUpMod); mod != nil {
		return fault.Code(value.String(mod.Args[0]))
	}
	return ""
}

func init() {
	for name, step := range schemaSteps {
		d := definition{build: step.build, traits: step.traits&^plans.Writes | plans.OfSchema, traitsOf: func(s *plans.Step) plans.Trait {
			if s.Mod(plans.LookUpMod) != nil {
				return 0
			}
			return step.traits & plans.Writes
		}}
		if name == "to" {
			d.assemble = assembleRoleOrMove
		}
		define(name, d)
	}
	define(plans.SettingsStep, definition{traits: plans.Starts, build: schemaStep{run: yieldSettings}.build})
}

func assembleRoleOrMove(chain *plans.Chain, s *plans.Step) error {
	if isMove(s.Name, s.Args) {
		return assembleTo(chain, s)
	}
	chain.Steps = append(chain.Steps, s)
	return nil
}

// schemaOp is one run of a schema step.
type schemaOp struct {
	name   string
	tx     schematx.Tx
	schema schemagraph.Schema
	// start says that the step begins the traversal, and so has no input.
	start bool
	input any
	args  []any
	// refusal is set by plans.LookUpMod.
	refusal fault.Code
	yield   func(any) error
}

func newSchemaOp(name string, env *plans.Env, yield func(any) error) (*schemaOp, error) {
	if env.Tx == nil {
		return nil, fault.New(schematx.CodeStep, "%s() needs a schema, which this graph does not have", name)
	}
	return &schemaOp{name: name, tx: env.Tx, schema: schemagraph.Of(env.Tx), yield: yield}, nil
}

func (step schemaStep) build(c *compiler, s *plans.Step, next stage) (stage, error) {
	out := c.output(next)
	op, err := newSchemaOp(s.Name, &c.run.env, out.value)
	if err != nil {
		return nil, err
	}
	op.refusal = lookUpRefusal(s)
	operands := make([]operand, len(s.Args))
	for i, arg := range s.Args {
		if operands[i], err = c.required(arg, s.Name); err != nil {
			return nil, err
		}
	}
	op.args = make([]any, len(operands))
	var once stage = stageFunc(func(t *traverser) (err error) {
		op.start, op.input = t.form == holdsNothing, t.get()
		for i, operand := range operands {
			if op.args[i], err = operand(t); err != nil {
				return err
			}
		}
		out.from(t)
		return step.run(op)
	})
	if s.Is(plans.Writes) {
		once = c.unbulked(once)
	}
	return once, nil
}

// send yields a definition, unless getting it has failed.
func (op *schemaOp) send(d schemagraph.Definition, err error) error {
	if err != nil {
		return err
	}
	return op.yield(schemagraph.ElementOf(d, schematx.Pass{}))
}

func (op *schemaOp) sendAll(all []schemagraph.Definition) error {
	for _, d := range all {
		if !d.Exists() { // a later step has dropped it
			continue
		}
		if err := op.yield(schemagraph.ElementOf(d, schematx.Pass{})); err != nil {
			return err
		}
	}
	return nil
}

// own returns the handle in a graph for a copy of one of its vertices or edges,
// or for a handle from another transaction. Anything else stays as it is.
func (op *schemaOp) own(graph pgraph.Graph, v any) any {
	switch x := v.(type) {
	case pgraph.Vertex:
		if x.Graph = storedGraph(x.Graph); x.Graph == op.tx.Data() || x.Graph == op.tx.Meta() {
			return x
		}
	case pgraph.Edge:
		if x.Graph = storedGraph(x.Graph); x.Graph == op.tx.Data() || x.Graph == op.tx.Meta() {
			return x
		}
	case *pgraph.VertexProperty:
		return &pgraph.VertexProperty{Vertex: pgraph.Vertex{Graph: storedGraph(x.Vertex.Graph), Num: x.Vertex.Num}, Prop: x.Prop}
	case schemagraph.Definition:
		return op.own(graph, schemagraph.ElementOf(x, schematx.Pass{}))
	}
	id, _ := valueop.ElementID(v)
	switch valueop.StructureOf(v) {
	case valuebase.IsVertex:
		if num, ok := graph.Find(pgraph.VertexKind, id); ok {
			return pgraph.Vertex{Graph: graph, Num: num}
		}
	case valuebase.IsEdge:
		if num, ok := graph.Find(pgraph.EdgeKind, id); ok {
			return pgraph.Edge{Graph: graph, Link: graph.Link(num)}
		}
	}
	return v
}

// definition returns the type, role or index that v stands for.
func (op *schemaOp) definition(v any, want string) (schemagraph.Definition, error) {
	d, ok := definitionOf(op.own(op.tx.Meta(), v))
	if !ok {
		return d, op.misplaced(want, v)
	}
	return d, nil
}

func (op *schemaOp) misplaced(want string, got any) error {
	return fault.New(schematx.CodeStep, "%s() needs %s, but has %.100s", op.name, want, value.String(got))
}

// subject returns the definition that the step was pushed, which must be of a kind.
func (op *schemaOp) subject(kind schemagraph.Kind, want string) (schemagraph.Definition, error) {
	d, err := op.definition(op.input, want)
	if err == nil && d.Kind() != kind {
		err = op.misplaced(want, op.input)
	}
	return d, err
}

func (op *schemaOp) text(i int, what string) (string, error) {
	text, ok := argOr(op.args, i, nil).(string)
	if !ok {
		return "", fault.New(fault.Argument, "%s() needs a %s that is a String, but has %.100s", op.name, what, value.String(argOr(op.args, i, nil)))
	}
	return text, nil
}

func (op *schemaOp) texts(from int, what string) (texts []string, err error) {
	for i := from; i < len(op.args) && err == nil; i++ {
		var text string
		text, err = op.text(i, what)
		texts = append(texts, text)
	}
	return texts, err
}

// vertexType reads an argument that is a vertex type or its name.
func (op *schemaOp) vertexType(arg any) (schemagraph.Definition, error) {
	if name, ok := arg.(string); ok {
		return op.schema.Require(schemagraph.VertexType, name)
	}
	return op.definition(arg, "a vertex type or its name as its argument")
}

// definitionOf returns the definition that a value is, or stands for in a schema graph.
func definitionOf(v any) (schemagraph.Definition, bool) {
	if d, ok := v.(schemagraph.Definition); ok {
		return d, d != schemagraph.Definition{}
	}
	x, _ := v.(valuebase.Attached)
	return schemagraph.DefinitionOf(x)
}
