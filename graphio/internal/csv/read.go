package csv

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/traversal"
)

// reader is the state of one reading of a table.
type reader struct {
	*Table
	sink record.Sink
	row  *scanner
	// trustsPoints says that a number which reads as programs write them is one.
	trustsPoints bool

	profiles   []profile // nil until a cell needs them
	profileErr error
	// keys holds each property column's key and type, for each kind and label.
	keys     map[owner][]Key
	lastKeys []Key
	last     owner

	noted     map[string]bool
	ambiguous map[int]bool
	element   record.Element
	faults    []*record.Fault
}

type owner struct {
	kind  pgraph.Kind
	label string
}

// eachRow visits the rows below the header, except those that repeat it.
func (t *Table) eachRow(visit func(*scanner) error) error {
	file, err := t.open()
	if err != nil {
		return err
	}
	defer file.Close()
	s := newScanner(file, t.delimiter)
	for err == nil {
		if err = s.next(); err == nil && s.line > t.line && !(t.roles > 0 && slices.Equal(s.cells, t.header)) {
			err = visit(s)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// Read gives the table's vertices or edges to the sink.
func (t *Table) Read(sink record.Sink) error {
	r := &reader{Table: t, sink: sink, keys: map[owner][]Key{}, noted: map[string]bool{}, ambiguous: map[int]bool{}}
	r.trustsPoints = t.options.Decimal == "." || t.options.Decimal == "" && t.delimiter == ',' && t.neptune
	if t.above != "" {
		sink.Note(fmt.Sprintf("the header is line %d; what is above it, from %s on, is left out", t.line, record.Quote(t.above)))
	}
	if t.at[labelRole] < 0 && t.options.Label != "" {
		sink.Note(fmt.Sprintf("there is no column %s, so that is every row's label", record.Quote(t.options.Label)))
	}
	if i := slices.IndexFunc(t.headings, isDigits); i >= 0 && t.roles == 0 && t.options.HeaderLine == 0 {
		sink.Note(fmt.Sprintf("line %d is taken for the header, though it has the number %s; if it is a row, put a header above it", t.line, t.headings[i]))
	}
	var lastLine int
	var lastStart string
	err := t.eachRow(func(s *scanner) error {
		lastLine, lastStart = s.line, s.cells[0].text
		r.row, r.faults = s, r.faults[:0]
		r.readRow()
		for _, f := range r.faults {
			if err := sink.Refuse(f); err != nil {
				return err
			}
		}
		var placed *record.Fault
		if r.profileErr != nil && !errors.As(r.profileErr, &placed) { // one with a place will be met again
			return r.profileErr
		}
		return sink.Add(&r.element)
	})
	if totals.MatchString(lastStart) {
		sink.Note(fmt.Sprintf("line %d begins with %s, and was loaded like any other; remove it if it is a sum", lastLine, record.Quote(lastStart)))
	}
	return err
}

var totals = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt):?$`)

func (r *reader) profile(i int) *profile {
	if r.profiles == nil {
		r.profiles, r.profileErr = r.profileAll()
	}
	return &r.profiles[i]
}

func (r *reader) note(text string) {
	if !r.noted[text] {
		r.noted[text] = true
		r.sink.Note(text)
	}
}

// noteOnce says something of the i-th property column.
func (r *reader) noteOnce(i int, format, detail string) {
	r.note("in the column " + record.Quote(r.columns[i].name) + ", " + fmt.Sprintf(format, detail))
}

func (r *reader) refuse(index int, format string, args ...any) {
	r.element.Traits |= record.Broken
	r.faults = append(r.faults, record.Place{Line: r.row.line, Column: index + 1}.Faultf(format, args...))
}

// text returns a cell, which the row may lack.
func (r *reader) text(index int) string {
	switch {
	case index < 0 || index >= len(r.row.cells):
		return ""
	case r.neptune:
		return unguard(r.row.cells[index].text)
	}
	return r.row.cells[index].text
}

func (r *reader) id(of role, required bool) any {
	index := r.at[of]
	text := r.text(index)
	if r.quotesAll {
		text = strings.TrimSpace(text)
	}
	if text != "" {
		return record.IDOfText(text, r.schema.TextIDs)
	}
	if required && index >= 0 && r.element.Traits&record.Broken == 0 {
		r.refuse(index, "%s is empty, and must hold an id", record.Quote(r.headings[index]))
	}
	return nil
}

func (r *reader) readRow() {
	e := &r.element
	*e = record.Element{Place: record.Place{Line: r.row.line, Column: max(r.at[idRole], 0) + 1}, Properties: e.Properties[:0]}
	r.checkShape()
	isEdge := r.isEdge()
	if e.ID = r.id(idRole, !isEdge); isEdge {
		e.Kind, e.FromColumn, e.ToColumn = pgraph.EdgeKind, r.at[fromRole]+1, r.at[toRole]+1
		e.From, e.To = r.id(fromRole, true), r.id(toRole, true)
	} else if r.neptune {
		e.Traits |= record.Partial
	}
	if e.Traits&record.Broken != 0 {
		return
	}
	if e.Label = r.text(r.at[labelRole]); r.at[labelRole] < 0 {
		e.Label = r.options.Label
	} else if r.neptune && !isEdge && strings.ContainsAny(e.Label, `;\`) {
		e.Label = strings.Join(splitEscaped(e.Label, ';'), "::")
	} else if r.quotesAll {
		e.Label = strings.TrimSpace(e.Label)
	}
	for i, key := range r.keysOf(owner{e.Kind, cmp.Or(e.Label, e.Kind.String())}) {
		r.readCell(i, key)
	}
}

func (r *reader) isEdge() bool {
	if r.at[kindRole] < 0 || r.element.Traits&record.Broken != 0 {
		return r.HasEnds()
	}
	switch kind := strings.ToLower(r.text(r.at[kindRole])); {
	case kind == "edge" && r.HasEnds():
		return true
	case kind != "vertex" || r.text(r.at[fromRole])+r.text(r.at[toRole]) != "":
		r.refuse(r.at[kindRole], "~kind must be vertex in a row without ~from and ~to, and edge in one with them")
	}
	return false
}

func (r *reader) checkShape() {
	cells := r.row.cells
	if r.row.flaw != nil {
		r.element.Traits |= record.Broken
		r.faults = append(r.faults, r.row.flaw)
		return
	}
	if len(cells) < r.width && !r.options.ShortRows {
		r.refuse(len(cells), "the row has %d of the header's %d cells; if the rest are meant to be empty, pass --short-rows", len(cells), r.width)
		return
	}
	for i, c := range cells {
		switch {
		case c.text == "" || i < r.width && r.headings[i] != "":
		case i == 0 && isDigits(c.text):
			r.note("the first column has no heading, and is left out as the rows' numbers")
		case i < len(r.headings):
			r.refuse(i, "%s is in a column that has no heading", record.Quote(c.text))
			return
		default:
			r.refuse(i, "the row has %d cells, but the header %d; put a cell that holds a %q in quotes", len(cells), r.width, r.delimiter)
			return
		}
	}
}

// keysOf returns what the header and the schema say of each property column.
func (r *reader) keysOf(o owner) []Key {
	if o == r.last {
		return r.lastKeys
	}
	keys, known := r.keys[o]
	if !known {
		for _, c := range r.columns {
			key := r.schema.find(o.kind, o.label, c.name)
			if key.Name != c.name && slices.ContainsFunc(r.columns, func(other column) bool { return other.name == key.Name }) {
				key = Key{Name: c.name}
			}
			if key.Name != c.name {
				r.note(fmt.Sprintf("the column %s is loaded as the graph's key %s", record.Quote(c.name), record.Quote(key.Name)))
			}
			if key.Type > datatype.Geoshape { // no text says such a value
				key.Type = datatype.None
			}
			key.Type = cmp.Or(c.dataType, key.Type)
			keys = append(keys, key)
		}
		r.keys[o] = keys
	}
	r.last, r.lastKeys = o, keys
	return keys
}

func (r *reader) readCell(i int, key Key) {
	c, e := &r.columns[i], &r.element
	text := r.text(c.index)
	if text == "" && (r.quotesAll || c.array || c.dataType != datatype.String || c.index >= len(r.row.cells) || !r.row.cells[c.index].quoted) {
		return
	}
	p := record.Property{Key: key.Name, Place: record.Place{Line: e.Line, Column: c.index + 1}, Cardinality: c.cardinality, OfArray: c.array}
	if key.Type == datatype.None {
		key.Type = r.inferredType(i)
	}
	first := len(e.Properties)
	if !c.array {
		r.addValue(i, key.Type, p, text)
		return
	}
	for _, item := range splitEscaped(text, ';') {
		if item = strings.TrimSpace(item); item != "" {
			r.addValue(i, key.Type, p, item)
		}
	}
	switch {
	case e.Kind == pgraph.EdgeKind && len(e.Properties) > first: // which has one value for a key
		var list []any
		for _, item := range e.Properties[first:] {
			list = append(list, item.Value)
		}
		p.Value = list
		e.Properties = append(e.Properties[:first], p)
	case c.cardinality == "" && len(e.Properties) > first+1: // which Neptune takes for set
		seen := value.NewSet()
		distinct := slices.DeleteFunc(e.Properties[first:], func(p record.Property) bool { return !seen.Add(p.Value) })
		e.Properties = e.Properties[:first+len(distinct)]
	}
}

func (r *reader) addValue(i int, t datatype.Type, p record.Property, text string) {
	var err error
	if p.Value, err = r.parse(i, t, text); err == nil {
		r.addProperty(p)
		return
	}
	if errors.As(err, new(ambiguity)) {
		if r.element.Traits |= record.Broken; r.ambiguous[i] {
			return
		}
		r.ambiguous[i] = true
	}
	if !errors.Is(err, errAbsent) {
		r.refuse(p.Column-1, "%s: %v", record.Quote(r.columns[i].name), err)
	}
}

// addProperty refuses a value that would replace one from another column.
func (r *reader) addProperty(p record.Property) {
	e := &r.element
	if r.sharesNames && (e.Kind == pgraph.EdgeKind || p.Cardinality == traversal.Single) {
		if i := slices.IndexFunc(e.Properties, func(q record.Property) bool { return q.Key == p.Key && q.Column != p.Column }); i >= 0 {
			r.refuse(p.Column-1, "%s has a value in column %d already", record.Quote(p.Key), e.Properties[i].Column)
		}
	}
	e.Properties = append(e.Properties, p)
}

// inferredType also explains, once, a column that one cell has kept from a type.
func (r *reader) inferredType(i int) datatype.Type {
	p := r.profile(i)
	if p.oddLine > 0 && 2*max(p.numbers, p.dates, p.booleans) > p.cells {
		r.noteOnce(i, "all cells are loaded as strings, because %s", fmt.Sprintf("line %d has %s", p.oddLine, record.Quote(p.odd)))
		p.oddLine = 0
	}
	return p.inferred
}
