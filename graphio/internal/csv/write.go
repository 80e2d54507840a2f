package csv

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/internal/wire/graphson"
	"github.com/trellis/trellis/traversal"
)

// Writer writes one table, whose columns it has surveyed.
type Writer struct {
	graph     record.Graph
	delimiter byte
	kinds     []pgraph.Kind
	roles     []role
	keys      map[owner]*keyShape // whose label is a key's name
	order     []*keyShape
	// columns holds the index of each column among those of properties.
	columns  map[column]int
	headings []string
}

// keyShape is what a key's values need of their columns. It has one for each type.
type keyShape struct {
	name           string
	types          []datatype.Type
	array, repeats bool
	// padded says that some string is empty or has space at an end, which an
	// array does not keep.
	padded bool
}

func (k *keyShape) column(t datatype.Type) column {
	c := column{name: k.name, dataType: t, array: k.array}
	if t == datatype.String && k.array && k.padded {
		c.dataType = graphSON
	}
	if k.repeats {
		c.cardinality = traversal.List
	}
	return c
}

// Survey finds the columns that the graph's elements of some kinds need, and
// what of them CSV cannot hold. A table of both kinds has a ~kind column.
func Survey(graph record.Graph, delimiter byte, losses *record.Losses, kinds ...pgraph.Kind) (*Writer, error) {
	w := &Writer{graph: graph, delimiter: delimiter, kinds: kinds, keys: map[owner]*keyShape{}, columns: map[column]int{}}
	if w.roles = []role{idRole, labelRole}; slices.Contains(kinds, pgraph.EdgeKind) {
		w.roles = []role{idRole, fromRole, toRole, labelRole}
	}
	if len(kinds) > 1 {
		w.roles = slices.Insert(w.roles, 0, kindRole)
	}
	err := w.each(func(e *record.Flat) error {
		if e.ID == "" {
			losses.Add(e.Kind, "~id", "an empty id is written as no id")
		}
		for i := range e.Fields {
			w.surveyField(losses, e.Kind, &e.Fields[i])
		}
		return nil
	})
	for _, k := range w.order {
		for _, t := range k.types {
			if _, known := w.columns[k.column(t)]; !known {
				w.columns[k.column(t)] = len(w.headings)
				w.headings = append(w.headings, k.column(t).heading())
			}
		}
	}
	return w, err
}

func (w *Writer) each(visit func(*record.Flat) error) error {
	for _, kind := range w.kinds {
		if err := record.EachFlat(w.graph, kind, visit); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) surveyField(losses *record.Losses, kind pgraph.Kind, field *record.Field) {
	if field.HasMeta {
		losses.Add(kind, field.Key, record.MetaLoss)
	}
	k := w.keys[owner{kind, field.Key}]
	if k == nil {
		k = &keyShape{name: field.Key}
		w.keys[owner{kind, field.Key}], w.order = k, append(w.order, k)
	}
	if len(field.Values) > 1 {
		k.array, k.repeats = true, k.repeats || value.NewSet(field.Values...).Len() < len(field.Values)
	}
	for _, v := range field.Values {
		losses.CheckGraphSON(kind, field.Key, v)
		if text, ok := v.(string); ok && (text == "" || strings.TrimSpace(text) != text) {
			k.padded = true
		}
	}
	if t := columnType(field.Values); !slices.Contains(k.types, t) {
		k.types = append(k.types, t)
	}
}

// columnType is graphSON for values that no other column gives back as they are.
func columnType(values []any) datatype.Type {
	t := datatype.Of(values[0])
	for _, v := range values {
		if datatype.Of(v) != t || !record.HasText(t) || isFragile(v) {
			return graphSON
		}
	}
	return t
}

// isFragile reports whether a value's text would be trimmed, or taken for an empty cell.
func isFragile(v any) bool {
	switch v := v.(type) {
	case value.Char:
		return strings.TrimSpace(string(v)) == ""
	case []byte:
		return len(v) == 0
	}
	return false
}

// Write writes the table.
func (w *Writer) Write(to io.Writer) error {
	out := bufio.NewWriterSize(to, 1<<16) // it keeps its first error
	row := make([]cell, len(w.roles)+len(w.headings))
	for i, r := range w.roles {
		row[i].text = reservedHeadings[r]
	}
	for i, heading := range w.headings {
		row[len(w.roles)+i] = cell{text: guard(heading), quoted: strings.Contains(heading, " ") || !isASCII(heading)}
	}
	out.Write(w.appendRow(nil, row))
	err := w.each(func(e *record.Flat) error {
		if err := w.fillRow(row, e); err != nil {
			return err
		}
		_, err := out.Write(w.appendRow(out.AvailableBuffer(), row))
		return err
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > '~' || r < ' ' })
}

func (w *Writer) fillRow(row []cell, e *record.Flat) error {
	clear(row)
	texts := [roleCount]string{idRole: e.ID, labelRole: e.Label, fromRole: e.From, toRole: e.To, kindRole: e.Kind.String()}
	if e.Kind == pgraph.VertexKind {
		texts[labelRole] = escape(e.Label, ';')
	}
	for i, r := range w.roles {
		if row[i].text = texts[r]; !record.IsPlainInteger(texts[r]) {
			row[i].text = guard(texts[r])
		}
	}
	for i := range e.Fields {
		field := &e.Fields[i]
		c := w.keys[owner{e.Kind, field.Key}].column(columnType(field.Values))
		text, err := cellText(c, field.Values)
		if err != nil {
			return fmt.Errorf("the key %s: %w", record.Quote(field.Key), err)
		}
		row[len(w.roles)+w.columns[c]] = cell{text: text, quoted: text == ""}
	}
	return nil
}

func cellText(c column, values []any) (string, error) {
	var buffer [64]byte
	items := make([]string, 0, 8)
	for _, v := range values {
		text, err := buffer[:0], error(nil)
		if c.dataType != graphSON {
			text = record.AppendText(text, v)
		} else if text, err = (graphson.Encoder{}).Append(text, v); err != nil {
			return "", err
		}
		if items = append(items, string(text)); c.array {
			items[len(items)-1] = escape(string(text), ';')
		}
	}
	if c.dataType.IsNumber() && len(values) == 1 {
		return items[0], nil
	}
	return guard(strings.Join(items, ";")), nil
}

// appendRow also quotes a cell that a spreadsheet with another delimiter would split.
func (w *Writer) appendRow(text []byte, row []cell) []byte {
	for i, c := range row {
		if i > 0 {
			text = append(text, w.delimiter)
		}
		if c.quoted || strings.ContainsAny(c.text, "\",;\t\r\n") || strings.TrimSpace(c.text) != c.text {
			text = append(append(append(text, '"'), strings.ReplaceAll(c.text, `"`, `""`)...), '"')
		} else {
			text = append(text, c.text...)
		}
	}
	return append(text, '\n')
}
