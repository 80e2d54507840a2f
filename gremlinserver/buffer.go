package gremlinserver

import (
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/wire/message"
)

// buffers is the scratch memory of a request, reused from one to the next.
type buffers struct {
	// frame holds the request as it came, and later each frame of the answer.
	frame []byte
	batch message.Batch
}

// smallRequest is the size up to which a request is not charged to any budget.
// The limit on the queue bounds those, and each charge draws far more from its pool.
const smallRequest = 8 << 10

var bufferPool = sync.Pool{New: func() any { return &buffers{frame: make([]byte, 0, smallRequest)} }}

func takeBuffers() *buffers { return bufferPool.Get().(*buffers) }

func (b *buffers) release() {
	const worthKeeping = 1 << 20
	if cap(b.frame)+cap(b.batch.Bytes) <= worthKeeping {
		b.frame = b.frame[:0]
		b.batch.Reset()
		bufferPool.Put(b)
	}
}

// Decoded values take more room than their bytes: at worst about the first of
// these times as much, and usually less than the second.
const (
	growthAtWorst = 32
	growthUsually = 4
)

// readRequest reads a request into frame, charging its bytes as they come. When
// it refuses, frame holds the start of the request.
func (b *buffers) readRequest(r io.Reader, limit int64, memory *budget.Budget) error {
	b.frame = b.frame[:0]
	for {
		if len(b.frame) == cap(b.frame) {
			more := min(int64(len(b.frame)), limit+1-int64(len(b.frame)))
			if err := memory.Charge(more); err != nil {
				return err
			}
			b.frame = slices.Grow(b.frame, int(more))
		}
		n, err := r.Read(b.frame[len(b.frame):cap(b.frame)])
		b.frame = b.frame[:len(b.frame)+n]
		switch {
		case int64(len(b.frame)) > limit:
			return errTooLarge(limit)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fault.New(fault.Input, "the request broke off: %w", err)
		}
	}
}

func errTooLarge(limit int64) error {
	return fault.New(codeLimitRequest, "the request is larger than %d bytes; send less at a time or raise the limit", limit)
}

// decodeWithin runs a decoder of size bytes if the memory is there for the worst
// that they can hold, and then keeps the usual charged.
func decodeWithin(memory *budget.Budget, size int, decode func() error) error {
	if size <= smallRequest {
		memory = nil
	}
	if err := memory.Charge(int64(size) * growthAtWorst); err != nil {
		return err
	}
	if err := decode(); err != nil {
		return badRequest{err}
	}
	memory.Reset()
	return memory.Charge(int64(size) * growthUsually)
}
