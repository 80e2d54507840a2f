package graphio

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schemafile"
)

// headBytes is how much of a file is looked at to tell what it is.
const headBytes = 4096

// source is a file that is being loaded: the one place where bytes become text.
type source struct {
	File
	ctx      context.Context
	format   Format
	encoding encoding.Encoding // nil for UTF-8
	// position is how far the latest reader has come in the file's own bytes.
	position int64
	notes    []string
	isSchema bool
}

// examine finds a file's encoding and format.
func examine(ctx context.Context, file File, options *LoadOptions) (*source, error) {
	s := &source{File: file, ctx: ctx}
	head, err := readUpTo(s.openBytes, headBytes)
	if err != nil {
		return s, err
	}
	if err := refuseBinary(head); err != nil {
		return s, err
	}
	if err := s.findEncoding(head, options.Encoding); err != nil {
		return s, err
	}
	if head, err = readUpTo(s.openText, headBytes); err != nil {
		return s, err
	}
	if len(bytes.TrimSpace(head)) == 0 && len(head) < headBytes {
		s.notes = append(s.notes, "the file is empty")
	}
	s.isSchema = schemafile.Resembles(head)
	s.format = cmp.Or(options.Format, formatOfName(file.Name), formatOfText(head))
	return s, nil
}

func readUpTo(open func() (io.ReadCloser, error), limit int64) ([]byte, error) {
	r, err := open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(io.LimitReader(r, limit))
}

type readCloser struct {
	io.Reader
	io.Closer
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// openBytes opens the file, and undoes gzip whatever the file is called.
func (s *source) openBytes() (io.ReadCloser, error) {
	file, err := s.Open()
	if err != nil {
		return nil, unreadable("the file", err)
	}
	s.position = 0
	raw := bufio.NewReaderSize(readerFunc(func(p []byte) (int, error) {
		n, err := file.Read(p)
		s.position += int64(n)
		return n, err
	}), 1<<16)
	var content io.Reader = raw
	if magic, _ := raw.Peek(2); bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		if content, err = gzip.NewReader(raw); err != nil {
			file.Close()
			return nil, readFailure(err)
		}
	}
	return readCloser{readerFunc(func(p []byte) (int, error) {
		if err := s.ctx.Err(); err != nil {
			return 0, err
		}
		n, err := content.Read(p)
		return n, readFailure(err)
	}), file}, nil
}

func readFailure(err error) error {
	switch {
	case err == nil || errors.Is(err, io.EOF):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fault.New(fault.Input, "the compressed file has been cut short")
	}
	return unreadable("the file", err)
}

// openText is the file's record.Opener.
func (s *source) openText() (io.ReadCloser, error) {
	file, err := s.openBytes()
	if err != nil {
		return nil, err
	}
	var decoded io.Reader = file
	if s.encoding != nil {
		decoded = transform.NewReader(file, s.encoding.NewDecoder())
	}
	// Reading on after a failure must give it again, as Peek drops it.
	var failure error
	text := bufio.NewReader(readerFunc(func(p []byte) (n int, _ error) {
		if failure == nil {
			n, failure = decoded.Read(p)
		}
		return n, failure
	}))
	for mark, _ := text.Peek(len(byteOrderMark)); string(mark) == byteOrderMark; mark, _ = text.Peek(len(mark)) {
		_, _ = text.Discard(len(mark)) // it is buffered
	}
	return readCloser{text, file}, nil
}

// ReadText returns a file's text, in whichever encoding a load would accept.
func ReadText(file File) (string, error) {
	s, err := examine(context.Background(), file, &LoadOptions{})
	var text []byte
	if err == nil {
		text, err = readUpTo(s.openText, math.MaxInt64)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", file.Name, err)
	}
	return string(text), nil
}
