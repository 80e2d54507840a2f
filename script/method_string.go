package script

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
)

var stringMethods, builderMethods = table{}, table{}

func init() {
	defineStringTests()
	defineStringChanges()
	defineStringParts()
	defineStringClasses()
}

func defineStringTests() {
	t := stringMethods
	field(t, "length size", func(s string) any { return whole(javaLength(s)) })
	field(t, "isEmpty", func(s string) bool { return s == "" })
	field(t, "isBlank isAllWhitespace", func(s string) bool { return strings.TrimSpace(s) == "" })
	field(t, "isNumber", func(s string) bool { _, err := parseNumber(s, valueop.BigDecimal); return err == nil })
	field(t, "toBoolean", func(s string) bool {
		return slices.Contains([]string{"true", "y", "1"}, strings.ToLower(strings.TrimSpace(s)))
	})
	field(t, "hashCode", func(s string) (hash int32) {
		for _, unit := range utf16.Encode([]rune(s)) {
			hash = 31*hash + int32(unit)
		}
		return hash
	})
	for name, test := range map[string]func(s, other string) bool{
		"contains": strings.Contains, "startsWith": strings.HasPrefix, "endsWith": strings.HasSuffix, "equalsIgnoreCase": strings.EqualFold,
	} {
		on(t, name, "s", func(c call, s string) (any, error) { return test(s, c.str(0)), nil })
	}
	on(t, "compareToIgnoreCase", "s", func(c call, s string) (any, error) {
		return c.relate(strings.ToLower(s), "<=>", strings.ToLower(c.str(0)))
	})
	on(t, "count", "s", func(c call, s string) (any, error) { return whole(strings.Count(s, c.str(0))), nil })
	on(t, "indexOf", "si?", func(c call, s string) (any, error) {
		from := byteOffset(s, c.int(1))
		return indexIn(s, from, strings.Index(s[from:], c.str(0))), nil
	})
	on(t, "lastIndexOf", "s", func(c call, s string) (any, error) { return indexIn(s, 0, strings.LastIndex(s, c.str(0))), nil })
}

func defineStringChanges() {
	t := stringMethods
	for name, change := range map[string]func(string) string{
		"toUpperCase": strings.ToUpper, "toLowerCase": strings.ToLower, "strip": strings.TrimSpace,
		"trim":         func(s string) string { return strings.TrimFunc(s, func(r rune) bool { return r <= ' ' }) },
		"capitalize":   func(s string) string { return mapFirst(s, unicode.ToUpper) },
		"uncapitalize": func(s string) string { return mapFirst(s, unicode.ToLower) },
		"reverse":      func(s string) string { runes := []rune(s); slices.Reverse(runes); return string(runes) },
	} {
		on(t, name, "", func(c call, s string) (any, error) {
			if err := c.reserve(int64(len(s))); err != nil {
				return nil, err
			}
			return change(s), nil
		})
	}
	field(t, "prettyPrint", func(s string) string { return s }) // explain() gives text
	on(t, "plus concat leftShift", "a", func(c call, s string) (any, error) { return c.concatenate(s, c.arg(0)) })
	on(t, "minus", "s", func(c call, s string) (any, error) {
		return strings.Replace(s, c.str(0), "", 1), c.reserve(int64(len(s)))
	})
	on(t, "multiply repeat", "i", func(c call, s string) (any, error) { return c.repeat(s, c.int(0)) })
	on(t, "replace", "ss", func(c call, s string) (any, error) {
		if err := c.reserveEach(int64(strings.Count(s, c.str(0))), int64(len(c.str(1)))); err != nil {
			return nil, err
		}
		return strings.ReplaceAll(s, c.str(0), c.str(1)), c.reserve(int64(len(s)))
	})
	on(t, "padLeft padRight", "is?", func(c call, s string) (any, error) {
		filler := " "
		if c.str(1) != "" {
			filler = c.str(1)
		}
		missing := max(c.int(0), javaLength(s)) - javaLength(s)
		padding, err := c.repeat(filler, missing/javaLength(filler))
		if padding += filler[:byteOffset(filler, missing%javaLength(filler))]; c.name == "padLeft" {
			return padding + s, err
		}
		return s + padding, err
	})
}

func defineStringParts() {
	t := stringMethods
	on(t, "substring subSequence", "ii?", func(c call, s string) (any, error) {
		if len(c.args) == 1 {
			return substring(s, c.int(0), javaLength(s))
		}
		return substring(s, c.int(0), c.int(1))
	})
	on(t, "charAt", "i", func(c call, s string) (any, error) {
		if c.int(0) < 0 || c.int(0) >= javaLength(s) {
			return nil, errIndex(c.int(0), int(javaLength(s)))
		}
		r, _ := utf8.DecodeRuneInString(s[byteOffset(s, c.int(0)):])
		return value.Char(r), nil
	})
	on(t, "getAt", "a", func(c call, s string) (any, error) { return c.index(s, c.arg(0)) })
	on(t, "take", "i", func(c call, s string) (any, error) { return strings.Clone(s[:byteOffset(s, c.int(0))]), nil })
	on(t, "drop", "i", func(c call, s string) (any, error) { return strings.Clone(s[byteOffset(s, c.int(0)):]), nil })
	on(t, "takeRight dropRight", "i", func(c call, s string) (any, error) {
		cut := byteOffset(s, javaLength(s)-min(max(c.int(0), 0), javaLength(s)))
		if c.name == "takeRight" {
			return strings.Clone(s[cut:]), nil
		}
		return strings.Clone(s[:cut]), nil
	})
	on(t, "collect", "f?", func(c call, s string) (any, error) { return c.mapItems(s, c.project) })
	on(t, "toList toCharArray", "", func(c call, s string) (any, error) { return c.toList(s) })
	on(t, "toCharacter", "", func(c call, s string) (any, error) { return c.coerce(s, "char") })
	getter(t, "getBytes", func(c call, s string) (any, error) { return []byte(s), c.reserve(int64(len(s))) })
	on(t, "each", "f", func(c call, s string) (any, error) { return s, c.visit(s) })
	on(t, "tokenize split", "", func(c call, s string) (any, error) { return c.listOfTexts(strings.FieldsSeq(s)) })
	on(t, "tokenize", "s", func(c call, s string) (any, error) {
		return c.listOfTexts(strings.FieldsFuncSeq(s, func(r rune) bool { return strings.ContainsRune(c.str(0), r) }))
	})
	on(t, "readLines", "", func(c call, s string) (any, error) {
		return c.listOfTexts(func(yield func(string) bool) {
			strings.Lines(s)(func(line string) bool { return yield(strings.TrimRight(line, "\r\n")) })
		})
	})
}

func defineStringClasses() {
	class := defineClass("java.lang.String")
	text := func(c call) (any, error) { return c.text(c.arg(0)) }
	format := func(c call) (any, error) { return c.format(c.str(0), c.formatArguments()) }
	class.static("valueOf", "a", text)
	class.static("format", "sa*", format)
	class.static("join", "sc", func(c call) (any, error) { return c.join(c.arg(1), c.str(0)) })
	class.static("join", "ss*", func(c call) (any, error) { return c.join(c.listOf(c.args[1:]...), c.str(0)) })
	functions.static("sprintf", "sa*", format)
	constructors.static("String", "s", text)

	defineClass("java.lang.Boolean").static("valueOf parseBoolean", "a", func(c call) (any, error) {
		return c.arg(0) == true || strings.EqualFold(c.str(0), "true"), nil
	})
	constants["Boolean"]["TRUE"], constants["Boolean"]["FALSE"] = true, false

	defineClasses("java.lang.", "StringBuilder StringBuffer")
	constructors.static("StringBuilder StringBuffer", "s?", func(c call) (any, error) {
		return &builder{text: []byte(c.str(0)), stamp: c.stamp}, c.reserve(int64(len(c.str(0))))
	})
	field(builderMethods, "length size", func(b *builder) any { return whole(javaLength(b.String())) })
	on(builderMethods, "append leftShift", "a", func(c call, b *builder) (any, error) {
		text, err := c.text(c.arg(0))
		if err == nil {
			err = c.reserve(int64(len(text)))
		}
		if err != nil {
			return nil, err
		}
		if old := b.text; c.firstChange(&b.stamp) {
			c.onFailure(func() { b.text = old })
		}
		b.text = append(b.text, text...)
		return b, nil
	})
}

// builder is Java's StringBuilder.
type builder struct {
	text  []byte
	stamp stamp
}

func (*builder) TypeName() string              { return "StringBuilder" }
func (b *builder) String() string              { return string(b.text) }
func (*builder) methods() []table              { return []table{builderMethods} }
func (b *builder) count(c *census)             { c.bytes += int64(cap(b.text)) }
func (b *builder) standsFor(*run) (any, error) { return b.String(), nil }

// javaLength counts UTF-16 units, as every position in a string does.
func javaLength(s string) (units int64) {
	for _, r := range s {
		units += int64(utf16.RuneLen(r))
	}
	return units
}

// byteOffset finds a position in s, or the nearest end.
func byteOffset(s string, units int64) int {
	for i, r := range s {
		if units <= 0 {
			return i
		}
		units -= int64(utf16.RuneLen(r))
	}
	return len(s)
}

func indexIn(s string, from, found int) any {
	if found < 0 {
		return int32(-1)
	}
	return whole(javaLength(s[:from+found]))
}

// substring copies, so that a short string does not keep a long one alive.
func substring(s string, from, to int64) (any, error) {
	if size := javaLength(s); from < 0 || to > size || from > to {
		return nil, errAs("IndexOutOfBoundsException", "begin %d and end %d are out of range for a length of %d", from, to, size)
	}
	return strings.Clone(s[byteOffset(s, from):byteOffset(s, to)]), nil
}

// indexText is s[1] or s[1..-2].
func (r *run) indexText(s string, key any) (any, error) {
	size := int(javaLength(s))
	wanted, isRange := key.(*span)
	if !isRange {
		i, err := position(key, size)
		if err != nil {
			return nil, err
		}
		return substring(s, i, i+1)
	}
	positions, err := wanted.within(size)
	if err != nil || positions.size == 0 {
		return "", err
	}
	if positions.step > 0 {
		return substring(s, positions.first, positions.first+positions.size)
	}
	part, err := substring(s, positions.first+1-positions.size, positions.first+1)
	if err != nil {
		return nil, err
	}
	return r.invoke(part, "reverse", nil)
}

func overCharacters(s string) iterator {
	return func() (any, bool, error) {
		r, size := utf8.DecodeRuneInString(s)
		s = s[size:]
		return string(r), size > 0, nil
	}
}

func mapFirst(s string, change func(rune) rune) string {
	r, size := utf8.DecodeRuneInString(s)
	if size == 0 {
		return s
	}
	return string(change(r)) + s[size:]
}

func (r *run) repeat(s string, times int64) (string, error) {
	if times < 0 {
		return "", errAs("IllegalArgumentException", "a string cannot be repeated %d times", times)
	}
	if err := r.reserveEach(times, int64(len(s))); err != nil {
		return "", err
	}
	return strings.Repeat(s, int(times)), nil
}

func (r *run) listOfTexts(texts func(yield func(string) bool)) (*list, error) {
	l := r.newList()
	for text := range texts {
		if err := r.push(l, strings.Clone(text)); err != nil {
			return nil, err
		}
	}
	return l, nil
}

func (r *run) join(items any, separator string) (any, error) {
	text, before := r.newText(), ""
	err := r.each(items, func(item any) error {
		if err := text.write(before); err != nil {
			return err
		}
		before = separator
		return text.print(item)
	})
	return text.String(), err
}
