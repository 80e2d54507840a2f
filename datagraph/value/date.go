package value

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/trellis/trellis/internal/fault"
)

// Time returns a date of any of the three kinds. A Date or Timestamp is in UTC.
func Time(v any) (time.Time, bool) {
	switch v := v.(type) {
	case time.Time:
		return v, true
	case Date:
		return time.UnixMilli(int64(v)).UTC(), true
	case Timestamp:
		return time.UnixMilli(int64(v)).UTC(), true
	}
	return time.Time{}, false
}

// Zone returns the location that is a number of seconds east of UTC.
func Zone(offset int) *time.Location {
	if offset == 0 {
		return time.UTC
	}
	return time.FixedZone("", offset)
}

// AsDate is asDate(): it takes a date, ISO 8601 text, or whole milliseconds since 1970.
func AsDate(v any) (time.Time, error) {
	if t, ok := Time(v); ok {
		return t, nil
	}
	if text, ok := v.(string); ok {
		return ParseDate(text)
	}
	if millis, ok := Int(v); ok {
		return time.UnixMilli(millis).UTC(), nil
	}
	if NumberTypeOf(v) == BigInteger {
		return time.Time{}, errDate(String(v))
	}
	return time.Time{}, errDate(JavaClass(v))
}

func errDate(what string) error {
	return fault.New(fault.Evaluation, "Can't parse %s as OffsetDateTime. Write a date as 2024-03-01 or 2024-03-01T09:30:00Z",
		abbreviate(what, 100))
}

var isoDate = regexp.MustCompile(`^(\d{4}|[+-]\d{4,9})-(?:(\d\d?)|(\d\d)-(\d\d)` +
	`(?:[Tt](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{0,9}))?)?(?:[Zz]|([+-])(\d\d)(?::?(\d\d)(?::?(\d\d))?)?)?)?)$`)

// ParseDate reads what datetime() takes: a month, a day, or a day with a time
// and perhaps an offset, in ISO 8601. Without an offset it is in UTC.
func ParseDate(text string) (time.Time, error) {
	const year, onlyMonth, month, day, hour, minute, second, fraction, sign, zoneHour, zoneMinute, zoneSecond = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12
	const furthestOffset = 18 * 3600
	parts := isoDate.FindStringSubmatch(text)
	if parts == nil {
		return time.Time{}, errDate(text)
	}
	if parts[onlyMonth] != "" {
		parts[month], parts[day] = parts[onlyMonth], "1"
	}
	parts[fraction] = (parts[fraction] + "000000000")[:9]
	n := func(part int) int {
		number, _ := strconv.Atoi(parts[part]) // an absent part is 0
		return number
	}
	offset := n(zoneHour)*3600 + n(zoneMinute)*60 + n(zoneSecond)
	if offset > furthestOffset || max(n(minute), n(second), n(zoneMinute), n(zoneSecond)) > 59 {
		return time.Time{}, errDate(text)
	}
	if parts[sign] == "-" {
		offset = -offset
	}
	midnight := time.Date(n(year), time.Month(n(month)), n(day), 0, 0, 0, 0, Zone(offset))
	sinceMidnight := time.Duration(n(hour)*3600+n(minute)*60+n(second))*time.Second + time.Duration(n(fraction))
	if int(midnight.Month()) != n(month) || midnight.Day() != n(day) || sinceMidnight > 24*time.Hour { // time.Date carries over
		return time.Time{}, errDate(text)
	}
	return midnight.Add(sinceMidnight), nil
}

// FormatDate writes t in ISO 8601, with its seconds, as ParseDate reads it.
func FormatDate(t time.Time) string { return string(appendDateTime(nil, t, true)) }

// appendDateTime leaves out zero seconds, as Java does, unless told to keep them.
func appendDateTime(dst []byte, t time.Time, keepSeconds bool) []byte {
	if t.Year() > 9999 {
		dst = append(dst, '+')
	}
	layout := "2006-01-02T15:04"
	switch nanos := t.Nanosecond(); {
	case nanos%1e3 != 0:
		layout = "2006-01-02T15:04:05.000000000"
	case nanos%1e6 != 0:
		layout = "2006-01-02T15:04:05.000000"
	case nanos != 0:
		layout = "2006-01-02T15:04:05.000"
	case keepSeconds || t.Second() != 0:
		layout = "2006-01-02T15:04:05"
	}
	dst = t.AppendFormat(dst, layout)
	_, offset := t.Zone()
	if offset == 0 {
		return append(dst, 'Z')
	}
	sign := '+'
	if offset < 0 {
		sign, offset = '-', -offset
	}
	if dst = fmt.Appendf(dst, "%c%02d:%02d", sign, offset/3600, offset/60%60); offset%60 != 0 {
		dst = fmt.Appendf(dst, ":%02d", offset%60)
	}
	return dst
}

func (d Date) String() string {
	return time.UnixMilli(int64(d)).UTC().Format("Mon Jan 02 15:04:05 MST 2006")
}

func (t Timestamp) String() string {
	if t%1000 == 0 {
		return time.UnixMilli(int64(t)).UTC().Format("2006-01-02 15:04:05.0")
	}
	return time.UnixMilli(int64(t)).UTC().Format("2006-01-02 15:04:05.999")
}

// DurationOf returns Go's duration as Gremlin's.
func DurationOf(d time.Duration) Duration {
	seconds, nanos := int64(d/time.Second), int32(d%time.Second)
	if nanos < 0 {
		seconds, nanos = seconds-1, nanos+1e9
	}
	return Duration{seconds, nanos}
}

// String writes the duration in ISO 8601, as PT1H30M0.5S.
func (d Duration) String() string {
	sign, seconds, nanos := "", uint64(d.Seconds), d.Nanos
	if d.Seconds < 0 {
		if sign, seconds = "-", -seconds; nanos > 0 {
			seconds, nanos = seconds-1, 1e9-nanos
		}
	}
	text := "PT"
	if hours := seconds / 3600; hours != 0 {
		text += fmt.Sprintf("%s%dH", sign, hours)
	}
	if minutes := seconds / 60 % 60; minutes != 0 {
		text += fmt.Sprintf("%s%dM", sign, minutes)
	}
	if seconds%60 != 0 || nanos != 0 || text == "PT" {
		fraction := strings.TrimRight(fmt.Sprintf(".%09d", nanos), "0")
		text += fmt.Sprintf("%s%d%sS", sign, seconds%60, strings.TrimSuffix(fraction, "."))
	}
	return text
}
