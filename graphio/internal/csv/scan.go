package csv

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/trellis/trellis/graphio/internal/record"
)

// longestRow stops a quote that is never closed from swallowing a huge file.
const longestRow = 1 << 28

// cell is a cell's text: trimmed, or else as it was between quotes.
type cell struct {
	text   string
	quoted bool
}

// scanner cuts text into rows. Unlike encoding/csv it tells an empty cell from
// a quoted empty string, takes a bare CR as a line's end, and keeps a CR in quotes.
type scanner struct {
	in        io.Reader
	delimiter byte
	buffer    []byte
	start     int // of the text that is not scanned yet
	atEnd     bool
	nextLine  int
	// lineEnd is how the latest row ended.
	lineEnd string

	// The latest row. With a flaw, its cells cannot be trusted.
	line  int
	cells []cell
	flaw  *record.Fault
}

func newScanner(in io.Reader, delimiter byte) *scanner {
	return &scanner{in: in, delimiter: delimiter, nextLine: 1, buffer: make([]byte, 0, 1<<16)}
}

// next reads the next row that is not blank. The error at the end is io.EOF.
func (s *scanner) next() error {
	for {
		row, err := s.cut()
		if err != nil {
			return err
		}
		if s.split(row); s.flaw != nil || s.filled() > 0 {
			return nil
		}
	}
}

func (s *scanner) filled() (n int) {
	for _, c := range s.cells {
		if c.text != "" {
			n++
		}
	}
	return n
}

// cut returns the next row's text, without the end of its line.
func (s *scanner) cut() (string, error) {
	for s.line = s.nextLine; ; {
		text := s.buffer[s.start:]
		end, openCell := s.rowEnd(text)
		switch {
		case end < len(text)-1 || end < len(text) && s.atEnd: // an LF may follow a CR
			s.lineEnd = "\n"
			if bytes.HasPrefix(text[end:], []byte("\r\n")) {
				s.lineEnd = "\r\n"
			} else if text[end] == '\r' {
				s.lineEnd = "\r"
			}
			s.start += end + len(s.lineEnd)
			return string(text[:end]), nil
		case openCell > 0 && (s.atEnd || len(text) > longestRow):
			return "", record.Place{Line: s.line, Column: openCell}.Faultf(`the quote that opens this cell is never closed; inside quotes, write " as ""`)
		case len(text) > longestRow:
			return "", record.Place{Line: s.line}.Faultf("the row is longer than %d bytes", longestRow)
		case s.atEnd && len(text) == 0:
			return "", io.EOF
		case s.atEnd:
			s.start = len(s.buffer)
			return strings.TrimSuffix(string(text), "\x1a"), nil // DOS's end of file
		}
		if err := s.fill(); err != nil {
			return "", err
		}
	}
}

// fill reads on, into a buffer that doubles when one row takes most of it.
func (s *scanner) fill() error {
	rest := s.buffer[s.start:]
	if len(rest) > cap(s.buffer)/2 {
		s.buffer = make([]byte, 0, 2*cap(s.buffer))
	}
	s.buffer, s.start = append(s.buffer[:0], rest...), 0
	n, err := io.ReadFull(s.in, s.buffer[len(rest):cap(s.buffer)])
	s.buffer = s.buffer[:len(rest)+n]
	if s.atEnd = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); s.atEnd {
		return nil
	}
	return err
}

// rowEnd finds the first line end outside quotes, or else the end of the text.
// If that is inside quotes, openCell is the number of their cell.
func (s *scanner) rowEnd(text []byte) (end, openCell int) {
	column, mayQuote := 1, true
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == s.delimiter:
			column, mayQuote = column+1, true
		case c > '"':
			mayQuote = false
		case c == '\n' || c == '\r':
			return i, 0
		case c == '"' && mayQuote:
			length := closingQuote(text[i+1:])
			if length < 0 {
				return len(text), column
			}
			i, mayQuote = i+1+length, false
		case c != ' ' && c != '\t':
			mayQuote = false
		}
	}
	return len(text), 0
}

// closingQuote finds the first quote that is not doubled.
func closingQuote[T string | []byte](text T) int {
	for i := 0; i < len(text); i++ {
		if text[i] == '"' {
			if i+1 == len(text) || text[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

func (s *scanner) split(row string) {
	s.cells, s.flaw = s.cells[:0], nil
	s.nextLine++
	for more := true; more; {
		for row != "" && row[0] != s.delimiter && (row[0] == ' ' || row[0] == '\t') {
			row = row[1:]
		}
		var c cell
		if c.quoted = row != "" && row[0] == '"'; c.quoted {
			length := closingQuote(row[1:]) // rowEnd has found it
			c.text, row = s.unquote(row[1:1+length]), row[2+length:]
		}
		end := strings.IndexByte(row, s.delimiter)
		if more = end >= 0; !more {
			end = len(row)
		}
		if bare := strings.TrimSpace(row[:end]); !c.quoted {
			c.text = bare
		} else if bare != "" && s.flaw == nil {
			s.flaw = record.Place{Line: s.line, Column: len(s.cells) + 1}.Faultf(
				`%s follows the cell's closing quote; inside quotes, write " as ""`, record.Quote(bare))
		}
		s.cells, row = append(s.cells, c), row[min(end+1, len(row)):]
	}
}

// unquote also undoes a conversion of line ends, which takes those in cells along.
func (s *scanner) unquote(text string) string {
	if s.lineEnd == "\r\n" || s.lineEnd == "\r" {
		text = strings.ReplaceAll(text, s.lineEnd, "\n")
	}
	s.nextLine += strings.Count(text, "\n")
	return strings.ReplaceAll(text, `""`, `"`)
}
