package csv

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/trellis/trellis/internal/values/valueop"
)

// dateOrder is a set of the orders in which a date's numbers may stand.
type dateOrder uint8

const (
	dayFirst dateOrder = 1 << iota
	monthFirst
	yearFirst
	anyOrder = dayFirst | monthFirst | yearFirst
)

const (
	weekday   = `(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?`
	datePart  = `(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?`
	separator = `([-/.]|[.,]? +)`
	clock     = `(?:(?:t|,? +|,? at )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?: *([ap])\.?m\.?)? *(?:z|utc|gmt)?([+-]\d\d(?::?\d\d)?)?)?`
)

var spelledDate = regexp.MustCompile(`^` + weekday + datePart + separator + datePart + separator + datePart + clock + `$`)

// date is a date as people spell it, whose order may not be known yet.
type date struct {
	parts [3]string
	clock string // in ISO 8601, from its T
	// orders are those that the spelling allows.
	orders dateOrder
	// dotted says that it could as well be a version, such as 1.2.10.
	dotted bool
}

func scanDate(text string) (d date, ok bool) {
	const shortest, longest = 6, 60
	if len(text) < shortest || len(text) > longest {
		return d, false
	}
	m := spelledDate.FindStringSubmatch(strings.ToLower(otherSpellings.Replace(text)))
	if m == nil {
		return d, false
	}
	d.parts, d.dotted = [3]string{m[1], m[3], m[5]}, m[2] == "."
	switch {
	case !isDigits(m[1]):
		d.orders = monthFirst
	case isDigits(m[3]) && (m[2] != m[4] || m[2][0] == ' ' || m[2][0] == ','):
		return d, false
	case len(m[1]) == 4:
		d.orders = yearFirst
	case !isDigits(m[3]), d.dotted:
		d.orders = dayFirst
	case m[2] == "/" || len(m[5]) == 4:
		d.orders = dayFirst | monthFirst
	default:
		d.orders = anyOrder
	}
	d.clock, ok = isoClock(m[6], m[7], m[8], m[9], m[10], m[11])
	return d, ok
}

func isoClock(hour, minute, second, fraction, half, offset string) (string, bool) {
	if hour == "" {
		return "", true
	}
	h, _ := strconv.Atoi(hour)
	if half != "" {
		if h > 12 {
			return "", false
		}
		if h %= 12; half == "p" {
			h += 12
		}
	}
	if second != "" {
		minute += ":" + second + "." + fraction
	}
	return fmt.Sprintf("T%02d:%s%s", h, minute, offset), true
}

// fields returns the date's parts, if they stand in one order.
func (d date) fields(order dateOrder) (year, month, day string) {
	switch p := d.parts; order {
	case dayFirst:
		return p[2], p[1], p[0]
	case monthFirst:
		return p[2], p[0], p[1]
	default:
		return p[0], p[1], p[2]
	}
}

func (d date) hasShortYear() bool { return len(d.parts[0]) < 4 && len(d.parts[2]) < 4 }

// isFixed reports whether the spelling itself says the order.
func (d date) isFixed() bool { return d.orders&(d.orders-1) == 0 }

// in returns the date, if it is one in that order. A year of two digits is one
// from 1969 to 2068, as in POSIX.
func (d date) in(order dateOrder) (time.Time, bool) {
	year, month, day := d.fields(order)
	switch {
	case len(year) == 2 && year >= "69":
		year = "19" + year
	case len(year) == 2:
		year = "20" + year
	}
	for m := time.January; m <= time.December && !isDigits(month); m++ {
		if strings.HasPrefix(strings.ToLower(m.String()), month) {
			month = strconv.Itoa(int(m))
		}
	}
	t, err := valueop.ParseDate(fmt.Sprintf("%s-%02s-%02s%s", year, month, day, d.clock))
	return t, err == nil
}

// possible returns the orders in which the date exists.
func (d date) possible() (orders dateOrder) {
	for order := dayFirst; order <= yearFirst; order <<= 1 {
		if d.orders&order != 0 {
			if _, ok := d.in(order); ok {
				orders |= order
			}
		}
	}
	return orders
}
