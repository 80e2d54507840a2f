package graphbinary

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/wire/message"
)

// reader keeps the first failure. From then on it yields zeros and its loops
// end, so that its callers need not check each field.
type reader struct {
	data       []byte
	at         int
	depth      int
	maxDepth   int
	janusGraph bool
	err        error
}

func (r *reader) fail(err error) {
	if r.err == nil && err != nil {
		r.err = fmt.Errorf("GraphBinary at byte %d: %w", r.at, err)
	}
}

func (r *reader) failf(format string, args ...any) {
	if r.err == nil {
		r.fail(fault.New(fault.Input, format, args...))
	}
}

// finish returns the failure, counting bytes left over as one.
func (r *reader) finish() error {
	if left := len(r.data) - r.at; left > 0 {
		r.failf("%d bytes follow the end", left)
	}
	return r.err
}

// zeros stands in for a fixed-size field that could not be read.
var zeros [16]byte

// take returns the next n bytes. On failure it returns zeros, at most 16.
func (r *reader) take(n int) []byte {
	if r.err == nil && n > len(r.data)-r.at {
		r.failf("the message ends in the middle of a value")
	}
	if r.err != nil {
		return zeros[:min(n, len(zeros))]
	}
	r.at += n
	return r.data[r.at-n : r.at]
}

func (r *reader) byte() byte       { return r.take(1)[0] }
func (r *reader) int32() int32     { return int32(binary.BigEndian.Uint32(r.take(4))) }
func (r *reader) int64() int64     { return int64(binary.BigEndian.Uint64(r.take(8))) }
func (r *reader) float64() float64 { return math.Float64frombits(uint64(r.int64())) }
func (r *reader) uuid() uuid.UUID  { return uuid.UUID(r.take(16)) }

// count reads a length, in bytes or in things that each take at least a byte.
func (r *reader) count() int {
	n := int(r.int32())
	if left := len(r.data) - r.at; n < 0 || n > left {
		r.failf("a length of %d, with %d bytes left", n, left)
		return 0
	}
	return n
}

// times reads a count and runs that often, or until a failure.
func (r *reader) times() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range r.count() {
			if r.err != nil || !yield(i) {
				return
			}
		}
	}
}

func (r *reader) string() string {
	text := r.take(r.count())
	if !utf8.Valid(text) {
		r.failf("a String is not UTF-8")
	}
	return string(text)
}

// isNull reads a value's flag.
func (r *reader) isNull() bool {
	flag := r.byte()
	if flag > flagNull {
		r.failf("0x%02x is not a value flag", flag)
	}
	return flag != flagValue
}

// descend goes one level down, and reports whether to go on there. The caller
// lowers depth again in either case.
func (r *reader) descend() bool {
	if r.depth++; r.depth > r.maxDepth {
		r.fail(message.TooDeep(r.maxDepth))
	}
	return r.err == nil
}

func listOf[T any](r *reader, list any, what string) []T {
	items, ok := message.ListOf[T](list)
	if !ok {
		r.failf("%s are of the wrong type", what)
	}
	return items
}
