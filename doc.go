// Package trellis is a Gremlin graph database that runs inside a Go program.
//
// Open returns a Graph. Its Traversal and Eval run one request at a time, each
// all or nothing; Update, View and Begin group several in a serializable
// transaction. A graph's schema is a second graph, reached by SchemaTraversal,
// by scripts, or as an object from a transaction's Schema.
//
// Results are the values of package value. Vertices and edges among them are
// copies, which stay valid after their transaction. Every failure is an *Error.
//
// A DB and a Graph may be shared by goroutines. A Tx belongs to one
// at a time. One process at a time may have a folder open for writing.
//
// docs/embedding.md is the guide.
package trellis
