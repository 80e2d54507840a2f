package schemagraph

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/trellis/trellis/internal/schemafile"
)

// Plan is the differences between a schema and a file, in the file's order.
type Plan struct {
	Differences []Difference `json:"differences"`
	Warnings    []string     `json:"warnings,omitempty"`
	// Locked says that the schema's lock would refuse the changes.
	Locked bool `json:"locked,omitempty"`
	// Applied says that the changes have been made.
	Applied bool `json:"applied,omitempty"`
}

// Action says what a difference does.
type Action string

// The actions.
const (
	Add    Action = "add"
	Alter  Action = "change"
	Rename Action = "rename"
	Remove Action = "remove"
)

// Difference is one change of a plan.
type Difference struct {
	Action Action `json:"action"`
	// Subject is a label, a key (person.age), an index (person#byAge), a role
	// (knows from person) or a setting. The label * stands for all labels.
	Subject string `json:"subject"`
	Change  string `json:"change"`
	// Checked says that stored data could stand in the way, and Retype that it is converted.
	Checked bool `json:"checked,omitempty"`
	Retype  bool `json:"retype,omitempty"`
	// Converted counts the values that take on a new type.
	Converted int64 `json:"converted"`
	// Blocking counts the vertices and edges that stand in the way. Only Schema.Plan counts them.
	Blocking int64    `json:"blocking"`
	Examples []string `json:"examples,omitempty"`
	// NeedsDrop marks a removal that has not been allowed.
	NeedsDrop bool   `json:"needsDrop,omitempty"`
	Hint      string `json:"hint,omitempty"`

	scope scope
}

// Ready reports whether nothing would refuse the changes.
func (p Plan) Ready() bool {
	return !p.Locked && !slices.ContainsFunc(p.Differences, func(d Difference) bool { return d.Blocking > 0 || d.NeedsDrop })
}

func (d Difference) cells(applied bool) []string {
	var impact []string
	switch converted := humanize.Comma(d.Converted); {
	case applied && d.Converted > 0:
		impact = append(impact, schemafile.Count(d.Converted, "value", "values")+" converted")
	case applied:
	case d.Retype || d.Converted > 0:
		impact = append(impact, converted+map[bool]string{true: " converts", false: " convert"}[d.Converted == 1],
			schemafile.Count(d.Blocking, "does not", "do not"))
	case d.Blocking > 0:
		impact = append(impact, schemafile.Count(d.Blocking, "element", "elements")+" in the way")
	case d.Checked:
		impact = append(impact, "nothing in the way")
	}
	if d.NeedsDrop {
		impact = append(impact, "needs drop")
	}
	sign := map[Action]string{Add: "+ ", Alter: "~ ", Rename: "~ ", Remove: "- "}[d.Action]
	return []string{sign + d.Subject, d.Change, strings.Join(impact, ", ")}
}

// Lines returns a line of text for each difference.
func (p Plan) Lines() []string {
	rows := make([][]string, len(p.Differences))
	for i, d := range p.Differences {
		rows[i] = d.cells(p.Applied)
	}
	return schemafile.Align(rows)
}

// String writes the plan like a diff, safe for a terminal, and sums it up.
func (p Plan) String() string {
	if len(p.Differences) == 0 {
		return "No changes: the schema matches the file.\n"
	}
	var out strings.Builder
	for i, line := range p.Lines() {
		d := p.Differences[i]
		out.WriteString(line + "\n")
		for _, example := range d.exampleLines() {
			out.WriteString("      " + schemafile.Visible(example) + "\n")
		}
		if d.Hint != "" && !p.Applied {
			out.WriteString("      " + d.Hint + "\n")
		}
	}
	return out.String() + "\n" + p.summary() + "\n"
}

// exampleLines writes once what examples say alike of different elements.
func (d Difference) exampleLines() (lines []string) {
	var said string
	for _, example := range d.Examples {
		at := max(strings.LastIndex(example, " (vertex "), strings.LastIndex(example, " (edge "), 0)
		if last := len(lines) - 1; at > 0 && example[:at] == said {
			lines[last] = strings.TrimSuffix(lines[last], ")") + ", " + example[at+len(" ("):]
		} else {
			lines, said = append(lines, example), example[:at]
		}
	}
	if len(lines) == 1 && d.Blocking > int64(len(d.Examples)) {
		lines[0] = strings.TrimSuffix(lines[0], ")") + ", …)"
	}
	return lines
}

func (p Plan) summary() string {
	changes := schemafile.Count(int64(len(p.Differences)), "change", "changes")
	if p.Applied {
		return "Applied " + changes + "."
	} else if p.Ready() {
		return changes + ", ready to apply."
	}
	var blocked, removals int64
	for _, d := range p.Differences {
		if d.Blocking > 0 {
			blocked++
		}
		if d.NeedsDrop {
			removals++
		}
	}
	var reasons []string
	if blocked > 0 {
		reasons = append(reasons, fmt.Sprint("stored data stands in the way of ", blocked))
	}
	if removals > 0 {
		reasons = append(reasons, schemafile.Count(removals, "removal needs", "removals need")+" drop")
	}
	if p.Locked {
		reasons = append(reasons, "the schema is locked")
	}
	return changes + ", not ready: " + strings.Join(reasons, "; ") + "."
}
