package datagraph

import (
	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/fault"
)

func (tx *transaction) BufferedBytes() int64 { return tx.bytes }

func (tx *transaction) Admit(bytes int64) error {
	if limit := tx.options.MaxBytes; limit > 0 && tx.bytes+bytes > limit {
		return fault.New(fault.LimitTransaction,
			"the transaction's writes exceed %d bytes with their change log; commit in smaller parts or raise the limit", limit)
	}
	if err := tx.pooled.cover(tx.options.Pool, tx.bytes+bytes); err != nil {
		return err
	}
	return tx.Interrupted()
}

// pooledBytes is what a transaction has taken from its pool, until it ends.
type pooledBytes struct {
	memory  *budget.Budget
	covered int64
}

// Writes up to this size take nothing from the pool, which keeps small
// transactions off shared memory. The limits on their number bound them.
const unpooledBytes = 32 << 10

func (p *pooledBytes) cover(pool *budget.Pool, bytes int64) error {
	if pool == nil || bytes <= max(p.covered, unpooledBytes) {
		return nil
	}
	if p.memory == nil {
		p.memory = budget.New(0, pool)
	}
	if err := p.memory.Charge(bytes - p.covered); err != nil {
		return err
	}
	p.covered = bytes
	return nil
}

func (p *pooledBytes) release() {
	p.memory.Reset()
	p.covered = 0
}
