package pgraph

import (
	"context"
	"iter"

	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/store"
)

// DB is a stored graph. Goroutines may share it.
type DB interface {
	Begin(options TxOptions) (Tx, error)
}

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
// they are committed. It is a Graph once it has been given a catalog. It, and
// the Names, Conditions and Queries given to it, belong to one goroutine at a time.
type Tx interface {
	Graph
	Inspector
	Writer

	// Begin starts an ended transaction again, on a new snapshot. Handles on its
	// elements stay good. On an open transaction it does nothing.
	Begin() error
	// Open reports whether the transaction has begun, and not ended.
	Open() bool
	// ReadOnly reports whether the transaction refuses writes.
	ReadOnly() bool
	// SetCatalog tells the transaction its schema.
	SetCatalog(catalog Catalog)
	// Watch makes long scans end when ctx does.
	Watch(ctx context.Context)
	// Interrupted lets long work that reads no data notice that the watched context has ended.
	Interrupted() error
	// Pause says that the transaction may be idle for a while, so that the store
	// need not wait for it. It may be called from within a visit. The next read of
	// the store ends the pause, and fails with fault.Conflict if the snapshot is gone.
	Pause()
	// Advance moves the transaction to the latest snapshot and keeps its writes.
	// Rebase is given that snapshot, and returns its catalog. If what has been read
	// no longer holds, Advance fails with fault.Conflict, and changes nothing.
	Advance(rebase func(latest store.Reader) (Catalog, error)) error
	// Commit makes the writes durable, all or none, and ends the transaction. The
	// participant may be nil. It fails with fault.Conflict if a commit since the
	// snapshot has changed something that the transaction read.
	Commit(participant Participant) error
	// Rollback ends the transaction and forgets its writes. It may be called again.
	Rollback()
}

// Inspector is the reads that the schema needs and steps do not.
type Inspector interface {
	// TypeOf returns the number of an element's label.
	TypeOf(element Ref) TypeNum
	// CountType counts the elements of exactly one type.
	CountType(kind Kind, typ TypeNum) int64
	// SelectType visits the elements of exactly one type, or of all if that is 0.
	SelectType(kind Kind, typ TypeNum, visit func(Num) error) error
	// SelectByMeta visits the vertices that an index on meta-properties holds under
	// one value for each of its MetaKeys. Long values share entries, so some may not match.
	SelectByMeta(index TypeNum, values []any, visit func(Num) error) error
	// AdjacentOfType is Adjacent for exactly one type, or all if that is 0. It goes
	// by age alone, and sees unidirected edges from both ends.
	AdjacentOfType(vertex Num, direction Direction, typ TypeNum, visit func(Run) error) error
	// CommittedProps returns an element's properties as they are in the snapshot.
	// A key that the transaction has dropped has no name.
	CommittedProps(element Ref) []Prop
	// Number returns the number of the commit that the snapshot is of.
	Number() uint64
	// Store returns the snapshot, for the spaces that belong to the layers above.
	// Reads through it are not checked at commit.
	Store() store.Reader
	// Check reads everything in the snapshot, past every cache, and reports each
	// way in which it is damaged or disagrees with itself. The records are taken as
	// the truth. It returns an error only if it could not finish.
	Check(report func(problem string)) error
}

// Writer buffers a transaction's writes. A write that fails has changed nothing,
// except that Remove may have taken some of a vertex's edges.
type Writer interface {
	// AddVertex adds a vertex. With a nil id it generates one. It fills in the ids
	// that it generates for the properties.
	AddVertex(typ TypeNum, id any, props []Prop) (Num, error)
	// AddEdge adds an edge. With a nil id it generates one.
	AddEdge(typ TypeNum, out, in Num, id any, props []Prop) (Link, error)
	// SetProps replaces all of an element's properties, and fills in the ids that
	// it generates.
	SetProps(element Ref, props []Prop) error
	// AppendProp adds one property after an element's others, and returns it with
	// its id.
	AppendProp(element Ref, p Prop) (Prop, error)
	// Remove removes an element, and with a vertex its edges. Removing what is gone
	// does nothing.
	Remove(element Ref) error
	// Savepoint marks the present state. Each must be ended by RollbackTo or by
	// Release, the latest first. A commit or rollback ends them all.
	Savepoint() Savepoint
	// RollbackTo undoes the writes since a savepoint, and ends it. Reads are not
	// forgotten, since what they found may have been acted on.
	RollbackTo(savepoint Savepoint)
	// Release ends a savepoint, if it has not ended, and keeps the writes since.
	Release(savepoint Savepoint)
	// Dirty reports whether the transaction has written anything.
	Dirty() bool
	// IsNew reports whether this transaction added the element.
	IsNew(element Ref) bool
	// Changes yields each element on which the transaction has a net effect:
	// vertices and then edges, in order.
	Changes() iter.Seq2[Ref, Change]
	// BufferedBytes returns the size of the writes that wait for the commit, as
	// TxOptions.MaxBytes counts them.
	BufferedBytes() int64
	// Admit says whether a layer above may add some bytes to the commit. It fails
	// past the bounds of TxOptions, and once the watched context has ended.
	Admit(bytes int64) error
}

// Savepoint is a state of a transaction's writes that it can go back to. Only
// that transaction reads its fields.
type Savepoint struct{ Undo, Depth, Life int }

// Change is the net effect of a transaction on one element.
type Change uint8

// The changes.
const (
	Added Change = iota + 1
	Changed
	Removed
)

// Participant commits a layer above, in the same update as the data.
type Participant interface {
	// Commit runs inside the store's update, before the transaction's reads are
	// checked, and may no longer read the transaction. It checks and writes its
	// own records, and returns the catalog as it will be after this commit.
	Commit(w store.Writer, number uint64) (Catalog, error)
}

// The first bytes of the store's keys that belong to the layers above.
const (
	SchemaSpace = 's'
	LogSpace    = 'u'
)
