package csv

import (
	"cmp"
	"math/bits"
	"strings"

	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/values/datatype"
)

// profile is what a pass over the file has shown of one column.
type profile struct {
	cells, booleans, dates, numbers int
	// odd is the first cell that is none of those, and oddLine its line.
	odd     string
	oddLine int

	// marks are those under which every number is one. types are the narrowest
	// that hold them without loss under each, or String.
	marks decimalMark
	types [comma + 1]datatype.Type
	// widest is the greatest number of digits in a plain integer.
	widest int
	// sawComma says that some number has one, and marked that some has either mark.
	sawComma, marked bool
	// orders are those in which every date exists, of those whose order is open.
	orders   dateOrder
	unsorted bool // some date's order is open

	// What follows from all the columns. mark and order are 0 if they are ambiguous.
	inferred datatype.Type
	mark     decimalMark
	order    dateOrder
}

// isMissing reports whether text is how some program writes that it has no value.
func isMissing(text string) bool {
	switch text {
	case "NA", "N/A", "n/a", "#N/A", "NULL", "null", "None", `\N`, "NaN", "nan", "NaT":
		return true
	}
	return false
}

func (p *profile) observe(text string, line int) {
	if text = strings.TrimSpace(text); text == "" || isMissing(text) {
		return
	}
	p.cells++
	switch {
	case p.observeNumber(text):
		p.numbers++
	case strings.EqualFold(text, "true") || strings.EqualFold(text, "false"):
		p.booleans++
	case p.observeDate(text):
		p.dates++
	case p.oddLine == 0:
		p.odd, p.oddLine = strings.Clone(text), line
	}
}

func (p *profile) observeNumber(text string) bool {
	if record.IsPlainInteger(text) {
		t := losslessType(text)
		p.widen(point, t)
		p.widen(comma, t)
		p.widest = max(p.widest, len(text))
		return true
	}
	if c := text[0]; c > '9' && c < 0x80 {
		return false
	}
	var marks decimalMark
	for _, mark := range [...]decimalMark{point, comma} {
		if plain, ok := plainNumber(text, mark); ok {
			marks |= mark
			p.widen(mark, losslessType(plain))
		}
	}
	if marks != 0 {
		p.marks &= marks
		p.sawComma = p.sawComma || strings.Contains(text, ",")
		p.marked = p.marked || strings.ContainsAny(text, ".,")
	}
	return marks != 0
}

// widen relies on the order of the types: Integer, Long, Double, String.
func (p *profile) widen(mark decimalMark, t datatype.Type) {
	p.types[mark] = max(p.types[mark], cmp.Or(t, datatype.String))
}

func (p *profile) observeDate(text string) bool {
	if last := text[len(text)-1]; last > '9' && !strings.Contains(text, ":") {
		return false
	}
	d, ok := scanDate(text)
	if !ok || d.dotted && d.hasShortYear() {
		return false
	}
	possible := d.possible()
	if possible != 0 && !d.isFixed() {
		p.orders, p.unsorted = p.orders&possible, true
	}
	return possible != 0
}

// profileAll reads the whole file. What is wrong with it is for Read to report.
func (t *Table) profileAll() ([]profile, error) {
	profiles := make([]profile, len(t.columns))
	for i := range profiles {
		profiles[i] = profile{marks: point | comma, orders: anyOrder}
	}
	err := t.eachRow(func(s *scanner) error {
		for i, c := range t.columns {
			switch {
			case s.flaw != nil || c.index >= len(s.cells) || !isSpelled(c.dataType):
			case c.array:
				for _, item := range splitEscaped(s.cells[c.index].text, ';') {
					profiles[i].observe(item, s.line)
				}
			default:
				profiles[i].observe(s.cells[c.index].text, s.line)
			}
		}
		return nil
	})
	t.settle(profiles)
	return profiles, err
}

// isSpelled reports whether people have several ways to write a column of the type.
func isSpelled(t datatype.Type) bool { return t == datatype.None || t.IsNumber() || t == datatype.Date }

// settle decides each column's conventions, and its type.
func (t *Table) settle(profiles []profile) {
	var marks decimalMark
	var orders dateOrder
	for _, p := range profiles {
		if p.numbers == p.cells && p.marks != point|comma {
			marks |= p.marks
		}
		if p.dates == p.cells && isOne(p.orders) {
			orders |= p.orders
		}
	}
	for i := range profiles {
		p := &profiles[i]
		p.mark = t.markOf(p, marks)
		p.order = cmp.Or(t.options.dateOrder(), ifOne(p.orders), ifOne(p.orders&ifOne(orders)))
		p.inferred = p.infer()
	}
}

func isOne[T ~uint8](set T) bool { return bits.OnesCount8(uint8(set)) == 1 }

func ifOne[T ~uint8](set T) T {
	if isOne(set) {
		return set
	}
	return 0
}

// markOf is given the marks that the file's columns are known to use.
func (t *Table) markOf(p *profile, inFile decimalMark) decimalMark {
	switch {
	case t.options.Decimal == ",":
		return comma
	case t.options.Decimal == "." || !p.marked:
		return point
	case p.marks != point|comma:
		return p.marks
	case isOne(inFile):
		return inFile
	case !p.sawComma && t.delimiter != ';': // only where the comma is the mark is a semicolon the delimiter
		return point
	}
	return 0
}

func (p *profile) infer() datatype.Type {
	const exactDigits = 15
	switch {
	case p.cells == 0:
	case p.booleans == p.cells:
		return datatype.Boolean
	case p.dates == p.cells:
		return datatype.Date
	case p.numbers < p.cells || p.marks == 0:
	case p.mark == 0 && min(p.types[point], p.types[comma]) < datatype.String:
		return datatype.Double // and its first ambiguous cell is refused
	case p.mark&p.marks == 0, p.types[p.mark] == datatype.Double && p.widest > exactDigits:
	case p.widest == 0 && !p.marked && p.types[p.mark] != datatype.Double: // such as 555 123 456
	case p.widest == 0 && !p.sawComma && p.marks == comma: // such as 192.168.100.200
	default:
		return p.types[p.mark]
	}
	return datatype.String
}
