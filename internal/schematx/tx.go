// Package schematx declares the transaction that enforces a graph's schema,
// through which the layers above write. Package schemagraph implements it.
//
// A call that fails leaves its transaction as it was. A Keeper may be shared by
// goroutines; a Tx belongs to one at a time.
package schematx

import (
	"time"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/changelog"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// Keeper holds what the transactions of one graph share.
type Keeper interface {
	// Begin starts a transaction.
	Begin(o TxOptions) (Tx, error)
}

// TxOptions are what a transaction begins with.
type TxOptions struct {
	pgraph.TxOptions
	// User is recorded in the schema's history and in change logs.
	User string
}

// Savepoint is a point that the transaction which made it can return to. Savepoints nest.
type Savepoint any

// Tx is a transaction on a graph's data and schema together.
type Tx interface {
	Lifecycle
	Writer
	Catalog
	ChangeLogs

	// Data returns the data graph, for reading. It is the same for the life of tx.
	Data() pgraph.Tx
	// Meta returns the schema graph. It is the same for the life of tx.
	Meta() pgraph.Graph
	// Warn adds to what TakeWarnings returns.
	Warn(warnings ...string)
	// TakeWarnings returns the warnings since it was last called.
	TakeWarnings() []string
	// Check reports each way in which the stored schema is damaged, fails to
	// describe the data, or is broken by it. With the validation off, data that
	// breaks a constraint is no fault of the graph, and is left to validation.
	Check(report func(problem string)) error
}

// Lifecycle is how a Tx begins, goes back and ends.
type Lifecycle interface {
	// Begin starts a transaction that has ended again, on a new snapshot. Handles
	// on its elements and definitions stay usable. On an open one it does nothing.
	Begin() error
	// Advance moves the transaction to a new snapshot and keeps its writes, which
	// must then meet the schema as it has become. If they cannot be kept it fails
	// with fault.Conflict, and the transaction is rolled back.
	Advance() error
	// Commit checks what was left for the commit, and makes the changes to data and
	// schema durable, all or none. It ends the transaction either way.
	Commit() error
	// Rollback ends the transaction and discards its changes. It is harmless after the end.
	Rollback()
	// Dirty reports whether a commit would write anything.
	Dirty() bool
	// Declared reports whether the transaction has changed the schema by more than
	// inference, or has unlocked it for itself.
	Declared() bool
	// Savepoint marks the state of the data and the schema.
	Savepoint() Savepoint
	// RollbackTo undoes what was done since a savepoint, which stays until it is released.
	RollbackTo(p Savepoint)
	// Release gives up a savepoint, and keeps what was done since.
	Release(p Savepoint)
}

// Writer is the writes of a Tx. Each resolves or infers its types, converts and checks.
type Writer interface {
	// InsertVertex adds a vertex with its properties. A nil id generates one.
	// As in TinkerGraph, a repeated key keeps all its values, unless it is declared single.
	InsertVertex(label string, id any, writes []Write) (pgraph.Vertex, error)
	// InsertOrLabelVertex is InsertVertex, except that under MultiLabels a vertex that
	// has the id and lacks the label gets the label and the writes, as in Neptune.
	//
	// The longer label is another type, so the vertex and its edges are written anew
	// under their ids, and handles on them go stale.
	InsertOrLabelVertex(label string, id any, writes []Write) (vertex pgraph.Vertex, err error)
	// InsertEdge adds an edge with its properties. A nil id generates one.
	InsertEdge(label string, out, in pgraph.Vertex, id any, writes []Write) (pgraph.Edge, error)
	// ExpectEdges infers the type of edges that are about to be inserted. Moves visit
	// a vertex's edges type by type, the oldest first, so this settles their order.
	// A label that is not allowed is left for InsertEdge to refuse.
	ExpectEdges(label string)
	// SetProperty writes a property of a Vertex, an Edge or a *VertexProperty, and
	// returns it. The result is nil if the value was null and is not stored. In the
	// schema graph, the key "name" renames and any other sets a constraint.
	SetProperty(owner valuebase.Attached, w Write) (valuebase.Attached, error)
	// Remove removes an element or a property of either graph. Removing it twice is harmless.
	Remove(x valuebase.Attached) error
}

// Catalog is what steps, strategies and loaders ask of a Tx's schema.
type Catalog interface {
	// CheckLabel refuses, in known and strict, a label that exists nowhere.
	CheckLabel(name string) error
	// CheckKey refuses, in known and strict, a key that exists nowhere.
	CheckKey(name string) error
	// Constrains reports whether the schema could refuse any data.
	Constrains() bool
	// ElementKeys lists the keys, declared or inferred, for a reader of untyped text.
	ElementKeys() []ElementKey
	// Configuration returns the settings by the names that configure takes.
	Configuration() *value.Map
}

// ChangeLogs is the change logs as a Tx sees them.
type ChangeLogs interface {
	// LogTo has the whole transaction recorded in a change log, beside any others.
	LogTo(name any) error
	// Log returns the state of a change log, which need never have been written.
	Log(name string) (changelog.State, error)
	// Logs returns the state of each change log that has been written, by name.
	Logs() ([]changelog.State, error)
	// ReadLog visits, in order, up to limit of a change log's committed entries that
	// come after a number, or after changelog.Oldest.
	ReadLog(name string, after, limit int64, visit func(datagraph.LogEntry) error) error
	// TrimLog has the commit remove a change log's entries up to and including a
	// number, and returns how many those are.
	TrimLog(name string, upTo int64) (int64, error)
	// TrimLogBefore is TrimLog for the entries from before a time.
	TrimLogBefore(name string, t time.Time) (int64, error)
	// TrimsLog reports whether a commit would remove entries of a change log.
	TrimsLog() bool
}
