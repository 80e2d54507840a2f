package graphson

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
)

var dateTimePattern = regexp.MustCompile(
	`^([+-]?\d{4,9})-(\d\d)-(\d\d)T(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?(?:Z|([+-])(\d\d)(?::?(\d\d)(?::(\d\d))?)?)?$`)

// parseDateTime reads ISO 8601, with Java's long years. Without an offset, as
// Python may send it, the time is UTC.
func parseDateTime(text string) (time.Time, bool) {
	parts := dateTimePattern.FindStringSubmatch(text)
	if parts == nil {
		return time.Time{}, false
	}
	number := func(i int) int {
		n, _ := strconv.Atoi(parts[i]) // a part left out is zero
		return n
	}
	offset := number(9)*3600 + number(10)*60 + number(11)
	if offset > 18*3600 {
		return time.Time{}, false
	}
	if parts[8] == "-" {
		offset = -offset
	}
	zone := valuebase.Zone(offset)
	t := time.Date(number(1), time.Month(number(2)), number(3), number(4), number(5), number(6), nanosOf(parts[7]), zone)
	return t, int(t.Month()) == number(2) && t.Day() == number(3) && t.Hour() == number(4) && t.Minute() == number(5)
}

// nanosOf reads the digits after a second's point.
func nanosOf(fraction string) int {
	n, _ := strconv.Atoi(fraction + strings.Repeat("0", 9-len(fraction)))
	return n
}

// formatDuration puts the sign first. Java writes one on each part, as in
// PT-1M-30S, which only Java reads.
func formatDuration(d value.Duration) string {
	if d.Seconds < 0 {
		return "-" + strings.ReplaceAll(d.String(), "-", "")
	}
	return d.String()
}

var durationPattern = regexp.MustCompile(
	`^([+-]?)P(?:([+-]?\d{1,19})D)?(?:T(?:([+-]?\d{1,19})H)?(?:([+-]?\d{1,19})M)?(?:([+-]?\d{1,19})(?:\.(\d{0,9}))?S)?)?$`)

// parseDuration reads ISO 8601's days, hours, minutes and seconds, each of which
// may have a sign of its own.
func parseDuration(text string) (value.Duration, bool) {
	parts := durationPattern.FindStringSubmatch(text)
	if parts == nil || strings.Join(parts[2:], "") == "" {
		return value.Duration{}, false
	}
	total := big.NewInt(int64(nanosOf(parts[6])))
	if strings.HasPrefix(parts[5], "-") {
		total.Neg(total)
	}
	for i, unit := range []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second} {
		if n, ok := new(big.Int).SetString(parts[2+i], 10); ok {
			total.Add(total, n.Mul(n, big.NewInt(int64(unit))))
		}
	}
	if parts[1] == "-" {
		total.Neg(total)
	}
	seconds, nanos := total.DivMod(total, big.NewInt(int64(time.Second)), new(big.Int))
	return value.Duration{Seconds: seconds.Int64(), Nanos: int32(nanos.Int64())}, seconds.IsInt64()
}
