package csv

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/traversal"
)

// role is what a column is for.
type role int

const (
	property role = iota
	idRole
	labelRole
	fromRole
	toRole
	// kindRole says "vertex" or "edge", in a file that holds both.
	kindRole
	roleCount
)

var (
	reservedHeadings = [roleCount]string{"", "~id", "~label", "~from", "~to", "~kind"}
	// cypherHeadings are those of Neptune's other CSV format.
	cypherHeadings = map[string]role{":id": idRole, ":label": labelRole, ":type": labelRole, ":start_id": fromRole, ":end_id": toRole}
)

// roleOf also says whether the heading is one of the format's own.
func (o Options) roleOf(heading string) (r role, reserved bool) {
	lower := strings.ToLower(heading)
	if i := slices.Index(reservedHeadings[:], lower); i > 0 {
		return role(i), true
	}
	if r, ok := cypherHeadings[lower]; ok {
		return r, true
	}
	for r, name := range [...]string{idRole: o.ID, labelRole: o.Label, fromRole: o.From, toRole: o.To} {
		if name != "" && isNamed(heading, name) {
			return role(r), false
		}
	}
	return property, false
}

// isNamed reports whether a heading has the name, with or without a type.
func isNamed(heading, name string) bool {
	name = strings.TrimSpace(name)
	if strings.EqualFold(heading, name) {
		return true
	}
	c, err := parseHeading(heading)
	return err == nil && strings.EqualFold(c.name, name)
}

// graphSON is the type of a column whose cells are GraphSON, and hold any value.
const graphSON = datatype.Object

// column is a column of a property.
type column struct {
	index       int
	name        string
	dataType    datatype.Type // None if the heading has none
	cardinality traversal.Cardinality
	array       bool
}

var typeSuffix = regexp.MustCompile(`(?i)^\s*(\w+)\s*(\[\])?\s*(?:\(\s*(single|set|list)\s*\))?\s*(\[\])?\s*$`)

func typeName(t datatype.Type) string {
	switch t {
	case datatype.Integer:
		return "Int"
	case datatype.Boolean:
		return "Bool"
	case graphSON:
		return "GraphSON"
	}
	return t.String()
}

// parseHeading reads name:Type(cardinality)[], of which all but the name may be left out.
func parseHeading(heading string) (column, error) {
	parts := splitEscaped(heading, ':')
	if len(parts) == 1 {
		return column{name: parts[0]}, nil
	}
	suffix := parts[len(parts)-1]
	c := column{name: strings.Join(parts[:len(parts)-1], ":")}
	if match := typeSuffix.FindStringSubmatch(suffix); match != nil {
		c.array, c.cardinality = match[2]+match[4] != "", traversal.Cardinality(strings.ToLower(match[3]))
		if t, _ := datatype.Parse(match[1]); record.HasText(t) {
			c.dataType = t
		} else if strings.EqualFold(match[1], typeName(graphSON)) {
			c.dataType = graphSON
		}
	}
	if c.dataType == datatype.None {
		usual := []string{"String", "Int", "Long", "Float", "Double", "Bool", "Date"}
		return c, fmt.Errorf(`there is no type %s; the usual ones are %s, and a colon in a name is written \:%s`,
			record.Quote(suffix), strings.Join(usual, ", "), fault.Suggest(suffix, usual))
	}
	return c, nil
}

// heading is the reverse of parseHeading.
func (c column) heading() string {
	text := escape(c.name, ':') + ":" + typeName(c.dataType)
	if c.cardinality != "" {
		text += "(" + string(c.cardinality) + ")"
	}
	if c.array {
		text += "[]"
	}
	return text
}

// Table is a file whose header has been read.
type Table struct {
	layout
	open    record.Opener
	options Options
	schema  Schema

	headings []string
	// at holds the index of the column of each role, or -1.
	at      [roleCount]int
	columns []column
	// width is the number of cells that a row must have.
	width int
	// neptune says that the header has the format's own headings.
	neptune bool
	// quotesAll says that the file quotes every cell, so that "" is no value.
	quotesAll bool
	// sharesNames says that some key may have several columns.
	sharesNames bool
}

// Open finds and checks a file's header.
func Open(open record.Opener, options Options, schema Schema) (*Table, error) {
	l, err := findLayout(open, options)
	if err != nil {
		return nil, err
	}
	t := &Table{layout: l, open: open, options: options, schema: schema}
	for i, c := range l.header {
		if t.headings = append(t.headings, strings.TrimSpace(c.text)); t.headings[i] != "" {
			t.width = i + 1
		}
		_, reserved := options.roleOf(t.headings[i])
		t.neptune = t.neptune || reserved
	}
	t.quotesAll = !t.neptune || !slices.ContainsFunc(l.header[:t.width], func(c cell) bool { return !c.quoted })
	if err := t.assignColumns(); err != nil {
		return nil, err
	}
	return t, t.checkRoles()
}

// HasEnds reports whether the table holds edges.
func (t *Table) HasEnds() bool { return t.at[fromRole] >= 0 }

// HasIDs reports whether the table has a column of ids.
func (t *Table) HasIDs() bool { return t.at[idRole] >= 0 }

func (t *Table) assignColumns() error {
	for r := range t.at {
		t.at[r] = -1
	}
	seen, names := map[column]int{}, map[string]bool{}
	for i, heading := range t.headings {
		place := record.Place{Line: t.line, Column: i + 1}
		r, reserved := t.options.roleOf(heading)
		if !reserved && r != property && slices.ContainsFunc(t.headings, func(h string) bool { return strings.EqualFold(h, reservedHeadings[r]) }) {
			r = property // the file's own column wins over a flag that is meant for another file
		}
		switch {
		case heading == "":
		case r != property && t.at[r] >= 0:
			return place.Faultf("%s repeats column %d", record.Quote(heading), t.at[r]+1)
		case r != property:
			t.at[r] = i
		default:
			c, err := t.propertyColumn(t.header[i])
			if err != nil {
				return place.Faultf("%v", err)
			}
			if earlier := seen[c]; earlier > 0 {
				return place.Faultf("%s repeats column %d; rename one of them", record.Quote(heading), earlier)
			}
			seen[c], c.index = i+1, i
			t.columns, names[strings.ToLower(c.name)] = append(t.columns, c), true
			t.sharesNames = len(names) < len(t.columns)
		}
	}
	return nil
}

func (t *Table) propertyColumn(heading cell) (column, error) {
	text := heading.text
	if t.neptune {
		text = unguard(text)
	}
	c, err := parseHeading(text)
	if err != nil && !t.neptune {
		c, err = column{name: text}, nil // a spreadsheet's colon, as in "Time: start"
	}
	if t.quotesAll || !heading.quoted {
		c.name = strings.TrimSpace(c.name)
	}
	switch {
	case err != nil:
	case c.name == "":
		err = fmt.Errorf("%s has a type but no name", record.Quote(text))
	case strings.HasPrefix(c.name, "~"):
		err = fmt.Errorf("there is no column %s, and a key cannot begin with ~%s", record.Quote(text), fault.Suggest(c.name, reservedHeadings[1:]))
	case c.array && c.cardinality == traversal.Single:
		err = fmt.Errorf("%s is both an array and single", record.Quote(text))
	}
	return c, err
}

func (t *Table) checkRoles() error {
	place := record.Place{Line: t.line}
	switch {
	case t.at[fromRole] >= 0 && t.at[toRole] < 0:
		return place.Faultf("the header has %s but not %s; an edge has two ends", t.headings[t.at[fromRole]], t.headingFor(toRole, t.options.To))
	case t.at[toRole] >= 0 && t.at[fromRole] < 0:
		return place.Faultf("the header has %s but not %s; an edge has two ends", t.headings[t.at[toRole]], t.headingFor(fromRole, t.options.From))
	case t.roles > 0 || !t.options.needsRoles():
		return nil
	}
	headings := record.Quote(strings.Join(t.headings, ", "))
	if t.rival > 0 {
		headings += fmt.Sprintf(", unless it is line %d", t.rival)
	}
	var missing []string
	for _, named := range t.options.namedColumns() {
		missing = append(missing, fmt.Sprintf("%s for %s", record.Quote(named.name), named.flag))
	}
	if len(missing) > 0 {
		return place.Faultf("there is no column %s; the header has %s%s",
			strings.Join(missing, ", nor "), headings, fault.Suggest(cmp.Or(t.options.ID, t.options.From), t.headings))
	}
	return place.Faultf("the header has no ~id or ~from, nor a column that a flag names; name its columns (%s) "+
		"with --id and --label, or with --from and --to", headings)
}

func (t *Table) headingFor(r role, option string) string {
	if t.neptune {
		return reservedHeadings[r]
	}
	return option
}
