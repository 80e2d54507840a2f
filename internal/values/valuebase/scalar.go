package valuebase

import (
	"cmp"
	"math"
	"time"
	"unicode/utf8"
)

// CompareStrings orders strings as Java does, by UTF-16 code units.
func CompareStrings(a, b string) int {
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return cmp.Compare(ByteRank(a[i]), ByteRank(b[i]))
		}
	}
	return cmp.Compare(len(a), len(b))
}

// ByteRank permutes the bytes of UTF-8 so that they sort as UTF-16 does, which
// puts the characters above U+FFFF before those from U+E000.
func ByteRank(c byte) byte {
	switch {
	case c < 0xEE || c > 0xF4:
		return c
	case c < 0xF0:
		return c + 5
	}
	return c - 2
}

// Abbreviate cuts text to width characters, the last three of them dots.
func Abbreviate(text string, width int) string {
	count, cut := 0, 0
	for i := range text {
		if count == width-3 {
			cut = i
		}
		if count++; count > width {
			return text[:cut] + "..."
		}
	}
	return text
}

// FixedInt returns v if it is a Byte, Short, Integer or Long.
func FixedInt(v any) (int64, bool) {
	switch v := v.(type) {
	case int64:
		return v, true
	case int32:
		return int64(v), true
	case int16:
		return int64(v), true
	case int8:
		return int64(v), true
	}
	return 0, false
}

// Floating returns v if it is a Float or Double.
func Floating(v any) (float64, bool) {
	switch v := v.(type) {
	case float64:
		return v, true
	case float32:
		return float64(v), true
	}
	return 0, false
}

// IsNaN reports whether v is a Float or Double that is not a number.
func IsNaN(v any) bool {
	f, ok := Floating(v)
	return ok && math.IsNaN(f)
}

// IsFinite reports whether a number is neither infinite nor NaN.
func IsFinite(number any) bool {
	f, _ := Floating(number)
	return !math.IsInf(f, 0) && !math.IsNaN(f)
}

// Zone returns the location that is a number of seconds east of UTC.
func Zone(offset int) *time.Location {
	if offset == 0 {
		return time.UTC
	}
	return time.FixedZone("", offset)
}

// EarthRadius is the Earth's mean radius, in kilometres.
const EarthRadius = 6371.0087714

// IsASCII reports whether each byte of a text is a character.
func IsASCII[T string | []byte](text T) bool {
	var seen byte
	for ; len(text) >= 8; text = text[8:] { // a load asks this of whole files
		seen |= text[0] | text[1] | text[2] | text[3] | text[4] | text[5] | text[6] | text[7]
	}
	for i := range len(text) {
		seen |= text[i]
	}
	return seen < utf8.RuneSelf
}
