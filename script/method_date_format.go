package script

import (
	"strconv"
	"strings"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
)

// dateFormat is Java's SimpleDateFormat, in UTC and in English.
type dateFormat struct{ pattern string }

var dateFormatMethods = table{}

func (dateFormat) TypeName() string { return "SimpleDateFormat" }
func (f dateFormat) String() string { return f.pattern }
func (dateFormat) methods() []table { return []table{dateFormatMethods} }

// dateFields maps Java's pattern letters to Go's layouts.
var dateFields = map[string]string{
	"yyyy": "2006", "yy": "06", "MMMM": "January", "MMM": "Jan", "MM": "01", "M": "1", "dd": "02", "d": "2",
	"EEEE": "Monday", "EEE": "Mon", "HH": "15", "hh": "03", "h": "3", "a": "PM", "mm": "04", "ss": "05",
	"SSS": "000", "Z": "-0700", "X": "Z07", "XX": "Z0700", "XXX": "Z07:00",
}

func defineDateFormats() {
	defineClass("java.text.SimpleDateFormat")
	constructors.static("SimpleDateFormat", "s", func(c call) (any, error) { return dateFormat{c.str(0)}, nil })
	on(dateFormatMethods, "format", "d", func(c call, f dateFormat) (any, error) { return f.format(c.time(0)) })
	on(dateFormatMethods, "parse", "s", func(c call, f dateFormat) (any, error) { return f.parse(c.str(0)) })
	on(dateMethods, "format", "s", func(c call, date any) (any, error) {
		t, _ := value.Time(date)
		return dateFormat{c.str(0)}.format(t)
	})
	statics["Date"].static("parse", "ss", func(c call) (any, error) { return dateFormat{c.str(0)}.parse(c.str(1)) })
}

// layout translates the pattern. Go's layouts cannot quote, so it refuses the
// literal text that Go would take for a field.
func (f dateFormat) layout() (string, error) {
	const longestPattern = 200
	var layout strings.Builder
	for rest := f.pattern; rest != ""; {
		part := rest[:len(rest)-len(strings.TrimLeft(rest, rest[:1]))]
		translated, known := dateFields[part]
		switch first := rest[0] | 0x20; {
		case rest[0] == '\'':
			translated, _, known = strings.Cut(rest[1:], "'")
			part = rest[:min(len(translated)+2, len(rest))]
			known = known && isLiteralInLayout(translated)
		case first < 'a' || first > 'z':
			part = rest[:1]
			translated, known = part, isLiteralInLayout(part)
		case part == "SSS":
			known = strings.HasSuffix(layout.String(), "05.") || strings.HasSuffix(layout.String(), "05,")
		}
		if !known || len(f.pattern) > longestPattern {
			return "", fault.New(fault.Unsupported, "the date pattern %.80q is not supported, from %.20q on", f.pattern, rest)
		}
		layout.WriteString(translated)
		rest = rest[len(part):]
	}
	return layout.String(), nil
}

func isLiteralInLayout(text string) bool {
	return !strings.ContainsAny(text, "0123456789_") && time.Time{}.Format(text) == text
}

func (f dateFormat) format(t time.Time) (any, error) {
	layout, err := f.layout()
	return t.Format(layout), err
}

func (f dateFormat) parse(text string) (any, error) {
	layout, err := f.layout()
	if err != nil {
		return nil, err
	}
	t, err := time.Parse(layout, text)
	if err != nil {
		return nil, errAs("ParseException", "%.80q is not a date of the form %s", text, strconv.Quote(f.pattern))
	}
	if !strings.Contains(f.pattern, "yy") {
		t = t.AddDate(1970, 0, 0)
	}
	return value.Date(t.UnixMilli()), nil
}
