package script

import (
	"fmt"
	"strings"

	"github.com/trellis/trellis/schemagraph"
)

// The tables keep JanusGraph's columns and widths, because tools cut them apart.
const (
	topRule, innerRule = 96, 99

	threeColumns    = "%-30v | %-11v | %-50v |\n"
	edgeColumns     = "%-30v | %-11v | %-11v | %-36v |\n"
	indexColumns    = "%-30v | %-11v | %-9v | %-14v | %-10v %10v |\n"
	relationColumns = "%-30v | %-11v | %-9v | %-14v | %-8v | %10v |\n"
)

// schemaPrinter writes the tables of printSchema().
type schemaPrinter struct {
	schema schemagraph.Schema
	text   strings.Builder
}

func init() {
	vertices, edges, keys, indexes := (*schemaPrinter).vertexLabels, (*schemaPrinter).edgeLabels, (*schemaPrinter).keys, (*schemaPrinter).indexes
	for name, tables := range map[string][]func(*schemaPrinter){
		"printSchema": {vertices, edges, keys, indexes}, "printVertexLabels": {vertices}, "printEdgeLabels": {edges},
		"printPropertyKeys": {keys}, "printIndexes": {indexes},
	} {
		on(managementMethods, name, "", reading(func(c call, s schemagraph.Schema) (any, error) {
			p := &schemaPrinter{schema: s}
			p.rule(topRule)
			for _, write := range tables {
				write(p)
			}
			return p.text.String(), c.reserve(int64(p.text.Len()))
		}))
	}
}

func (p *schemaPrinter) rule(width int) { p.text.WriteString(strings.Repeat("-", width) + "\n") }

func (p *schemaPrinter) table(columns string, heading []any, rows [][]any) {
	fmt.Fprintf(&p.text, columns, heading...)
	p.rule(innerRule)
	for _, row := range rows {
		fmt.Fprintf(&p.text, columns, row...)
	}
	p.rule(innerRule)
}

func (p *schemaPrinter) vertexLabels() {
	var rows [][]any
	for _, t := range vertexLabels(p.schema) {
		rows = append(rows, []any{t, t.has(partitionedKey), t.has("static")})
	}
	p.table(threeColumns, []any{"Vertex Label Name", "Partitioned", "Static"}, rows)
}

func (p *schemaPrinter) edgeLabels() {
	var rows [][]any
	for _, t := range janusTypes(p.schema, schemagraph.EdgeType) {
		rows = append(rows, []any{t, !t.has("unidirected"), t.has("unidirected"), t.multiplicity()})
	}
	p.table(edgeColumns, []any{"Edge Label Name", "Directed", "Unidirected", "Multiplicity"}, rows)
}

func (p *schemaPrinter) keys() {
	var rows [][]any
	for _, t := range janusTypes(p.schema, schemagraph.PropertyType) {
		rows = append(rows, []any{t, t.cardinality(), "class " + strings.Replace(string(t.dataType()), "byte[]", "[B", 1)})
	}
	p.table(threeColumns, []any{"Property Key Name", "Cardinality", "Data Type"}, rows)
}

func (p *schemaPrinter) indexes() {
	p.graphIndexes("Graph Index (Vertex)", schemagraph.VertexType)
	p.graphIndexes("Graph Index (Edge)", schemagraph.EdgeType)
	var rows [][]any
	for _, x := range janusIndexes(p.schema, janusIndex.isRelational) {
		rows = append(rows, []any{x, x.scope(), x.direction(), x.keys()[0], x.order(), x.status()})
	}
	p.table(relationColumns, []any{"Relation Index (VCI)", "Type", "Direction", "Sort Key", "Order", "Status"}, rows)
}

func (p *schemaPrinter) graphIndexes(title string, element schemagraph.Kind) {
	var rows [][]any
	for _, x := range graphIndexes(p.schema, element) {
		row := []any{x, "Composite", x.isUnique(), x.backend()}
		if x.isMixed() {
			row[1] = "Mixed"
		}
		for _, key := range x.keys() {
			rows, row = append(rows, append(row, key+":", x.status())), []any{"", "", "", ""}
		}
	}
	p.table(indexColumns, []any{title, "Type", "Unique", "Backing", "Key:", "Status"}, rows)
}
