// Package traversal is Gremlin as data: the fluent builder for Go programs, with
// its predicates and tokens, and the Bytecode that it builds.
//
// Drivers, the text parser and the builder all produce the same Bytecode, and
// nothing here runs it. Bytecode is not changed once it has been handed on, so
// goroutines may share it.
//
// Start with Source, which is the g of g.V(), and Traversal, whose step methods
// are in the builder_ files, by family.
package traversal
