package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/schemafile"
	"github.com/trellis/trellis/schemagraph"
)

func init() {
	const fileParam = "A schema file's JSON, as text or as a map"
	migrate := params{"schema": fileParam, "drop": "True: remove what the file leaves out", "merge": "True: keep what the file leaves out"}
	schemaService("store", plans.Starts, params{"format": "json (the default), gremlin, mermaid or text"}, callStore)
	schemaService("plan", plans.Starts, migrate, callMigration(schemagraph.Schema.Plan))
	schemaService("apply", plans.Starts|plans.Writes, migrate, callMigration(schemagraph.Schema.Apply))
	schemaService("load", plans.Starts|plans.Writes, params{"schema": fileParam},
		callMigration(func(s schemagraph.Schema, file string, _ schemagraph.MigrateOptions) (schemagraph.Plan, error) {
			return s.Load(file)
		}))
}

func callStore(op *schemaOp, call *ServiceCall) error {
	var format schemagraph.Format
	if v := call.param("format"); v != nil {
		format = schemagraph.Format(value.String(v))
	}
	text, err := op.schema.Store(format)
	if err != nil {
		return err
	}
	return op.yield(text)
}

func callMigration(run func(schemagraph.Schema, string, schemagraph.MigrateOptions) (schemagraph.Plan, error)) func(*schemaOp, *ServiceCall) error {
	return func(op *schemaOp, call *ServiceCall) error {
		var file string
		switch v := call.param("schema").(type) {
		case string:
			file = v
		case *value.Map:
			file = schemafile.Value(v)
		default:
			return fault.New(fault.Argument, "%s%s needs the parameter schema: a schema file's JSON, as text or as a map", plans.SchemaServicePrefix, op.name)
		}
		for _, name := range [...]string{"drop", "merge"} {
			if v := call.param(name); v != nil && v != true && v != false {
				return fault.New(fault.Argument, "the parameter %s must be true or false, but is %.100s", name, value.String(v))
			}
		}
		plan, err := run(op.schema, file, schemagraph.MigrateOptions{Drop: call.param("drop") == true, Merge: call.param("merge") == true})
		if err != nil {
			return err
		}
		for _, difference := range differenceMaps(plan) {
			if err := op.yield(difference); err != nil {
				return err
			}
		}
		return nil
	}
}
