package schemafile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/rivo/uniseg"
	"golang.org/x/text/unicode/norm"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/datatype"
)

// quote writes a JSON string, in which all that cannot be seen is escaped.
func quote(text string) string {
	return `"` + Visible(strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text)) + `"`
}

// Visible spells out the characters that a terminal would obey or hide.
func Visible(text string) string {
	var out strings.Builder
	for _, r := range text {
		if i := strings.IndexRune("\n\r\t", r); i >= 0 {
			out.Write([]byte{'\\', "nrt"[i]})
		} else if unicode.IsPrint(r) {
			out.WriteRune(r)
		} else {
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&out, `\u%04x`, unit)
			}
		}
	}
	return out.String()
}

// Name writes a name for people: as it is if it is one word, and else in quotes.
// One with accents apart from their letters is spelled out, as it looks like another.
func Name(name string) string {
	if !norm.NFC.IsNormalString(name) {
		return strconv.QuoteToASCII(name)
	}
	isOdd := func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && !strings.ContainsRune("_-:$@", r)
	}
	if name == "" || strings.ContainsFunc(name, isOdd) {
		return quote(name)
	}
	return name
}

func isUsersKey(key string) bool { return strings.Contains(key, ":") }

func withArticle(noun string) string {
	if strings.ContainsAny(noun[:1], "aeiou") {
		return "an " + noun
	}
	return "a " + noun
}

// Show writes the value of one of d's constraints for people.
func (d *Definition) Show(key string) string {
	const longest = 100
	v := d.Get(key)
	switch key {
	case "type", "cardinality", "multiplicity", "sortOrder", "direction", "element", "mode", "validation", "ids", "defaultCardinality":
		return value.String(v)
	case "sortKey", "signature", "targets":
		return "(" + joined(namesIn(v), Name) + ")"
	}
	text := []rune(d.valueJSON(Constraint{Key: key, Value: v}))
	if v != nil && datatype.Of(v) == d.Converts { // the key's type says what it is
		text = []rune(plainForm(v))
	}
	if len(text) > longest {
		return string(text[:longest]) + "…"
	}
	return string(text)
}

// Phrase writes one of d's constraints for people: required, maxLength 3.
func (d *Definition) Phrase(key string) string {
	if d.Get(key) == true {
		return Name(key)
	}
	return Name(key) + " " + d.Show(key)
}

// phrases returns the constraints but for some, the most telling first.
func (d *Definition) phrases(except ...string) []string {
	var phrases []string
	for _, key := range SortKeys(d.constraintKeys()) {
		if !slices.Contains(except, key) {
			phrases = append(phrases, d.Phrase(key))
		}
	}
	return phrases
}

func (d *Definition) constraintKeys() []string {
	keys := make([]string, len(d.Constraints))
	for i, c := range d.Constraints {
		keys[i] = c.Key
	}
	return keys
}

// readingOrder puts a type before what depends on it, and a lower bound before an upper.
var readingOrder = strings.Fields("type lenient cardinality required unique indexed immutable minValue maxValue " +
	"minLength maxLength pattern allowedValues default closed static multiplicity unidirected element vertexCentric " +
	"direction sortKey sortOrder signature minCount maxCount targets description")

// SortKeys sorts the keys of constraints as people read them, and removes repeats.
func SortKeys(keys []string) []string {
	rank := func(key string) uint { return uint(slices.Index(readingOrder, key)) } // the others come last
	slices.SortFunc(keys, func(a, b string) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), strings.Compare(a, b)) })
	return slices.Compact(keys)
}

// Summary says in a line what a definition is: key String, required.
func (d *Definition) Summary() string {
	head, phrases := d.Section.Noun(), d.phrases("type")
	if d.Get("type") != nil {
		head += " " + d.Show("type")
	}
	if len(d.Keys) > 0 {
		head += " on (" + joined(d.Keys, Name) + ")"
	}
	if d.Origin != Declared {
		phrases = append(phrases, inferredWord)
	}
	return strings.Join(append([]string{head}, phrases...), ", ")
}

// Align writes each row as a line, in columns. A row's last cell, and one that
// is very wide, does not widen its column.
func Align(rows [][]string) []string {
	const widest, gap = 44, 2
	var widths []int
	for i, row := range rows {
		for len(row) > 1 && row[len(row)-1] == "" {
			row = row[:len(row)-1]
		}
		rows[i] = row
		for column, cell := range row[:len(row)-1] {
			if column == len(widths) {
				widths = append(widths, 0)
			}
			if width := uniseg.StringWidth(cell); width <= widest {
				widths[column] = max(widths[column], width)
			}
		}
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		for column, cell := range row[:len(row)-1] {
			if cell != "" || widths[column] > 0 {
				lines[i] += cell + strings.Repeat(" ", gap+max(widths[column]-uniseg.StringWidth(cell), 0))
			}
		}
		lines[i] += row[len(row)-1]
	}
	return lines
}
