package datagraph

import "github.com/trellis/trellis/internal/fault"

// BufferedBytes returns the size of the writes that wait for the commit, as
// TxOptions.MaxBytes counts them.
func (tx *Tx) BufferedBytes() int64 { return tx.bytes }

// Admit says whether a layer above may add some bytes to the commit. It fails
// past TxOptions.MaxBytes, and once the watched context has ended.
func (tx *Tx) Admit(bytes int64) error {
	if limit := tx.options.MaxBytes; limit > 0 && tx.bytes+bytes > limit {
		return fault.New(fault.LimitTransaction,
			"the transaction's writes exceed %d bytes with their change log; commit in smaller parts or raise the limit", limit)
	}
	return tx.interrupted()
}
