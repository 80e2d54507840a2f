package csv

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/internal/wire/graphson"
)

// errAbsent stands for a cell that says that it has no value.
var errAbsent = errors.New("no value")

// ambiguity is a cell that an option must settle, along with its whole column.
type ambiguity struct{ error }

// parse reads one value of the table's i-th property column.
func (r *reader) parse(i int, t datatype.Type, text string) (any, error) {
	switch t {
	case datatype.String:
		return text, nil
	case datatype.Character:
		return record.ParseText(t, text)
	case graphSON:
		return graphson.Decoder{}.Decode([]byte(text))
	case datatype.Geoshape:
		return value.AsGeoshape(text)
	}
	if text = strings.TrimSpace(text); text == "" && t != datatype.Binary {
		return nil, errAbsent
	}
	v, err := parsePlain(t, text)
	isFloat := t == datatype.Float || t == datatype.Double
	switch {
	case isMissing(text) && !(isFloat && text == "NaN" && r.columns[i].dataType == t) && t != datatype.Binary:
		r.noteOnce(i, "%s is taken for an empty cell", text)
		return nil, errAbsent
	case err == nil && (!t.IsNumber() || r.trustsPoints || !strings.Contains(text, ".")), !isSpelled(t):
		return v, err
	case t == datatype.Date:
		return r.parseDate(i, text)
	}
	return r.parseNumber(i, t, text)
}

func parsePlain(t datatype.Type, text string) (any, error) {
	if t == datatype.Number {
		if t = datatype.BigDecimal; isSignedDigits(text) || strings.Contains(text, ".") {
			if lossless := losslessType(text); lossless != datatype.None {
				t = lossless
			}
		}
	}
	return record.ParseText(t, text)
}

func (r *reader) parseNumber(i int, t datatype.Type, text string) (any, error) {
	withPoint, byPoint := plainNumber(text, point)
	withComma, byComma := plainNumber(text, comma)
	if !byPoint && !byComma {
		return parsePlain(t, text)
	}
	p := r.profile(i)
	switch {
	case byPoint && (p.mark == point || withPoint == withComma):
		return parsePlain(t, withPoint)
	case byComma && p.mark == comma:
		return parsePlain(t, withComma)
	case p.mark != 0:
		return nil, fmt.Errorf("%s is not %s with the decimal mark %q", record.Quote(text), t.WithArticle(), " .,"[p.mark])
	case p.marks == 0:
		return nil, ambiguity{errors.New(`some of the column's numbers have a decimal point, and some a comma; say which is right with --decimal . or --decimal ,`)}
	}
	return nil, ambiguity{fmt.Errorf(`%s may be %s or %s; say which with --decimal . or --decimal ,`, record.Quote(text), withPoint, withComma)}
}

func (r *reader) parseDate(i int, text string) (any, error) {
	d, ok := scanDate(text)
	if whole, _, _ := strings.Cut(text, "."); !ok && len(whole) == 5 && isDigits(whole) {
		return nil, fmt.Errorf("%s is not a Date, but may be a spreadsheet's number for one; format the column as dates, and save it again", record.Quote(text))
	} else if !ok {
		return nil, fmt.Errorf("%s is not a Date; write one as 2024-03-01 or 2024-03-01T09:30:00Z", record.Quote(text))
	}
	order := d.orders
	if !d.isFixed() && d.possible() != 0 {
		if order = r.profile(i).order; order == 0 {
			return r.settleDate(i, d, text)
		}
	}
	t, ok := d.in(order)
	if !ok {
		return nil, fmt.Errorf("there is no date %s%s", record.Quote(text), orderWords[order])
	}
	if d.hasShortYear() {
		r.noteOnce(i, "a year of two digits is taken to be from %s", "1969 to 2068")
	}
	return t, nil
}

var orderWords = map[dateOrder]string{dayFirst: " with the day first", monthFirst: " with the month first"}

// settleDate reads a date whose column has no known order, if that makes no difference.
func (r *reader) settleDate(i int, d date, text string) (any, error) {
	const remedy = "say which with --date-order dmy or --date-order mdy"
	var first time.Time
	orders := r.profile(i).orders & d.possible()
	if orders == 0 {
		return nil, ambiguity{errors.New("some of the column's dates have the day first, and some the month; " + remedy)}
	}
	for order := dayFirst; order <= yearFirst; order <<= 1 {
		if t, _ := d.in(order); orders&order == 0 {
			continue
		} else if first.IsZero() {
			first = t
		} else if !t.Equal(first) {
			const spelled = "2 January 2006"
			return nil, ambiguity{fmt.Errorf("%s may be %s or %s; %s", record.Quote(text), first.Format(spelled), t.Format(spelled), remedy)}
		}
	}
	return first, nil
}
