package console

import (
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable spells out the characters that a terminal would obey, other than
// line feeds and tabs. Its escapes are those of Gremlin's and JSON's strings.
func Printable(text string) string {
	if utf8.ValidString(text) && !strings.ContainsFunc(text, isObeyed) {
		return text
	}
	var safe strings.Builder
	for _, r := range text { // which gives U+FFFD for a byte that is not UTF-8
		switch {
		case r == '\r':
			safe.WriteString(`\r`)
		case isObeyed(r):
			fmt.Fprintf(&safe, `\u%04x`, r)
		default:
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

func isObeyed(r rune) bool {
	if r < utf8.RuneSelf {
		return r < ' ' && r != '\n' && r != '\t' || r == 0x7f
	}
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

var spelledBlanks = strings.NewReplacer("\n", `\n`, "\t", `\t`)

// oneLine is Printable for a table's cell or a name.
func oneLine(text string) string { return spelledBlanks.Replace(Printable(text)) }

// PrintableWriter passes UTF-8 on through Printable, however it is cut into writes.
func PrintableWriter(w io.Writer) io.Writer { return &printableWriter{to: w} }

type printableWriter struct {
	to io.Writer
	// begun holds the first bytes of a character.
	begun []byte
}

func (w *printableWriter) Write(p []byte) (int, error) {
	text := append(w.begun, p...)
	whole := len(text)
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax); i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				whole = i
			}
			break
		}
	}
	if _, err := io.WriteString(w.to, Printable(string(text[:whole]))); err != nil {
		return 0, err
	}
	w.begun = append(text[:0], text[whole:]...)
	return len(p), nil
}
