package graphio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
)

const byteOrderMark = "\uFEFF"

func encodingNamed(name string) (encoding.Encoding, error) {
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fault.New(fault.Argument,
		"there is no encoding %s; some are utf-8, utf-16le, windows-1252, windows-1251, macintosh and shift_jis", record.Quote(name))
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, or else by the zero
// bytes of the ASCII characters that every format begins with.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch many := len(head) / 8; {
	case bytes.HasPrefix(head, []byte("\xFF\xFE\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xFE\xFF")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xFF\xFE")), zeros[1] > many && zeros[0] <= zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xFE\xFF")), zeros[0] > many && zeros[1] <= zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

var xmlEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']`)

// findEncoding trusts, in this order, a byte-order mark, the user, an XML
// declaration, and the look of the whole file.
func (s *source) findEncoding(head []byte, chosen string) (err error) {
	if s.encoding = wideEncoding(head); s.encoding != nil {
		return nil
	}
	declared := xmlEncoding.FindSubmatch(head)
	switch {
	case bytes.HasPrefix(head, []byte(byteOrderMark)):
		chosen = "utf-8"
	case chosen == "" && declared != nil && !strings.HasPrefix(strings.ToLower(string(declared[1])), "utf"):
		chosen = string(declared[1])
	}
	if chosen != "" {
		if s.encoding, err = encodingNamed(chosen); err != nil || s.encoding != unicode.UTF8 {
			return err
		}
		s.encoding = nil
	}
	c, err := s.takeCensus()
	switch {
	case err != nil || c.strays == 0:
		return err
	case chosen != "" || c.sequences >= c.strays:
		return c.firstStray.Faultf("the byte 0x%02X is not UTF-8, though other text in the file is; "+
			"mend it, or name the encoding with --encoding", c.strayByte)
	case !c.looksWestern():
		return c.firstStray.Faultf("the file is neither UTF-8 nor Windows-1252; name its encoding with --encoding, " +
			"such as windows-1251, macintosh or shift_jis")
	}
	s.encoding = charmap.Windows1252
	s.notes = append(s.notes, fmt.Sprintf("it is not UTF-8, and was read as Windows-1252, in which line %d has %q; --encoding names another",
		c.firstStray.Line, charmap.Windows1252.DecodeByte(c.strayByte)))
	return nil
}

// census counts a file's bytes beyond ASCII.
type census struct {
	// sequences counts the characters that are valid UTF-8, and strays the other bytes.
	sequences, strays int64
	// crowded counts the strays that follow two others, and unassigned those
	// that Windows-1252 has no character for.
	crowded, unassigned int64
	run                 int
	line                int
	firstStray          record.Place
	strayByte           byte
}

// looksWestern tells accented letters, which stand among plain ones, from whole
// words in another script.
func (c *census) looksWestern() bool { return c.unassigned == 0 && c.crowded*5 <= c.strays }

func (s *source) takeCensus() (*census, error) {
	file, err := s.openBytes()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	c, in := &census{line: 1}, bufio.NewReaderSize(file, 1<<16)
	for {
		chunk, err := in.Peek(in.Size())
		if err != nil {
			c.count(chunk)
			if errors.Is(err, io.EOF) {
				err = nil
			}
			return c, err
		}
		end := len(chunk) - 1 // a character that may be cut in two waits for the next chunk
		for end > len(chunk)-utf8.UTFMax && !utf8.RuneStart(chunk[end]) {
			end--
		}
		if !utf8.RuneStart(chunk[end]) {
			end = len(chunk)
		}
		c.count(chunk[:end])
		_, _ = in.Discard(end) // it is buffered
	}
}

func (c *census) count(chunk []byte) {
	if valuebase.IsASCII(chunk) && len(chunk) > 0 {
		c.run, c.line = 0, c.line+bytes.Count(chunk, []byte{'\n'})
		return
	}
	for i := 0; i < len(chunk); i++ {
		b := chunk[i]
		if b < utf8.RuneSelf {
			if c.run = 0; b == '\n' {
				c.line++
			}
			continue
		}
		if _, size := utf8.DecodeRune(chunk[i:]); size > 1 {
			c.sequences++
			i += size - 1
			continue
		}
		if c.strays++; c.strays == 1 {
			c.firstStray, c.strayByte = record.Place{Line: c.line}, b
		}
		if c.run++; c.run > 2 {
			c.crowded++
		}
		if b == 0x81 || b == 0x8D || b == 0x8F || b == 0x90 || b == 0x9D {
			c.unassigned++
		}
	}
}
