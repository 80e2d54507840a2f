package schemafile

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trellis/trellis/internal/fault"
)

// JSON writes the file so that it diffs well: names and constraints sorted,
// sections in a fixed order, and a line for each key, role and index.
func (f *File) JSON() (string, error) {
	lines := []string{`"format": ` + formatVersion}
	return block(append(lines, f.lines()...)) + "\n", f.checkText()
}

// checkText refuses names that only a Go program can have made, and no text can hold.
func (f *File) checkText() (err error) {
	f.Walk(func(_, d *Definition) {
		names := append(d.Mentions(), d.Name)
		for _, c := range d.Constraints {
			names = append(names, c.Key)
		}
		if i := slices.IndexFunc(names, func(name string) bool { return !utf8.ValidString(name) }); i >= 0 {
			err = fault.New(fault.Output, "the name %q is not UTF-8, so no file can hold it; rename it", names[i])
		}
	})
	return err
}

func block(lines []string) string {
	return "{\n  " + strings.ReplaceAll(strings.Join(lines, ",\n"), "\n", "\n  ") + "\n}"
}

// lines returns the members of a definition's object.
func (d *Definition) lines() []string {
	var lines []string
	fields := d.fields()
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		lines = append(lines, quote(name)+": "+fields[name])
	}
	for _, section := range sections {
		if members := d.In(section); len(members) > 0 {
			lines = append(lines, quote(string(section))+": "+sectionJSON(members))
		}
	}
	return lines
}

// fields returns, as JSON, all of a definition but its members.
func (d *Definition) fields() map[string]string {
	fields, apart := map[string]string{}, map[string]string{}
	for _, c := range d.Constraints {
		if d.Section != "" && !isUsersKey(c.Key) && !slices.Contains(readingOrder, c.Key) {
			apart[c.Key] = d.valueJSON(c)
		} else {
			fields[c.Key] = d.valueJSON(c)
		}
	}
	if len(apart) > 0 {
		fields[constraintsWord] = objectOf(apart)
	}
	if len(d.Keys) > 0 {
		fields[keysWord] = listOf(d.Keys, quote)
	}
	if d.RenamedFrom != "" {
		fields[renamedFromWord] = quote(d.RenamedFrom)
	}
	if mark, ok := map[Origin]string{Inferred: "true", Undeclared: quote(undeclaredValue)}[d.Origin]; ok {
		fields[inferredWord] = mark
	}
	return fields
}

func (d *Definition) valueJSON(c Constraint) string {
	inOwnType := func(v any) string { return valueAs(v, d.Converts) }
	switch items, isList := c.Value.([]any); {
	case c.Key == "allowedValues" && isList:
		return listOf(items, inOwnType)
	case c.Key == "minValue" || c.Key == "maxValue" || c.Key == "default":
		return inOwnType(c.Value)
	}
	return Value(c.Value)
}

func sectionJSON(members []*Definition) string {
	slices.SortFunc(members, Compare)
	if members[0].Section.IsRole() && !slices.ContainsFunc(members, func(d *Definition) bool { return len(d.fields()) > 0 }) {
		return listOf(members, func(d *Definition) string { return quote(d.Name) })
	}
	lines := make([]string, len(members))
	for i, d := range members {
		lines[i] = quote(d.Name) + ": " + d.json()
	}
	return block(lines)
}

func (d *Definition) json() string {
	switch fields := d.fields(); {
	case len(d.Members) > 0 || d.Section.IsLabel() && len(fields) > 0:
		return block(d.lines())
	case len(fields) == 1 && fields["type"] != "":
		return fields["type"]
	default:
		return objectOf(fields)
	}
}
