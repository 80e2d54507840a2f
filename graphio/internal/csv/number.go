package csv

import (
	"strconv"
	"strings"

	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/values/datatype"
)

// decimalMark is a set of the two ways to write numbers: 1,234.5 and 1.234,5.
type decimalMark uint8

const (
	point decimalMark = 1 << iota
	comma
)

var otherSpellings = strings.NewReplacer("−", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")

// plainNumber respells a number as programs write it, given its decimal mark.
// Thousands may be grouped by the other mark, by spaces or by apostrophes.
func plainNumber(text string, mark decimalMark) (string, bool) {
	decimal, grouping := ".", ", '"
	if mark == comma {
		decimal, grouping = ",", ". '"
	}
	text = otherSpellings.Replace(text)
	sign, exponent := "", ""
	if text != "" && (text[0] == '-' || text[0] == '+') {
		sign, text = text[:1], text[1:]
	}
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		if text, exponent = text[:i], text[i:]; !isSignedDigits(exponent[1:]) {
			return "", false
		}
	}
	whole, fraction, hasFraction := strings.Cut(text, decimal)
	if i := strings.IndexAny(whole, grouping); i >= 0 {
		groups := strings.Split(whole, whole[i:i+1])
		for _, group := range groups[1:] {
			if len(group) != 3 {
				return "", false
			}
		}
		if whole = strings.Join(groups, ""); i == 0 || i > 3 || whole[0] == '0' {
			return "", false
		}
	}
	if hasFraction {
		return sign + whole + "." + fraction + exponent, isDigits(fraction) && (whole == "" || isDigits(whole))
	}
	return sign + whole + exponent, isDigits(whole)
}

func isDigits(text string) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return text != ""
}

func isSignedDigits(text string) bool {
	return isDigits(text) || text != "" && (text[0] == '-' || text[0] == '+') && isDigits(text[1:])
}

// losslessType returns the type that holds all that a plain number says, or
// None: 007, +4930123 and 2E10 are more likely codes than amounts.
func losslessType(plain string) datatype.Type {
	if record.IsPlainInteger(plain) {
		switch n, err := strconv.ParseInt(plain, 10, 64); {
		case err != nil:
			return datatype.None
		case int64(int32(n)) == n:
			return datatype.Integer
		}
		return datatype.Long
	}
	mantissa, _, _ := strings.Cut(strings.ToLower(strings.TrimPrefix(plain, "-")), "e")
	whole, fraction, hasFraction := strings.Cut(mantissa, ".")
	isCode := !hasFraction && !strings.ContainsAny(plain[1:], "+-") || whole != "" && !record.IsPlainInteger(whole)
	if isCode || !fitsDouble(plain, strings.Trim(whole+fraction, "0")) {
		return datatype.None
	}
	return datatype.Double
}

// fitsDouble reports whether a number's significant digits come back from a Double.
func fitsDouble(plain, digits string) bool {
	const alwaysKept, mostPrinted = 15, 40
	f, err := strconv.ParseFloat(plain, 64)
	if err != nil || len(digits) > mostPrinted || f == 0 && digits != "" {
		return false
	}
	if len(digits) <= alwaysKept {
		return true
	}
	printed, _, _ := strings.Cut(strconv.FormatFloat(max(f, -f), 'e', len(digits)-1, 64), "e")
	return strings.Replace(printed, ".", "", 1) == digits
}
