package datagraph

// BufferedBytes returns the size of the writes that wait for the commit, as
// TxOptions.MaxBytes counts them.
func (tx *Tx) BufferedBytes() int64 { return tx.bytes }
