package schemafile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Mermaid writes the schema as a flowchart: a box for each vertex type, and an
// arrow for each pair of them that an edge type may join. Nodes have numbered
// ids, so that a name is only ever text.
func (f *File) Mermaid() string {
	var out strings.Builder
	out.WriteString("flowchart LR\n")
	ids := map[string]string{}
	for i, label := range f.In(VertexTypes) {
		ids[label.Name] = fmt.Sprint("v", i)
		fmt.Fprintf(&out, "  v%d[%s]\n", i, label.caption(label.Name))
	}
	for i, label := range f.In(EdgeTypes) {
		drawn := false
		for _, from := range label.In(From) {
			for _, to := range label.targetsOf(from) {
				fmt.Fprintf(&out, "  %s -->|%s| %s\n", ids[from.Name], label.caption(label.Name), ids[to.Name])
				drawn = true
			}
		}
		if !drawn {
			fmt.Fprintf(&out, "  e%d{{%s}}\n", i, label.caption(label.Name))
		}
	}
	if len(f.In(Properties)) > 0 {
		fmt.Fprintf(&out, "  wide(%s)\n", (&Definition{Members: f.In(Properties)}).caption("on every label"))
	}
	return out.String()
}

func (d *Definition) caption(title string) string {
	lines := []string{"<b>" + mermaidText(title) + "</b>"}
	if phrases := d.rules(); len(phrases) > 0 {
		lines = append(lines, mermaidText(strings.Join(phrases, ", ")))
	}
	for _, key := range d.In(Properties) {
		facts := []string{key.typeName()}
		if c := key.Get("cardinality"); c != nil && c != "single" {
			facts = append(facts, key.Show("cardinality"))
		}
		facts = append(facts, key.rules("type", "cardinality", "lenient")...)
		lines = append(lines, mermaidText(key.Name)+": "+mermaidText(strings.Join(facts, ", ")))
	}
	return `"` + strings.Join(lines, "<br/>") + `"`
}

// rules is phrases without the descriptions and the user's own keys, which would crowd a diagram.
func (d *Definition) rules(except ...string) []string {
	isRule := func(key string) bool { return slices.Contains(readingOrder, key) && key != "description" }
	return d.phrases(append(slices.DeleteFunc(d.constraintKeys(), isRule), except...)...)
}

// afterEntities splits, with an invisible joiner, what Mermaid acts on even when
// it was written as entities: formulas, line breaks and icons.
var afterEntities = strings.NewReplacer("$", "$\u2060", `\`, "\\\u2060", ":fa-", ":\u2060fa-")

// mermaidText writes as an entity all that Mermaid, Markdown or HTML could act on.
func mermaidText(text string) string {
	var out strings.Builder
	for _, r := range afterEntities.Replace(Visible(text)) {
		// Mermaid finds "direction TB" anywhere in a line, even in quotes.
		isSafeSpace := r == ' ' && !strings.HasSuffix(out.String(), "direction")
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == ',' || isSafeSpace {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "#%d;", r)
		}
	}
	return out.String()
}
