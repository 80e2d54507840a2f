package csv

import (
	"bytes"
	"cmp"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/trellis/trellis/graphio/internal/record"
)

// The header is looked for in this much of a file.
const (
	sampleBytes = 1 << 20
	sampleRows  = 100
)

// layout is a guess at a file's delimiter and header, and the evidence for it.
type layout struct {
	delimiter byte
	line      int
	header    []cell
	// roles counts the header's cells that are known to be ids or ends.
	roles int
	// regular counts the rows that are as wide as the header.
	regular int
	// above is the first of the rows above the header.
	above string
	// rival is the line of a first row that may as well be the header, or 0.
	rival int
}

var excelHint = regexp.MustCompile(`^"?sep=([^"\r\n])"?[\r\n]`)

func findLayout(open record.Opener, options Options) (layout, error) {
	file, err := open()
	if err != nil {
		return layout{}, err
	}
	defer file.Close()
	sample, err := io.ReadAll(io.LimitReader(file, sampleBytes))
	if err != nil {
		return layout{}, err
	}
	delimiters := []byte(",;\t|")
	if hint := excelHint.FindSubmatch(sample); hint != nil {
		delimiters, sample = hint[1][:1], sample[len(hint[0])-1:]
	}
	if options.Delimiter != "" {
		delimiters = []byte{options.delimiter()}
	}
	var best layout
	var flaw error
	for _, delimiter := range delimiters {
		l, err := guessLayout(sample, delimiter, options)
		if flaw = cmp.Or(flaw, err); l.header != nil && (best.header == nil || l.beats(best)) {
			best = l
		}
	}
	if best.header == nil {
		return best, cmp.Or[error](flaw, record.Place{}.Faultf("the file is empty; it needs a header at least"))
	}
	if best.rival > 0 && !options.needsRoles() { // or else the lack of a role is the greater fault
		return best, record.Place{Line: best.rival}.Faultf("%s may be a title above the header in line %d, or a header with too few headings "+
			"for its rows; say which with --header-line %[2]d or --header-line %d", record.Quote(best.above), best.line, best.rival)
	}
	return best, nil
}

func (l layout) beats(other layout) bool {
	return cmp.Or(
		cmp.Compare(l.roles, other.roles),
		cmp.Compare(min(len(l.header), 2), min(len(other.header), 2)),
		cmp.Compare(l.regular, other.regular),
		cmp.Compare(len(l.header), len(other.header)),
	) > 0
}

type sampleRow struct {
	line, nextLine int
	filled, roles  int
	cells          []cell
}

func guessLayout(sample []byte, delimiter byte, options Options) (layout, error) {
	rows, err := scanSample(sample, delimiter, options)
	var at int
	switch line := options.HeaderLine; {
	case line > 0:
		if at = slices.IndexFunc(rows, func(r sampleRow) bool { return r.line == line }); at < 0 {
			return layout{}, cmp.Or[error](err, record.Place{}.Faultf("--header-line is %d, but no row begins there in the file's first MiB", line))
		}
	case len(rows) == 0:
		return layout{}, err
	default:
		at = guessHeader(rows)
	}
	header := rows[at]
	l := layout{delimiter: delimiter, line: header.line, header: header.cells, roles: header.roles}
	if at > 0 && header.roles == 0 && options.HeaderLine == 0 && !isClearHeader(rows[at-1], header, rows[at+1:]) {
		l.rival = rows[0].line
	}
	for _, r := range rows {
		if r.line > l.line && len(r.cells) == len(l.header) {
			l.regular++
		} else if r.line < l.line {
			l.above = cmp.Or(l.above, r.cells[slices.IndexFunc(r.cells, func(c cell) bool { return c.text != "" })].text)
		}
	}
	return l, nil
}

// guessHeader picks the first row that names the most columns with a role. If
// none does, it is the first that is more than half as full as most rows.
func guessHeader(rows []sampleRow) int {
	if most := slices.MaxFunc(rows, func(a, b sampleRow) int { return cmp.Compare(a.roles, b.roles) }).roles; most > 0 {
		return slices.IndexFunc(rows, func(r sampleRow) bool { return r.roles == most })
	}
	wanted := usualFill(rows)
	at := slices.IndexFunc(rows, func(r sampleRow) bool {
		hasIndex := len(r.cells) > 1 && r.cells[0].text == "" // pandas leaves its heading empty
		return 2*r.filled > wanted || hasIndex && r.filled == wanted-1
	})
	if at == len(rows)-1 { // or else all the rows would be titles
		return 0
	}
	return at
}

// isClearHeader tells a header below a title from the first row below a short
// header. It must hold words alone, and either head a column of numbers, dates
// or booleans, or be parted from the title, but not from its rows, by an empty line.
func isClearHeader(title, header sampleRow, below []sampleRow) bool {
	headsValues := false
	for i, heading := range header.cells {
		if heading.text == "" {
			continue
		}
		if profileOf(i, header).oddLine == 0 {
			return false
		}
		column := profileOf(i, below...)
		headsValues = headsValues || column.cells > 0 && column.oddLine == 0
	}
	return headsValues || header.line > title.nextLine && below[0].line == header.nextLine
}

func profileOf(column int, rows ...sampleRow) profile {
	p := profile{marks: point | comma, orders: anyOrder}
	for _, r := range rows {
		if column < len(r.cells) {
			p.observe(r.cells[column].text, r.line)
		}
	}
	return p
}

func scanSample(sample []byte, delimiter byte, options Options) ([]sampleRow, error) {
	var rows []sampleRow
	var flaw error
	for s := newScanner(bytes.NewReader(sample), delimiter); len(rows)-options.HeaderLine < sampleRows; {
		if err := s.next(); err == io.EOF { //nolint:errorlint // it is never wrapped
			break
		} else if err != nil {
			return rows, err
		}
		if s.flaw != nil {
			if options.HeaderLine == 0 || options.HeaderLine == s.line {
				flaw = cmp.Or[error](flaw, s.flaw)
			}
			continue
		}
		row := sampleRow{line: s.line, nextLine: s.nextLine, filled: s.filled(), cells: slices.Clone(s.cells)}
		for _, c := range s.cells {
			// Options.Label is left out: if it is a label, it may well stand in a cell.
			if r, reserved := options.roleOf(strings.TrimSpace(c.text)); reserved || r != property && r != labelRole {
				row.roles++
			}
		}
		rows = append(rows, row)
	}
	return rows, flaw
}

// usualFill returns the most frequent number of filled cells, or of two the
// greater. Titles, which fill one, count only if there is nothing else.
func usualFill(rows []sampleRow) int {
	counts, usual := map[int]int{}, 1
	for _, r := range rows {
		if r.filled == 1 {
			continue
		}
		if counts[r.filled]++; cmp.Or(cmp.Compare(counts[r.filled], counts[usual]), cmp.Compare(r.filled, usual)) > 0 {
			usual = r.filled
		}
	}
	return usual
}
