// Package script runs script text: gremlin-lang, and the Groovy that people
// write around it.
//
// It has no API: a program runs scripts through package trellis, which calls Parse
// and Lambdas.
//
// It walks the tree that package syntax parsed. A call of a step only appends to
// bytecode, which the engine runs when results are asked for, so a script takes
// the same road as a driver's traversal. Nothing here reaches a file, a process
// or the network: a script can call the methods in this package's tables, and no
// others.
//
// Invariants:
//
//   - Gremlin's values never change, and a script's lists, sets and maps do. So a
//     value is thawed on its way into a script, and frozen on its way out.
//   - An element in a script outlives its transaction, and finds itself again by id.
//   - Every loop ticks, and whatever grows reserves its bytes first.
//   - Whatever changes something older than the request tells the undo log first,
//     so that a failed request leaves a session's variables as they were.
//
// Reading order: program.go, statement.go, expression.go, chain.go, method.go,
// freeze.go, traversal.go. Each method_*.go holds the methods of one kind of value,
// and each host_*.go those of one of the database's objects. The janus_*.go files
// hold JanusGraph's and Titan's API, starting from janus_management.go.
package script
