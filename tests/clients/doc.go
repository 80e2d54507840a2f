// Package clients installs each package under clients/ from its local path, as a
// user would, and runs it against the built binary.
//
// Each language runs its example, and a tour: the same calls of every method,
// written in that language. All tours must give testdata/report.json.
package clients
