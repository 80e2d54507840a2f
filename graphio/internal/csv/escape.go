package csv

import (
	"strings"
	"unicode/utf8"
)

// escape puts a backslash before each separator, as Neptune does. Other
// backslashes are doubled only where a separator follows or may come to.
func escape(text string, separator byte) string {
	if strings.IndexByte(text, separator) < 0 && !strings.HasSuffix(text, `\`) {
		return text
	}
	var escaped strings.Builder
	backslashes := 0
	for i := range len(text) {
		if text[i] == separator {
			escaped.WriteString(strings.Repeat(`\`, backslashes+1))
		}
		if backslashes++; text[i] != '\\' {
			backslashes = 0
		}
		escaped.WriteByte(text[i])
	}
	return escaped.String() + strings.Repeat(`\`, backslashes)
}

// splitEscaped is the reverse of escaping texts and joining them.
func splitEscaped(text string, separator byte) []string {
	if !strings.Contains(text, `\`) {
		return strings.Split(text, string(separator))
	}
	var parts []string
	var part []byte
	backslashes := 0
	for i := range len(text) {
		c := text[i]
		if c == separator {
			if part = part[:len(part)-(backslashes+1)/2]; backslashes%2 == 0 {
				parts, part, backslashes = append(parts, string(part)), part[:0], 0
				continue
			}
		}
		if backslashes++; c != '\\' {
			backslashes = 0
		}
		part = append(part, c)
	}
	return append(parts, string(part[:len(part)-backslashes/2]))
}

// needsGuard reports whether a spreadsheet would take text for a formula, or
// unguard would take it for a guarded one.
func needsGuard(text string) bool {
	text = strings.TrimLeft(text, "' \n")
	first, _ := utf8.DecodeRuneInString(text)
	return strings.ContainsRune("=+-@\t\r＝＋－＠", first)
}

// guard makes a cell text for a spreadsheet, by the apostrophe that a user would type.
func guard(text string) string {
	if needsGuard(text) {
		return "'" + text
	}
	return text
}

func unguard(text string) string {
	if text != "" && text[0] == '\'' && needsGuard(text) {
		return text[1:]
	}
	return text
}
