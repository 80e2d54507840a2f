package valueop

import (
	"regexp"
	"strconv"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// AsDate is asDate(): it takes a date, ISO 8601 text, or whole milliseconds since 1970.
func AsDate(v any) (time.Time, error) {
	if t, ok := value.Time(v); ok {
		return t, nil
	}
	if text, ok := v.(string); ok {
		return ParseDate(text)
	}
	if millis, ok := value.Int(v); ok {
		return time.UnixMilli(millis).UTC(), nil
	}
	if NumberTypeOf(v) == BigInteger {
		return time.Time{}, errDate(value.String(v))
	}
	return time.Time{}, errDate(JavaClass(v))
}

func errDate(what string) error {
	return fault.New(fault.Evaluation, "Can't parse %s as OffsetDateTime. Write a date as 2024-03-01 or 2024-03-01T09:30:00Z",
		valuebase.Abbreviate(what, 100))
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
	midnight := time.Date(n(year), time.Month(n(month)), n(day), 0, 0, 0, 0, valuebase.Zone(offset))
	sinceMidnight := time.Duration(n(hour)*3600+n(minute)*60+n(second))*time.Second + time.Duration(n(fraction))
	if int(midnight.Month()) != n(month) || midnight.Day() != n(day) || sinceMidnight > 24*time.Hour { // time.Date carries over
		return time.Time{}, errDate(text)
	}
	return midnight.Add(sinceMidnight), nil
}

// FormatDate writes t in ISO 8601, with its seconds, as ParseDate reads it.
func FormatDate(t time.Time) string { return string(core.AppendDateTime(nil, t, true)) }
