package graphsonfile

import (
	"bufio"
	"errors"
	"io"

	"github.com/trellis/trellis/graphio/internal/record"
)

// largestItem bounds the text of one vertex with its edges.
const largestItem = 1 << 30

// splitter cuts JSON text into values without parsing them, so that a file of
// any size is decoded one element at a time.
type splitter struct {
	in   *bufio.Reader
	at   record.Place
	item []byte
}

func newSplitter(r io.Reader) *splitter {
	return &splitter{in: bufio.NewReaderSize(r, 1<<16), at: record.Place{Line: 1, Column: 1}}
}

// peek skips white space and returns the next byte. The error at the end is io.EOF.
func (s *splitter) peek() (byte, error) {
	for {
		next, err := s.in.Peek(1)
		if err != nil {
			return 0, err
		}
		if c := next[0]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c, nil
		}
		s.skip(next)
	}
}

// skip consumes text, which is what the reader holds next.
func (s *splitter) skip(text []byte) {
	s.at = placeAfter(s.at, text)
	_, _ = s.in.Discard(len(text)) // it is buffered
}

// accept consumes c, if that is next.
func (s *splitter) accept(c byte) bool {
	next, err := s.peek()
	if err != nil || next != c {
		return false
	}
	s.skip([]byte{c})
	return true
}

func (s *splitter) expected(what string) error {
	c, err := s.peek()
	switch {
	case errors.Is(err, io.EOF):
		return s.at.Faultf("expected %s, but the file ends; it may have been cut short", what)
	case err != nil:
		return err
	}
	return s.at.Faultf("expected %s, but found %q", what, c)
}

// each calls visit for each member of the array or object that begins here.
func (s *splitter) each(open, closing byte, visit func() error) error {
	if !s.accept(open) {
		return s.expected("'" + string(open) + "'")
	}
	for first := true; !s.accept(closing); first = false {
		if !first && !s.accept(',') {
			return s.expected("',' or '" + string(closing) + "'")
		}
		if err := visit(); err != nil {
			return err
		}
	}
	return nil
}

// value returns the text of the next value, which lasts until the next call.
func (s *splitter) value() ([]byte, record.Place, error) {
	if c, err := s.peek(); err != nil || c == ',' || c == ':' || c == '}' || c == ']' {
		return nil, s.at, s.expected("a value")
	}
	start := s.at
	s.item = s.item[:0]
	var n nesting
	for len(s.item) <= largestItem {
		if _, err := s.in.Peek(1); errors.Is(err, io.EOF) {
			return nil, start, start.Faultf("the value that begins here never ends; the file may have been cut short")
		} else if err != nil {
			return nil, start, err
		}
		chunk, _ := s.in.Peek(s.in.Buffered())
		length, ended := n.scan(chunk)
		s.item = append(s.item, chunk[:length]...)
		if s.skip(chunk[:length]); ended {
			return s.item, start, nil
		}
	}
	return nil, start, start.Faultf("the value that begins here is longer than %d bytes", largestItem)
}

// nesting finds the end of a value in successive chunks of text.
type nesting struct {
	depth             int
	inString, escaped bool
}

// scan returns how much of the chunk belongs to the value, and whether it ends
// there. A line break ends a string, so that a lost quote spoils only its line.
func (n *nesting) scan(chunk []byte) (length int, ended bool) {
	for i, c := range chunk {
		switch {
		case n.escaped:
			n.escaped = false
		case n.inString:
			n.escaped, n.inString = c == '\\', c != '"'
			if c == '\n' || !n.inString && n.depth == 0 {
				return i + 1, true
			}
		case c == '"':
			n.inString = true
		case c == '{' || c == '[':
			n.depth++
		case n.depth == 0 && (c == ',' || c == '}' || c == ']' || c == '\n'):
			return i, true
		case c == '}' || c == ']':
			if n.depth--; n.depth == 0 {
				return i + 1, true
			}
		}
	}
	return len(chunk), false
}
