package value

import (
	"fmt"
	"strings"
	"time"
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
