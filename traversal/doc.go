// Package traversal is Gremlin as data: bytecode, predicates, tokens, the
// signature of every step, and the fluent builder for Go programs.
//
// Drivers, the text parser and the builder all produce the same Bytecode, and
// nothing here runs it. Bytecode is not changed once it has been handed on, so
// goroutines may share it.
package traversal
