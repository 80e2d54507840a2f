// Package csv reads and writes graphs as tables: Neptune's CSV, whose header
// says what each column is, and ordinary spreadsheets, whose Options do.
//
// The reader finds the delimiter and the header itself. What a cell such as
// 1,234 or 03/04/2020 means is settled by the rest of its column, then by the
// rest of its file, and otherwise only by an option. That takes a pass of its own
// over the file, which one with types and plain spellings never needs.
package csv

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
)

// Options name a spreadsheet's columns, and settle what is ambiguous in it.
type Options struct {
	// ID, From and To name columns, in any case. A table that has From and To
	// holds edges, and any other vertices.
	ID, From, To string
	// Label names a column. In a table without it, it is every row's label.
	Label string
	// Delimiter is one character, or "tab".
	Delimiter string
	// HeaderLine is the line of every table's header, counted from 1. With 0 it is looked for.
	HeaderLine int
	// Decimal is the decimal mark, "." or ",".
	Decimal string
	// DateOrder is "dmy", "mdy" or "ymd".
	DateOrder string
	// ShortRows takes the cells that are missing from the end of a row as empty.
	ShortRows bool
}

// Check refuses options that are wrong whatever the files are.
func (o Options) Check() error {
	switch {
	case (o.From == "") != (o.To == ""):
		return fault.New(fault.Argument, "--from and --to go together: an edge has two ends")
	case o.From != "" && strings.EqualFold(o.From, o.To):
		return fault.New(fault.Argument, "--from and --to must name different columns")
	case o.Delimiter != "" && o.delimiter() == 0:
		return fault.New(fault.Argument, "--delimiter must be one ASCII character or tab, but is %s", record.Quote(o.Delimiter))
	case o.HeaderLine < 0:
		return fault.New(fault.Argument, "--header-line counts from 1, but is %d", o.HeaderLine)
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		return fault.New(fault.Argument, `--decimal must be "." or ",", but is %s`, record.Quote(o.Decimal))
	case o.DateOrder != "" && o.dateOrder() == 0:
		return fault.New(fault.Argument, "--date-order must be dmy, mdy or ymd, but is %s", record.Quote(o.DateOrder))
	}
	return nil
}

// needsRoles reports whether a table is refused unless some column has a role.
func (o Options) needsRoles() bool { return o.Label == "" || o.ID+o.From != "" }

func (o Options) delimiter() byte {
	switch d := o.Delimiter; {
	case strings.EqualFold(d, "tab"), d == `\t`:
		return '\t'
	case len(d) == 1 && d[0] < 0x80 && !strings.Contains("\"\r\n", d):
		return d[0]
	}
	return 0
}

func (o Options) dateOrder() dateOrder {
	return map[string]dateOrder{"dmy": dayFirst, "mdy": monthFirst, "ymd": yearFirst}[strings.ToLower(o.DateOrder)]
}

type namedColumn struct{ flag, name string }

// namedColumns lists the options that are set, and can only be a column's name.
func (o Options) namedColumns() []namedColumn {
	return slices.DeleteFunc([]namedColumn{{"--id", o.ID}, {"--from", o.From}, {"--to", o.To}}, func(c namedColumn) bool { return c.name == "" })
}

// CheckUsed refuses the name of a column that none of a load's tables has.
func (o Options) CheckUsed(tables []*Table) error {
	var names []string
	for _, t := range tables {
		names = append(names, t.headings...)
	}
	for _, named := range o.namedColumns() {
		flag, name := named.flag, named.name
		if !slices.ContainsFunc(names, func(heading string) bool { return isNamed(heading, name) }) {
			return fault.New(fault.Input, "no file has the column %s that %s names%s", record.Quote(name), flag, fault.Suggest(name, names))
		}
	}
	return nil
}

// Schema is what the reader needs to know of the graph.
type Schema struct {
	// TextIDs keeps an id that is a plain integer as text.
	TextIDs bool
	Keys    []Key
}

// Key is one of the graph's keys, with its type if that is declared. With an
// empty Label it holds for all.
type Key struct {
	Kind        pgraph.Kind
	Label, Name string
	Type        datatype.Type
}

// find returns the key of that name, or else one whose name differs in case only.
func (s Schema) find(kind pgraph.Kind, label, name string) (found Key) {
	found.Name = name
	best := 0
	for _, key := range s.Keys {
		if key.Label != "" && (key.Label != label || key.Kind != kind) || !strings.EqualFold(key.Name, name) {
			continue
		}
		rank := 1
		if key.Name == name {
			rank += 4
		}
		if key.Type != datatype.None {
			rank += 2
		}
		if key.Label != "" {
			rank++
		}
		if rank > best {
			found, best = key, rank
		}
	}
	return found
}
