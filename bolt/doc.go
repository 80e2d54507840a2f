// Package bolt keeps a store in one bbolt file, with a write-ahead log in front.
//
// A commit appends to the log and syncs it once, where bbolt would rewrite a
// path of pages for each key and sync twice. What the log holds is also in
// immutable tables in memory, which reads consult before the file:
//
//	active table    commits since the last freeze, in one half of the log
//	frozen table    commits that a checkpoint is moving, in the other half
//	base            a read transaction on the file, shared by all snapshots
//
// Invariants:
//
//   - Frames of the log are numbered without a gap, and the file names the last
//     one that it holds. A frame is written only when all before it are durable.
//   - The file says whether a log may hold more, so a missing log is noticed.
//   - A half of the log is overwritten only when the file holds all of it.
//   - Snapshots see only what is durable. Updates see each other at once, so a
//     failed sync fails every update that ran after the ones that it covered.
//   - Mapped bytes are never unmapped or reused under a reader that may hold them.
//   - Locks are taken in the order turn, filing, mu, and mu is never held for I/O.
//
// Read store.go, update.go, log.go and checkpoint.go first. docs/durability.md
// has the log's format and the guarantees.
package bolt
