// Package valueop is what the engine does with values, and a program has no need
// of: arithmetic, casts, hashes, sizes, ids, detaching, and Java's names. Nothing
// here changes a value that it is given.
package valueop
