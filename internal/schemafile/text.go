package schemafile

import (
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

// Count writes a number with its noun.
func Count(n int64, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return humanize.Comma(n) + " " + many
}

func (d *Definition) count() string {
	if d.Section == EdgeTypes {
		return Count(d.Count, "edge", "edges")
	}
	return Count(d.Count, "vertex", "vertices")
}

// Text writes the schema for a terminal, with each label's count.
func (f *File) Text() string {
	paragraphs := []string{f.heading()}
	for _, label := range slices.Concat(f.In(VertexTypes), f.In(EdgeTypes)) {
		title := label.Section.Noun() + " " + Name(label.Name) + ": " + label.count()
		paragraphs = append(paragraphs, label.paragraph(strings.Join(append([]string{title}, label.notes()...), ", ")))
	}
	if len(f.In(Properties))+len(f.In(Indexes)) > 0 {
		paragraphs = append(paragraphs, f.paragraph("on every label"))
	}
	return strings.Join(paragraphs, "\n\n") + "\n"
}

func (f *File) heading() string {
	total := func(section Section) string {
		sum := Definition{Section: section}
		for _, label := range f.In(section) {
			sum.Count += label.Count
		}
		return sum.count() + " of " + Count(int64(len(f.In(section))), "type", "types")
	}
	settings := append([]string{"mode " + f.Mode()}, f.phrases("mode")...)
	return total(VertexTypes) + ", " + total(EdgeTypes) + "; " + strings.Join(settings, ", ")
}

// notes returns what there is to say of a definition beside its name and type.
func (d *Definition) notes() []string {
	except := []string{"type", "targets"}
	if d.Get("cardinality") == "single" {
		except = append(except, "cardinality")
	}
	switch phrases := d.phrases(except...); d.Origin {
	case Inferred:
		return append(phrases, inferredWord)
	case Undeclared:
		return append(phrases, "inferred and not allowed")
	default:
		return phrases
	}
}

func (d *Definition) paragraph(title string) string {
	const indent = "  "
	var roles [][]string
	for _, from := range d.In(From) {
		targets := joined(d.targetsOf(from), func(to *Definition) string { return Name(to.Name) })
		roles = append(roles, []string{strings.TrimRight(indent+Name(from.Name)+" → "+targets, " "), strings.Join(from.notes(), ", ")})
	}
	for _, to := range d.In(To) {
		if len(to.Constraints) > 0 || !d.isReached(to) {
			roles = append(roles, []string{indent + "→ " + Name(to.Name), strings.Join(to.notes(), ", ")})
		}
	}
	return strings.Join(slices.Concat([]string{title}, Align(roles), Align(d.rows(indent))), "\n")
}

// targetsOf returns the to roles that one of an edge type's from roles reaches.
func (d *Definition) targetsOf(from *Definition) []*Definition {
	targets := from.Get("targets")
	return slices.DeleteFunc(d.In(To), func(to *Definition) bool { return targets != nil && !slices.Contains(namesIn(targets), to.Name) })
}

func (d *Definition) isReached(to *Definition) bool {
	return slices.ContainsFunc(d.In(From), func(from *Definition) bool { return slices.Contains(d.targetsOf(from), to) })
}

// rows lists the keys, each above its meta-properties, and then the indexes.
func (d *Definition) rows(indent string) (rows [][]string) {
	for _, key := range d.In(Properties) {
		rows = append(rows, []string{indent + Name(key.Name), key.typeName(), strings.Join(key.notes(), ", ")})
		rows = append(rows, key.rows(indent+"  ")...)
	}
	for _, index := range d.In(Indexes) {
		rows = append(rows, []string{indent + "index " + Name(index.Name) + strings.TrimPrefix(index.Summary(), "index")})
	}
	return rows
}

func (d *Definition) typeName() string {
	switch {
	case d.Get("type") != nil:
		return d.Show("type")
	case d.Converts.String() != "":
		return d.Converts.String()
	}
	return "any"
}
