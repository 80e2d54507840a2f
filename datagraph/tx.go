package datagraph

import (
	"context"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/values/codec"
)

// transaction implements pgraph.Tx, which documents its exported methods.
type transaction struct {
	db       *database
	options  pgraph.TxOptions
	snapshot *snapshot // nil once ended
	life     int       // how often the transaction has ended
	view     view
	catalog  pgraph.Catalog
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

func (db *database) Begin(options pgraph.TxOptions) (pgraph.Tx, error) {
	tx := &transaction{db: db, options: options, ctx: context.Background()}
	if err := tx.Begin(); err != nil {
		return nil, err
	}
	return tx, nil
}

func (tx *transaction) Begin() error {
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

func (db *database) openView() (*snapshot, view, error) {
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

func (tx *transaction) SetCatalog(catalog pgraph.Catalog) { tx.catalog = catalog }

func (tx *transaction) Watch(ctx context.Context) { tx.ctx = ctx }

func (tx *transaction) Store() store.Reader { return tx.view.reader }

func (tx *transaction) Number() uint64 { return tx.view.head.commit }

func (tx *transaction) ReadOnly() bool { return tx.options.ReadOnly }

func (tx *transaction) Open() bool { return tx.snapshot != nil }

func (tx *transaction) Err() error {
	if tx.view.err == nil && tx.snapshot != nil {
		tx.view.err = tx.snapshot.Err()
	}
	return tx.view.err
}

func (tx *transaction) Interrupted() error {
	if err := fault.Ended(tx.ctx); err != nil {
		return err
	}
	return tx.Err()
}

func (tx *transaction) Pause() {
	if tx.snapshot != nil {
		tx.snapshot.Pause()
	}
}

func (tx *transaction) Rollback() {
	if tx.snapshot != nil {
		tx.snapshot.Close()
	}
	tx.snapshot, tx.reads = nil, nil
	tx.life++
	tx.pooled.release()
	tx.view = view{reader: endedReader{}, err: errEnded}
	tx.buffer, tx.shape, tx.carried = buffer{}, shape{}, carriedProps{}
}

func (tx *transaction) Advance(rebase func(latest store.Reader) (pgraph.Catalog, error)) error {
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
