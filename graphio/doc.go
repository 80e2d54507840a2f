// Package graphio loads files into a transaction, and exports one to files.
//
// Each format is a subpackage that turns text into plain elements (package
// record) and knows nothing of transactions. This package finds the files, undoes
// gzip and character encodings, picks formats, and applies the elements through
// the schema, so a load obeys every constraint that a query does.
//
// A load parses on a goroutine of its own, and touches the transaction only from
// the caller's. It takes no savepoint: after an error the caller must roll back.
//
// Reading order: load.go, feed.go, apply.go, held.go; then export.go.
package graphio
