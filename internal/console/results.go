package console

import (
	"bufio"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
)

// pageRows bounds the maps that are held to measure a table's columns.
const pageRows = 1000

// results prints one query's results as they come: maps in tables, and anything
// else after an arrow.
type results struct {
	out *bufio.Writer // it keeps its first error
	// width is the terminal's, or 0 for no bound.
	width int
	count int64
	maps  []*value.Map
	// paged says that a table has been printed, so a last map is no lone one.
	paged bool
}

func (r *results) add(result any) {
	r.count++
	if e, ok := result.(value.Entry); ok { // as a server sends it
		result = value.MapOf(e.Key, e.Value)
	}
	if m, ok := result.(*value.Map); ok && m.Len() > 0 {
		if r.maps = append(r.maps, m); len(r.maps) == pageRows {
			r.printMaps()
			r.paged = true
		}
		return
	}
	r.printMaps()
	// The indent keeps a value's second line from passing for a result or a prompt.
	r.out.WriteString("==> " + strings.ReplaceAll(Printable(value.String(result)), "\n", "\n    ") + "\n")
}

func (r *results) finish() error {
	r.printMaps()
	return r.out.Flush()
}

func (r *results) printMaps() {
	if len(r.maps) == 0 {
		return
	}
	maps := r.maps
	r.maps = nil
	columns, entries := value.NewMap(), 0
	for _, m := range maps {
		for key := range m.All() {
			columns.Set(key, nil)
			entries++
		}
	}
	if len(maps) == 1 && !r.paged || entries == len(maps) && entries == columns.Len() {
		r.print(keysAndValues(maps...))
		return
	}
	// A table is mostly gaps if few maps share their keys, and unreadable if it wraps.
	const sparsest = 4
	if len(maps)*columns.Len() <= sparsest*entries {
		if t := rowForEach(maps, columns.Keys()); r.width == 0 || t.width() <= r.width {
			r.print(t)
			return
		}
	}
	for _, m := range maps {
		t := keysAndValues(m)
		t.headless = true
		r.print(t)
	}
}

type cell struct {
	text   string
	width  int
	number bool
}

func cellOf(v any) cell {
	text := oneLine(value.String(v))
	return cell{text, uniseg.StringWidth(text), valueop.IsNumber(v)}
}

// table has its header in the first row.
type table struct {
	rows     [][]cell
	headless bool
}

func keysAndValues(maps ...*value.Map) table {
	rows := [][]cell{{cellOf("key"), cellOf("value")}}
	for _, m := range maps {
		for key, v := range m.All() {
			rows = append(rows, []cell{cellOf(key), cellOf(v)})
		}
	}
	return table{rows: rows}
}

func rowForEach(maps []*value.Map, keys []any) table {
	rows := make([][]cell, 1+len(maps))
	for _, key := range keys {
		rows[0] = append(rows[0], cellOf(key))
		for i, m := range maps {
			var c cell
			if v, ok := m.Get(key); ok {
				c = cellOf(v)
			}
			rows[1+i] = append(rows[1+i], c)
		}
	}
	return table{rows: rows}
}

const (
	bar      = " │ "
	barWidth = 3
)

func (t table) widths() []int {
	widths := make([]int, len(t.rows[0]))
	rows := t.rows
	if t.headless {
		rows = rows[1:]
	}
	for _, row := range rows {
		for i, c := range row {
			widths[i] = max(widths[i], c.width)
		}
	}
	return widths
}

func (t table) width() int {
	total := -barWidth
	for _, w := range t.widths() {
		total += w + barWidth
	}
	return total
}

func (r *results) print(t table) {
	widths := t.widths()
	if r.width > 0 && t.width() > r.width { // then it has two columns, and the last may wrap
		widths[0] = min(widths[0], r.width/2)
		widths[1] = max(0, min(widths[1], r.width-widths[0]-barWidth))
	}
	rules, numeric := make([]string, len(widths)), make([]bool, len(widths))
	for i, w := range widths {
		rules[i] = strings.Repeat("─", w)
		numeric[i] = !slices.ContainsFunc(t.rows[1:], func(row []cell) bool { return !row[i].number && row[i].text != "" })
	}
	printRow := func(row []cell) {
		texts := make([]string, len(row))
		for i, c := range row {
			if gap := strings.Repeat(" ", max(0, widths[i]-c.width)); numeric[i] {
				texts[i] = gap + c.text
			} else {
				texts[i] = c.text + gap
			}
		}
		r.out.WriteString(strings.TrimRight(strings.Join(texts, bar), " ") + "\n")
	}
	crossing := "─┬─"
	if !t.headless {
		printRow(t.rows[0])
		crossing = "─┼─"
	}
	r.out.WriteString(strings.Join(rules, crossing) + "\n")
	for _, row := range t.rows[1:] {
		printRow(row)
	}
}
