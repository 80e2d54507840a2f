// Package engine is the one road from bytecode to a committed change: assemble,
// apply the strategies, run the steps in a transaction, commit in turn.
//
// Drivers, scripts and Go programs all come through a Session, which holds one
// caller's transactions, role and memory budget.
//
// Invariants:
//
//   - A traversal that fails leaves nothing in its transaction.
//   - A session commits to one graph at a time, since no commit spans two files.
//   - While a session has a graph's turn nobody else commits to it, so that
//     session cannot meet a conflict. Readers never wait for a turn.
//   - A Graph and a Host may be shared by goroutines. A Session, and all that is
//     reached from it, belongs to one at a time.
package engine
