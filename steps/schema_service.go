package steps

import (
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

type params = map[string]string

const (
	vertexTypesParam = "A vertex type, its name, or a list of them"
	scopeParam       = "graph (the default) or transaction"
)

func init() {
	name := params{"name": "The name"}
	stepService("addVType", name, byName("name"))
	stepService("propertyType", name, byName("name"))
	stepService("metaPropertyType", name, byName("name"))
	stepService("constraint", params{"key": "The constraint", "value": "Its value; null removes it"}, byName("key", "value"))
	stepService("type", params{}, byName())
	stepService("instances", params{}, byName())
	for _, step := range [...]string{"vertexType", "edgeType"} {
		stepService(step, params{"name": "A name or a list of names; all without it"}, spread("name"))
	}
	for _, step := range [...]string{"from", "to"} {
		stepService(step, params{step: vertexTypesParam, "name": "The same"}, spread(step, "name"))
	}
	stepService("addIndex", params{"name": "The name", "keys": "A key or a list of keys"}, func(call *ServiceCall) []any {
		return append(byName("name")(call), spread("keys")(call)...)
	})
	stepService("edgeRole", params{
		"name": "The vertex type; any without it", "direction": "OUT or IN; both without it",
		"from": "Short for a name and OUT", "to": "Short for a name and IN",
	}, roleArguments)
	schemaService("addEType", plans.Starts|plans.Writes, params{"name": "The name", "from": vertexTypesParam, "to": vertexTypesParam}, callAddEdgeType)
	schemaService("property", plans.Writes, params{"name": "A new name", "key": "Or else a key", "value": "Its value"}, callProperty)
	schemaService("drop", plans.Writes, params{}, callDrop)

	schemaService("configure", plans.Starts|plans.Writes, nil, callConfigure)
	schemaService("instanceCount", 0, params{}, callInstanceCount)
	schemaService("validate", plans.Starts, params{"limit": "How many violations to yield at most"}, callValidate)
	schemaService("lock", plans.Starts|plans.Writes, params{"scope": scopeParam}, callLock(schemagraph.Schema.Lock))
	schemaService("unlock", plans.Starts|plans.Writes, params{"scope": scopeParam}, callLock(schemagraph.Schema.Unlock))
	schemaService("history", plans.Starts, params{}, callHistory)
}

// schemaService defines the service schema.NAME, which may follow any step.
func schemaService(name string, traits plans.Trait, params params, run func(*schemaOp, *ServiceCall) error) {
	defineService(&Service{
		Name: plans.SchemaServicePrefix + name, Params: params, manages: true,
		Starts: traits&plans.Starts != 0, Follows: true, Writes: traits&plans.Writes != 0,
		Call: func(call *ServiceCall) error {
			op, err := newSchemaOp(name, call.env, call.Yield)
			if err != nil {
				return err
			}
			op.start, op.input, op.refusal = call.Start, call.Input, call.refusal
			return run(op, call)
		},
	})
}

// stepService defines the service that does a step, given how its parameters become arguments.
func stepService(name string, params params, arguments func(*ServiceCall) []any) {
	step := schemaSteps[name]
	schemaService(name, step.traits, params, func(op *schemaOp, call *ServiceCall) error {
		if op.args = arguments(call); len(op.args) == 0 && step.traits&plans.Writes != 0 {
			return fault.New(fault.Argument, "%s%s needs the parameter %[2]s", plans.SchemaServicePrefix, name)
		}
		return step.run(op)
	})
}

func byName(names ...string) func(*ServiceCall) []any {
	return func(call *ServiceCall) []any {
		args := make([]any, len(names))
		for i, name := range names {
			args[i] = call.param(name)
		}
		return args
	}
}

// spread makes an argument of each value or member of a list among some parameters.
func spread(names ...string) func(*ServiceCall) []any {
	return func(call *ServiceCall) (args []any) {
		for _, v := range byName(names...)(call) {
			if v != nil {
				args = append(args, spreadIDs([]any{v})...)
			}
		}
		return args
	}
}

func roleArguments(call *ServiceCall) []any {
	if from := call.param("from"); from != nil {
		return []any{from, traversal.Out}
	}
	if to := call.param("to"); to != nil {
		return []any{to, traversal.In}
	}
	return byName("name", "direction")(call)
}

func callAddEdgeType(op *schemaOp, call *ServiceCall) error {
	op.args = byName("name")(call)
	op.yield = func(edgeType any) error {
		op.input = edgeType
		return nil
	}
	if err := addEdgeType(op); err != nil {
		return err
	}
	for _, step := range [...]string{"from", "to"} {
		op.args = spread(step)(call)
		if err := schemaSteps[step].run(op); err != nil {
			return err
		}
	}
	return call.Yield(op.input)
}

func callProperty(op *schemaOp, call *ServiceCall) error {
	d, err := op.definition(op.input, "a type, a role or an index")
	if err != nil {
		return err
	}
	if op.args = byName("key", "value")(call); call.Params.Has("name") {
		op.args = []any{"name", call.param("name")}
	}
	key, err := op.text(0, "key")
	if err == nil {
		_, err = op.tx.SetProperty(schemagraph.ElementOf(d, schematx.Pass{}), schematx.Write{Key: key, Value: op.args[1]})
	}
	return op.send(d, err)
}

func callDrop(op *schemaOp, _ *ServiceCall) error {
	doomed, ok := op.own(op.tx.Meta(), op.input).(valuebase.Attached)
	if !ok || !schematx.InSchema(doomed) {
		return op.misplaced("a type, a role, an index or a constraint", op.input)
	}
	return op.tx.Remove(doomed)
}

func callConfigure(op *schemaOp, call *ServiceCall) error {
	if err := op.schema.Configure(call.Params); err != nil {
		return err
	}
	return yieldSettings(op)
}

func callInstanceCount(op *schemaOp, _ *ServiceCall) error {
	d, err := op.definition(op.input, "a type")
	if err != nil {
		return err
	}
	n, err := d.InstanceCount()
	if err != nil {
		return err
	}
	return op.yield(n)
}

func callValidate(op *schemaOp, call *ServiceCall) error {
	left := quota(-1)
	if v := call.param("limit"); v != nil {
		limit, ok := valueop.ToInt64(v)
		if !ok || limit < 0 || !value.Equal(limit, v) {
			return fault.New(fault.Argument, "the limit of schema.validate must be a whole number, 0 or more, but is %.100s", value.String(v))
		}
		if left = quota(limit); limit == 0 {
			return nil
		}
	}
	err := op.schema.EachViolation(func(v schemagraph.Violation) error { return left.spend(op.yield(violationMap(v))) })
	return left.outcome(err)
}

func callLock(set func(schemagraph.Schema, schemagraph.Scope) error) func(*schemaOp, *ServiceCall) error {
	return func(op *schemaOp, call *ServiceCall) error {
		scope := string(schemagraph.GraphScope)
		if v := call.param("scope"); v != nil {
			scope = value.String(v)
		}
		if err := set(op.schema, schemagraph.Scope(scope)); err != nil {
			return err
		}
		return op.yield(value.MapOf("locked", op.schema.Locked(), "scope", strings.ToLower(scope)))
	}
}

func callHistory(op *schemaOp, _ *ServiceCall) error {
	changes, err := op.schema.History()
	for i := 0; i < len(changes) && err == nil; i++ {
		err = op.yield(changeMap(changes[i]))
	}
	return err
}
