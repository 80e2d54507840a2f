package script

import (
	"strings"
	"time"

	"github.com/trellis/trellis/datagraph/value"
)

// defineLegacyDates follows java.util.Date, in UTC: it counts years from 1900,
// and months and weekdays from 0.
func defineLegacyDates() {
	for name, get := range map[string]func(time.Time) int{
		"getYear":    func(t time.Time) int { return t.Year() - 1900 },
		"getMonth":   func(t time.Time) int { return int(t.Month()) - 1 },
		"getDay":     func(t time.Time) int { return int(t.Weekday()) },
		"getDate":    time.Time.Day,
		"getHours":   time.Time.Hour,
		"getMinutes": time.Time.Minute,
		"getSeconds": time.Time.Second,
	} {
		field(legacyDateMethods, name, func(date any) any { t, _ := value.Time(date); return whole(get(t)) })
	}
	on(legacyDateMethods, "plus", "i", func(c call, date any) (any, error) { return shift(date, c.int(0), timeUnits["Days"]) })
	on(legacyDateMethods, "minus", "i", func(c call, date any) (any, error) { return shift(date, c.int(0), -timeUnits["Days"]) })
	constructors.static("Date", "iiii?i?i?", func(c call) (any, error) {
		var f [6]int
		for i := range f {
			if c.int(i) < -mostMonths || c.int(i) > mostMonths {
				return nil, errAs("IllegalArgumentException", "%d is too large for a part of a date", c.int(i))
			}
			f[i] = int(c.int(i))
		}
		return value.Date(time.Date(1900+f[0], time.Month(f[1]+1), f[2], f[3], f[4], f[5], 0, time.UTC).UnixMilli()), nil
	})
}

const mostMonths = 12_000_000

// calendarName is a Month or a DayOfWeek.
type calendarName struct {
	class, name string
	number      int32
}

var calendarNameMethods = table{}

func (n calendarName) TypeName() string { return n.class }
func (n calendarName) String() string   { return strings.ToUpper(n.name) }
func (calendarName) methods() []table   { return []table{calendarNameMethods} }

func defineCalendar() {
	field(calendarNameMethods, "name", calendarName.String)
	field(calendarNameMethods, "getValue", func(n calendarName) int32 { return n.number })

	t := dateTimeMethods
	field(t, "getYear", func(t time.Time) any { return whole(t.Year()) })
	field(t, "getNano", func(t time.Time) any { return whole(t.Nanosecond()) })
	field(t, "getMonth", func(t time.Time) calendarName { return calendarName{"Month", t.Month().String(), int32(t.Month())} })
	field(t, "getDayOfWeek", func(t time.Time) calendarName {
		return calendarName{"DayOfWeek", t.Weekday().String(), int32(t.Weekday()+6)%7 + 1}
	})
	for name, months := range map[string]int{"plusMonths": 1, "minusMonths": -1, "plusYears": 12, "minusYears": -12} {
		on(t, name, "i", func(c call, t time.Time) (any, error) {
			if c.int(0) < -mostMonths/12 || c.int(0) > mostMonths/12 {
				return nil, errAs("ArithmeticException", "%s(%d) is too long a time", name, c.int(0))
			}
			moved := t.AddDate(0, months*int(c.int(0)), 0)
			if moved.Day() != t.Day() { // the month is too short, and Java takes its last day
				moved = moved.AddDate(0, 0, -moved.Day())
			}
			return moved, nil
		})
	}
}
