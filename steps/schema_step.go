package steps

import (
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/schemagraph"
)

// schemaStep is a step of the schema. The step and its service share it.
type schemaStep struct {
	traits Trait
	run    func(op *schemaOp) error
}

var schemaSteps = map[string]schemaStep{
	"addVType":         {Starts | Writes, addVertexType},
	"addEType":         {Starts | Writes, addEdgeType},
	"from":             {Writes, addRole(schemagraph.Definition.From)},
	"to":               {Writes, addRole(schemagraph.Definition.To)},
	"propertyType":     {Starts | Writes, propertyType},
	"metaPropertyType": {Writes, metaPropertyType},
	"constraint":       {Writes, setConstraint},
	"vertexType":       {Starts, findTypes(schemagraph.Schema.VertexTypes, schemagraph.Schema.VertexType)},
	"edgeType":         {Starts, findTypes(schemagraph.Schema.EdgeTypes, schemagraph.Schema.EdgeType)},
	"edgeRole":         {0, findRoles},
	"addIndex":         {Starts | Writes, addIndex},
	"type":             {0, findType},
	"instances":        {0, findInstances},
}

// lookUpMod makes a step that could declare only look up. Its argument is the
// code with which it refuses what does not exist.
const lookUpMod = "~lookUp"

func lookUpRefusal(s *Step) fault.Code {
	if mod := s.Mod(lookUpMod); mod != nil {
		return fault.Code(value.String(mod.Args[0]))
	}
	return ""
}

const settingsStep = "~settings"

func init() {
	for name, step := range schemaSteps {
		d := definition{build: step.build, traits: step.traits &^ Writes, traitsOf: func(s *Step) Trait {
			if s.Mod(lookUpMod) != nil {
				return 0
			}
			return step.traits & Writes
		}}
		if name == "to" {
			d.assemble = assembleRoleOrMove
		}
		define(name, d)
	}
	define(settingsStep, definition{traits: Starts, build: schemaStep{run: yieldSettings}.build})
}

func assembleRoleOrMove(chain *Chain, s *Step) error {
	if isMove(s.Name, s.Args) {
		return assembleTo(chain, s)
	}
	chain.Steps = append(chain.Steps, s)
	return nil
}

// IsSchemaStep reports whether a name is that of one of the schema's own steps.
func IsSchemaStep(name string) bool {
	_, ok := schemaSteps[name]
	return ok
}

// OnlyLookUp is for a caller that may not write. The steps that either find or
// declare, such as propertyType(), no longer count as writes, and refuse with
// the code what they do not find.
func (p *Plan) OnlyLookUp(code fault.Code) {
	p.Root.Any(func(s *Step) bool {
		name, isService := strings.CutPrefix(s.ServiceName(), SchemaServicePrefix)
		if !isService {
			name = s.Name
		}
		switch {
		case name == "propertyType" || name == "metaPropertyType":
			s.Mods = append(s.Mods, &Mod{Name: lookUpMod, Args: []any{string(code)}})
		case s.ServiceName() == "schema.configure" && len(s.Args) == 1 && len(s.Mods) == 0:
			s.Name, s.Args = settingsStep, nil
		}
		return false
	})
}

// schemaOp is one run of a schema step.
type schemaOp struct {
	name   string
	tx     *schemagraph.Tx
	schema schemagraph.Schema
	// start says that the step begins the traversal, and so has no input.
	start bool
	input any
	args  []any
	// refusal is set by lookUpMod.
	refusal fault.Code
	yield   func(any) error
}

func newSchemaOp(name string, env *Env, yield func(any) error) (*schemaOp, error) {
	if env.Tx == nil {
		return nil, fault.New(schemagraph.CodeStep, "%s() needs a schema, which this graph does not have", name)
	}
	return &schemaOp{name: name, tx: env.Tx, schema: env.Tx.Schema(), yield: yield}, nil
}

func (step schemaStep) build(c *compiler, s *Step, next stage) (stage, error) {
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
	if s.Is(Writes) {
		once = c.unbulked(once)
	}
	return once, nil
}

// send yields a definition, unless getting it has failed.
func (op *schemaOp) send(d schemagraph.Definition, err error) error {
	if err != nil {
		return err
	}
	return op.yield(d.Element())
}

func (op *schemaOp) sendAll(all []schemagraph.Definition) error {
	for _, d := range all {
		if !d.Exists() { // a later step has dropped it
			continue
		}
		if err := op.yield(d.Element()); err != nil {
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
		return op.own(graph, x.Element())
	}
	id, _ := value.ElementID(v)
	switch value.StructureOf(v) {
	case value.IsVertex:
		if num, ok := graph.Find(pgraph.VertexKind, id); ok {
			return pgraph.Vertex{Graph: graph, Num: num}
		}
	case value.IsEdge:
		if num, ok := graph.Find(pgraph.EdgeKind, id); ok {
			return pgraph.Edge{Graph: graph, Link: graph.Link(num)}
		}
	}
	return v
}

// definition returns the type, role or index that v stands for.
func (op *schemaOp) definition(v any, want string) (schemagraph.Definition, error) {
	d, ok := schemagraph.DefinitionOf(op.own(op.tx.Meta(), v))
	if !ok {
		return d, op.misplaced(want, v)
	}
	return d, nil
}

func (op *schemaOp) misplaced(want string, got any) error {
	return fault.New(schemagraph.CodeStep, "%s() needs %s, but has %.100s", op.name, want, value.String(got))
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
