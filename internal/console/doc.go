// Package console is the interactive prompt of the trellis command.
//
// It knows a graph only as a function that runs queries, so it behaves the same
// on a folder and through a server. Each entry is one request in one session, and
// commits unless the user has begun a transaction.
//
// Nothing that comes from a graph reaches the terminal but through Printable or
// oneLine: results, errors, warnings and completions alike.
//
// Reading order: console.go, entry.go, results.go, editor.go, complete.go.
package console
