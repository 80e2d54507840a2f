// Package budget accounts for the memory that requests hold.
//
// Whatever buffers on a request's behalf charges its Budget first, and gives up
// if that fails. Figures are estimates, good to a small factor.
package budget

import (
	"sync/atomic"

	"github.com/trellis/trellis/internal/fault"
)

// drawSize is how much a budget takes from its pool at a time, so that
// charging seldom touches shared memory.
const drawSize = 256 << 10

// Pool is the memory that all requests share. Goroutines may share it.
type Pool struct {
	limit int64
	drawn atomic.Int64
}

// NewPool returns a pool of limit bytes, or nil, for no limit, if that is 0.
func NewPool(limit int64) *Pool {
	if limit == 0 {
		return nil
	}
	return &Pool{limit: limit}
}

// Budget is the memory of one request. It belongs to one goroutine at a time.
// A nil *Budget has no limit.
type Budget struct {
	limit, used, drawn int64
	pool               *Pool
}

// New returns a budget of limit bytes, or with no limit of its own if that is
// 0. The pool may be nil.
func New(limit int64, pool *Pool) *Budget { return &Budget{limit: limit, pool: pool} }

// Charge takes bytes from the budget. If it fails it takes nothing.
func (b *Budget) Charge(bytes int64) error {
	if b == nil {
		return nil
	}
	used := b.used + bytes
	if used < b.used || b.limit > 0 && used > b.limit {
		return fault.New(fault.LimitMemory,
			"the request needs more than its %d bytes of memory; narrow the query or raise the limit", b.limit)
	}
	if b.pool != nil && used > b.drawn {
		draw := max(used-b.drawn, min(drawSize, b.pool.limit/256))
		if draw > b.pool.limit || !b.pool.take(draw) {
			return fault.New(fault.LimitMemory,
				"the running requests together need more than %d bytes of memory; try again or raise the limit", b.pool.limit)
		}
		b.drawn += draw
	}
	b.used = used
	return nil
}

func (p *Pool) take(bytes int64) bool {
	if p.drawn.Add(bytes) > p.limit {
		p.drawn.Add(-bytes)
		return false
	}
	return true
}

// Release gives back bytes that were charged.
func (b *Budget) Release(bytes int64) {
	if b != nil {
		b.used = max(0, b.used-bytes)
	}
}

// Reset gives everything back, to the pool too.
func (b *Budget) Reset() {
	if b == nil {
		return
	}
	if b.pool != nil {
		b.pool.drawn.Add(-b.drawn)
	}
	b.used, b.drawn = 0, 0
}
