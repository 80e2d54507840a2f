package datagraph

import (
	"context"

	"github.com/trellis/trellis/datagraph/store"
	"github.com/trellis/trellis/datagraph/value/codec"
	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/fault"
)

// TxOptions configures a transaction.
type TxOptions struct {
	// ReadOnly refuses writes, and spares the recording of reads.
	ReadOnly bool
	// MaxBytes bounds the buffered writes. With 0 there is no bound.
	MaxBytes int64
	// Pool, which may be nil, bounds those of all transactions together.
	Pool *budget.Pool
}

// Tx is a transaction: one snapshot, and writes that nobody else sees until
// they are committed. It is a Graph once it has been given a catalog.
type Tx struct {
	db       *DB
	options  TxOptions
	snapshot *snapshot // nil once ended
	life     int       // how often the transaction has ended
	view     view
	catalog  Catalog
	ctx      context.Context

	buffer
	reads   *readSet // nil if read-only
	shape   shape
	carried carriedProps

	pooled   pooledBytes
	examined int64
	scratch  []byte
	memo     codec.Memo
}

var _ Graph = (*Tx)(nil)

// Begin starts a transaction.
func (db *DB) Begin(options TxOptions) (*Tx, error) {
	tx := &Tx{db: db, options: options, ctx: context.Background()}
	if err := tx.Begin(); err != nil {
		return nil, err
	}
	return tx, nil
}

// Begin starts an ended transaction again, on a new snapshot. Handles on its
// elements stay good. On an open transaction it does nothing.
func (tx *Tx) Begin() error {
	if tx.snapshot != nil {
		return nil
	}
	snapshot, v, err := tx.db.openView()
	if err != nil {
		return err
	}
	tx.snapshot, tx.view = snapshot, v
	if !tx.options.ReadOnly {
		tx.reads = new(readSet)
	}
	return nil
}

func (db *DB) openView() (*snapshot, view, error) {
	taken, err := db.store.Snapshot()
	if err != nil {
		return nil, view{}, err
	}
	snapshot := &snapshot{Snapshot: taken}
	h, err := readHead(snapshot)
	if err != nil {
		snapshot.Close()
		return nil, view{}, err
	}
	db.raiseCounters(&h)
	return snapshot, newView(snapshot, h, db.cacheFor(&h)), nil
}

// SetCatalog tells the transaction its schema.
func (tx *Tx) SetCatalog(catalog Catalog) { tx.catalog = catalog }

// Watch makes long scans end when ctx does.
func (tx *Tx) Watch(ctx context.Context) { tx.ctx = ctx }

// Store returns the snapshot, for the spaces that belong to the layers above.
// Reads through it are not checked at commit.
func (tx *Tx) Store() store.Reader { return tx.view.reader }

// Number returns the number of the commit that the snapshot is of.
func (tx *Tx) Number() uint64 { return tx.view.head.commit }

// ReadOnly reports whether the transaction refuses writes.
func (tx *Tx) ReadOnly() bool { return tx.options.ReadOnly }

// Open reports whether the transaction has begun, and not ended.
func (tx *Tx) Open() bool { return tx.snapshot != nil }

// Err implements Graph.
func (tx *Tx) Err() error {
	if tx.view.err == nil && tx.snapshot != nil {
		tx.view.err = tx.snapshot.Err()
	}
	return tx.view.err
}

// Interrupted lets long work that reads no data notice that the watched context has ended.
func (tx *Tx) Interrupted() error { return tx.interrupted() }

// interrupted is Err, and also notices that the watched context has ended.
func (tx *Tx) interrupted() error {
	if err := tx.ctx.Err(); err != nil {
		return fault.From(err)
	}
	return tx.Err()
}

// Pause says that the transaction may be idle for a while, so that the store
// need not wait for it. It may be called from within a visit. The next read of
// the store ends the pause, and fails with fault.Conflict if the snapshot is gone.
func (tx *Tx) Pause() {
	if tx.snapshot != nil {
		tx.snapshot.Pause()
	}
}

// Rollback ends the transaction and forgets its writes. It may be called again.
func (tx *Tx) Rollback() {
	if tx.snapshot != nil {
		tx.snapshot.Close()
	}
	tx.snapshot, tx.reads = nil, nil
	tx.life++
	tx.pooled.release()
	tx.view = view{reader: endedReader{}, err: errEnded}
	tx.buffer, tx.shape, tx.carried = buffer{}, shape{}, carriedProps{}
}

// Advance moves the transaction to the latest snapshot and keeps its writes.
// Rebase is given that snapshot, and returns its catalog. If what has been read
// no longer holds, Advance fails with fault.Conflict, and changes nothing.
func (tx *Tx) Advance(rebase func(latest store.Reader) (Catalog, error)) error {
	if err := tx.Err(); err != nil {
		return err
	}
	snapshot, latest, err := tx.db.openView()
	if err != nil {
		return err
	}
	catalog, err := rebase(snapshot)
	if err == nil && tx.reads != nil {
		err = tx.validate(latest, catalog)
	}
	if err != nil {
		snapshot.Close()
		return err
	}
	tx.snapshot.Close()
	tx.snapshot, tx.view, tx.catalog = snapshot, latest, catalog
	tx.indexes, tx.remembered, tx.carried = nil, nil, carriedProps{}
	return nil
}
