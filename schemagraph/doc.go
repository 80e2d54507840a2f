// Package schemagraph keeps a graph's schema, shows it as a second graph, and
// enforces it. Every write of data passes through its transaction, which
// resolves or infers the types, converts, checks, and then calls datagraph.
//
// A program gets a [Schema] from a transaction of package trellis, and reads and
// changes it through [Definition] handles.
//
// Invariants:
//
//   - A committed schema is one immutable structure, shared by all transactions
//     whose snapshots have its head record. A transaction copies it on its first
//     change, and logs each change so that it can be undone and compared.
//   - The meta-graph, the Schema object and datagraph's catalog are three views
//     of that structure. None has state of its own.
//   - An inferred definition describes and never refuses. Inferences commute:
//     a commit merges its own into whatever the latest schema is.
//   - A declared change conflicts with any change since its snapshot, and any
//     write conflicts with a declared change since its snapshot. Both are decided
//     from the store, inside its update.
//   - Constraints are checked with ordinary recorded reads, which makes them
//     serializable.
//   - A call that fails leaves its transaction as it was.
//   - A Schema and its handles belong to one goroutine at a time, as their
//     transaction does.
//
// Reading order: definition.go, structure.go, tx.go, write.go, commit.go;
// then schema.go and constraint.go for declarations, and audit.go for the
// checks at commit.
package schemagraph
