package graphson

import (
	"fmt"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/trellis/trellis/internal/fault"
)

// scanner reads JSON's tokens. It keeps the first failure, and from then on
// behaves as at the end of the text.
type scanner struct {
	data []byte
	at   int
	err  error
}

func (s *scanner) fail(err error) {
	if s.err == nil && err != nil {
		s.err = fmt.Errorf("JSON at byte %d: %w", s.at, err)
		s.at = len(s.data)
	}
}

func (s *scanner) failf(format string, args ...any) {
	if s.err == nil {
		s.fail(fault.New(fault.Input, format, args...))
	}
}

func (s *scanner) expected(what string) {
	if s.at == len(s.data) {
		s.failf("expected %s, but the text ends", what)
		return
	}
	char, _ := utf8.DecodeRune(s.data[s.at:])
	s.failf("expected %s, but found %q", what, char)
}

// finish returns the failure, counting text left over as one.
func (s *scanner) finish() error {
	if s.peek(); s.at < len(s.data) {
		s.expected("the end")
	}
	return s.err
}

// peek skips white space and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	for ; s.at < len(s.data); s.at++ {
		if c := s.data[s.at]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

// accept skips white space, and then c if that is next.
func (s *scanner) accept(c byte) bool { return s.peek() == c && s.follows(c) }

// follows skips c if that is the very next byte.
func (s *scanner) follows(c byte) bool {
	if s.at < len(s.data) && s.data[s.at] == c {
		s.at++
		return true
	}
	return false
}

// more reports whether another item comes before the closing bracket.
func (s *scanner) more(first bool, bracket byte) bool {
	if s.accept(bracket) {
		return false
	}
	if !first && !s.accept(',') {
		s.expected("',' or '" + string(bracket) + "'")
	}
	return s.err == nil
}

func (s *scanner) word(word string) {
	if end := s.at + len(word); end <= len(s.data) && string(s.data[s.at:end]) == word {
		s.at = end
		return
	}
	s.expected("a value")
}

// key reads a field's name and its colon. The bytes may be the text's own.
func (s *scanner) key() []byte {
	name := s.string()
	if !s.accept(':') {
		s.expected("':'")
	}
	return name
}

// string reads a string. The bytes may be the text's own.
func (s *scanner) string() []byte {
	if !s.accept('"') {
		s.expected("a string")
	}
	var text []byte // used only once there is an escape
	for start := s.at; s.at < len(s.data); {
		switch c := s.data[s.at]; {
		case c == '"':
			if text == nil {
				text = s.data[start:s.at]
			} else {
				text = append(text, s.data[start:s.at]...)
			}
			if s.at++; !utf8.Valid(text) {
				s.failf("a string is not UTF-8")
			}
			return text
		case c == '\\':
			text = append(text, s.data[start:s.at]...)
			s.at++
			text = utf8.AppendRune(text, s.escape())
			start = s.at
		case c < ' ':
			s.failf("a string holds the control character %q, which must be escaped", c)
		default:
			s.at++
		}
	}
	s.expected(`'"'`)
	return nil
}

func (s *scanner) escape() rune {
	const names, meanings = `"\/bfnrt`, "\"\\/\b\f\n\r\t"
	for i := range len(names) {
		if s.follows(names[i]) {
			return rune(meanings[i])
		}
	}
	char := s.codeUnit()
	if !utf16.IsSurrogate(char) {
		return char
	}
	if s.follows('\\') {
		if char = utf16.DecodeRune(char, s.codeUnit()); char != utf8.RuneError {
			return char
		}
	}
	s.failf("a string holds half of a surrogate pair")
	return 0
}

func (s *scanner) codeUnit() rune {
	if s.follows('u') && s.at+4 <= len(s.data) {
		if unit, err := strconv.ParseUint(string(s.data[s.at:s.at+4]), 16, 16); err == nil {
			s.at += 4
			return rune(unit)
		}
	}
	s.expected("an escape")
	return 0
}

// number reads a number's text.
func (s *scanner) number() digits {
	start := s.at
	s.follows('-')
	if !s.follows('0') {
		s.digits()
	}
	if s.follows('.') {
		s.digits()
	}
	if s.follows('e') || s.follows('E') {
		_ = s.follows('+') || s.follows('-')
		s.digits()
	}
	if s.err != nil {
		return "0"
	}
	return digits(s.data[start:s.at])
}

func (s *scanner) digits() {
	start := s.at
	for s.at < len(s.data) && isDigit(s.data[s.at]) {
		s.at++
	}
	if s.at == start {
		s.expected("a digit")
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// skip passes over a value without judging it, at any depth.
func (s *scanner) skip() {
	for open := 0; s.at < len(s.data); {
		switch c := s.data[s.at]; {
		case c == '"':
			for s.at++; s.at < len(s.data) && s.data[s.at] != '"'; s.at++ {
				if s.data[s.at] == '\\' {
					s.at++
				}
			}
		case c == '{' || c == '[':
			open++
		case open == 0 && (c == ',' || c == '}' || c == ']'):
			return
		case c == '}' || c == ']':
			open--
		}
		s.at = min(s.at+1, len(s.data))
	}
}
