package graphson

import (
	"unicode/utf8"

	"github.com/trellis/trellis/internal/wire/message"
)

// AppendString appends s as a JSON string. Bytes that are not UTF-8 become U+FFFD.
func AppendString(dst []byte, s string) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	copied := 0
	for i := 0; i < len(s); {
		c := s[i]
		if c >= utf8.RuneSelf {
			char, size := utf8.DecodeRuneInString(s[i:])
			if char == utf8.RuneError && size == 1 {
				dst = append(append(dst, s[copied:i]...), `\ufffd`...)
				copied = i + 1
			}
			i += size
			continue
		}
		if i++; c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		dst = append(dst, s[copied:i-1]...)
		copied = i
		switch c {
		case '"', '\\':
			dst = append(dst, '\\', c)
		case '\n':
			dst = append(dst, `\n`...)
		case '\r':
			dst = append(dst, `\r`...)
		case '\t':
			dst = append(dst, `\t`...)
		default:
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
	}
	return append(append(dst, s[copied:]...), '"')
}

// writer keeps the first failure, after which it writes no more values. A comma
// follows each item, and the bracket that closes a list replaces the last.
type writer struct {
	message.Audience
	out   []byte
	typed bool
	v3    bool
	depth int
	err   error
}

func (w *writer) finish(before []byte) ([]byte, error) {
	if w.err == nil {
		w.err = w.Check(len(w.out), 0)
	}
	if w.err != nil {
		return before, w.err
	}
	return w.out, nil
}

func (w *writer) raw(text string) { w.out = append(w.out, text...) }
func (w *writer) string(s string) { w.out = AppendString(w.out, s) }
func (w *writer) comma()          { w.out = append(w.out, ',') }

func (w *writer) close(bracket byte) {
	if last := len(w.out) - 1; w.out[last] == ',' {
		w.out = w.out[:last]
	}
	w.out = append(w.out, bracket)
}

func (w *writer) key(name string) { w.out = append(AppendString(w.out, name), ':') }

func (w *writer) item(v any) {
	w.value(v)
	w.comma()
}

func (w *writer) field(name string, v any) {
	w.key(name)
	w.item(v)
}

func (w *writer) textField(name, text string) {
	w.key(name)
	w.string(text)
	w.comma()
}

// begin starts a typed value, if types are written, and end ends it.
func (w *writer) begin(typeName string) {
	if w.typed {
		w.out = append(append(append(w.out, `{"@type":"`...), typeName...), `","@value":`...)
	}
}

func (w *writer) end() {
	if w.typed {
		w.out = append(w.out, '}')
	}
}

// beginObject starts a typed value whose payload is an object.
func (w *writer) beginObject(typeName string) {
	w.begin(typeName)
	w.raw("{")
}

func (w *writer) endObject() {
	w.close('}')
	w.end()
}

// beginList starts a List or a Set, which only version 3 gives a type.
func (w *writer) beginList(typeName string) {
	if w.v3 {
		w.begin(typeName)
	}
	w.raw("[")
}

func (w *writer) endList() {
	w.close(']')
	if w.v3 {
		w.end()
	}
}
