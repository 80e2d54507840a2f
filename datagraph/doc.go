// Package datagraph keeps a property graph in an ordered key-value store:
// elements, adjacency, indexes, counts, and serializable transactions.
//
// Its API is the entries of change logs: LogEntry and what it holds. Open is for
// the layers above; the interfaces that it implements are in internal/pgraph.
//
// It knows labels and keys only as numbers. A Catalog, which the layer above
// provides, names them and says which indexes exist; nothing here enforces a
// schema.
//
// Invariants:
//
//   - A transaction reads one snapshot and its own buffered writes. At commit
//     its reads are checked against the commit log, inside the store's update.
//     Counts and adjacency are written as deltas, and so do not conflict.
//   - Correctness never rests on process memory. Caches are stamped with the
//     commit they are true for, and counters only make conflicts rare.
//   - No byte of the store is held while a caller's function runs, or after a
//     call returns.
//
// Reading order: tx.go, record.go, commit.go. docs/format.md gives
// the stored layout.
package datagraph
