package migrate_test

import (
	"testing"

	"github.com/trellis/trellis/internal/testkit/outside"
)

// The guide's walk, on a real graph. The server's limits are far below what the migration takes.
func TestAirRoutes(t *testing.T) {
	nodes, edges := outside.Path(t, "air-routes/nodes.csv"), outside.Path(t, "air-routes/edges.csv")
	eachRoute(t, []string{"--max-request-size", "1KiB", "--max-transaction-size", "16KiB"}, func(d *desk) {
		d.expect(0, []string{"load", nodes, edges})
		d.schema(0, "show", "3,749 vertices of 4 types, 57,645 edges of 2 types; mode auto",
			"vertex type airport: 3,504 vertices, inferred", "elev Integer inferred", "edge type route: 50,637 edges", "airport → airport")
		d.schema(0, "export schema.json")
		d.schema(0, "plan schema.json --check", "No changes")

		d.edit(`"code": {`, `"code": {"unique": true, `)
		d.edit(`"desc": {`, `"description": {"renamedFrom": "desc", `)
		d.edit(`"elev": {"cardinality": "single", "inferred": true, "type": "Integer"}`, `"elev": "Double"`)
		d.schema(0, "plan schema.json",
			"+ airport.code unique (now declared) nothing in the way",
			"~ airport.desc renamed to description",
			"~ airport.elev type Integer → Double 3,504 convert, 0 do not", "ready to apply")
		d.query(0, `g.V().has('code', 'AUS').values('elev')`, "542")
		d.schema(0, "apply schema.json", "3,504 values converted")
		d.query(0, `g.V().has('code', 'AUS').values('elev', 'description')`, "542.0", "Austin Bergstrom International Airport")
		d.query(0, `g.V().has('desc').groupCount().by(label).order(local).by(keys)`, "{continent=7, country=237, version=1}")
		d.query(1, `g.addV('airport').property('code', 'AUS')`, "schema.unique")

		// The count is checked against a query that does not use the schema.
		d.query(0, `g.V().hasLabel('airport').groupCount().by('city').select(values).unfold().is(gt(1)).sum()`, "259")
		d.edit(`"city": {`, `"city": {"unique": true, `)
		d.schema(1, "plan schema.json", "259 elements in the way")
		d.edit(`"city": {"unique": true, `, `"city": {`)

		d.edit(`"format": 1,`, `"format": 1, "mode": "strict",`)
		d.schema(0, "apply schema.json", "~ mode auto → strict, which declares")
		d.schema(0, "plan schema.json --check", "No changes")
		d.schema(0, "validate", "The data meets the schema.")
		d.query(1, `g.V().has('code', 'AUS').property('elve', 1)`, "did you mean elev?")
		d.query(0, `schema.history().findAll { !it.inferred }*.gremlin`,
			"propertyType('desc').property('name', 'description')", "propertyType('elev').constraint('type', 'Double')",
			"propertyType('code').constraint('unique', true)", "['mode': 'strict']")
	})
}
