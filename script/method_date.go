package script

import (
	"math"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
)

var (
	dateMethods       = table{} // of all dates
	legacyDateMethods = table{} // of Date and Timestamp
	dateTimeMethods   = table{} // of the others
	durationMethods   = table{}
)

var timeUnits = map[string]time.Duration{
	"Millis": time.Millisecond, "Seconds": time.Second, "Minutes": time.Minute,
	"Hours": time.Hour, "Days": 24 * time.Hour, "Weeks": 7 * 24 * time.Hour,
}

func init() {
	now := func(call) (any, error) { return time.Now().UTC(), nil }
	parse := func(c call) (any, error) { return valueop.ParseDate(c.str(0)) }
	functions.static("datetime DateTime", "", now)
	functions.static("datetime DateTime", "s", parse)
	for _, class := range []string{"OffsetDateTime", "Instant"} {
		t := defineClass("java.time." + class)
		t.static("now", "", now)
		t.static("parse", "s", parse)
	}
	statics["Instant"].static("ofEpochMilli", "i", func(c call) (any, error) { return valueop.AsDate(c.int(0)) })
	statics["Instant"].static("ofEpochSecond", "i", func(c call) (any, error) { return shift(time.Unix(0, 0).UTC(), c.int(0), time.Second) })

	defineClass("java.util.Date").static("from", "d", func(c call) (any, error) { return value.Date(c.time(0).UnixMilli()), nil })
	defineClass("java.sql.Timestamp")
	constructors.static("Date", "", func(call) (any, error) { return value.Date(time.Now().UnixMilli()), nil })
	constructors.static("Date", "i", func(c call) (any, error) { return value.Date(c.int(0)), nil })
	constructors.static("Timestamp", "i", func(c call) (any, error) { return value.Timestamp(c.int(0)), nil })
	defineDateMethods()
	defineLegacyDates()
	defineCalendar()
	defineDurations()
	defineDateFormats()
}

func defineDateMethods() {
	for names, get := range map[string]func(time.Time) any{
		"getTime toEpochMilli":         func(t time.Time) any { return t.UnixMilli() },
		"toEpochSecond getEpochSecond": func(t time.Time) any { return t.Unix() },
		"toInstant":                    func(t time.Time) any { return t.UTC() },
		"toOffsetDateTime":             func(t time.Time) any { return t },
		"toDate":                       func(t time.Time) any { return value.Date(t.UnixMilli()) },
		"getMonthValue":                func(t time.Time) any { return int32(t.Month()) },
		"getDayOfMonth":                func(t time.Time) any { return whole(t.Day()) },
		"getDayOfYear":                 func(t time.Time) any { return whole(t.YearDay()) },
		"getHour":                      func(t time.Time) any { return whole(t.Hour()) },
		"getMinute":                    func(t time.Time) any { return whole(t.Minute()) },
		"getSecond":                    func(t time.Time) any { return whole(t.Second()) },
	} {
		field(dateMethods, names, func(date any) any { t, _ := value.Time(date); return get(t) })
	}
	for names, order := range map[string]int{"isBefore before": -1, "isEqual": 0, "isAfter after": 1} {
		on(dateMethods, names, "d", func(c call, date any) (any, error) {
			t, _ := value.Time(date)
			return t.Compare(c.time(0)) == order, nil
		})
	}
	for name, unit := range timeUnits {
		on(dateMethods, "plus"+name, "i", func(c call, date any) (any, error) { return shift(date, c.int(0), unit) })
		on(dateMethods, "minus"+name, "i", func(c call, date any) (any, error) { return shift(date, c.int(0), -unit) })
	}
}

// shift adds count units to a date, and keeps the kind of date.
func shift(date any, count int64, unit time.Duration) (any, error) {
	t, _ := value.Time(date)
	millis, err := millisIn(count, unit)
	if err != nil {
		return nil, err
	}
	t = time.Unix(t.Unix()+millis/1000, int64(t.Nanosecond())+millis%1000*1e6).In(t.Location())
	switch date.(type) {
	case value.Date:
		return value.Date(t.UnixMilli()), nil
	case value.Timestamp:
		return value.Timestamp(t.UnixMilli()), nil
	}
	return t, nil
}

func millisIn(count int64, unit time.Duration) (int64, error) {
	const most = 1e17 // three million years
	if math.Abs(float64(count)*float64(unit.Milliseconds())) > most {
		return 0, errAs("ArithmeticException", "%d times %v is too long a time", count, unit.Abs())
	}
	return count * unit.Milliseconds(), nil
}

func defineDurations() {
	class := defineClass("java.time.Duration")
	for name, unit := range timeUnits {
		class.static("of"+name, "i", func(c call) (any, error) {
			millis, err := millisIn(c.int(0), unit)
			return between(time.UnixMilli(0), time.UnixMilli(millis)), err
		})
		getter(durationMethods, "to"+name, func(_ call, d value.Duration) (any, error) {
			millis, err := millisIn(d.Seconds, time.Second)
			return (millis + int64(d.Nanos)/1e6) / unit.Milliseconds(), err
		})
	}
	field(durationMethods, "getSeconds", func(d value.Duration) int64 { return d.Seconds })
	class.static("between", "dd", func(c call) (any, error) { return between(c.time(0), c.time(1)), nil })
}

func between(from, to time.Time) value.Duration {
	normal := time.Unix(to.Unix()-from.Unix(), int64(to.Nanosecond()-from.Nanosecond()))
	return value.Duration{Seconds: normal.Unix(), Nanos: int32(normal.Nanosecond())}
}
