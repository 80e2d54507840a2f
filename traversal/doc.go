// Package traversal is Gremlin as data: bytecode, predicates, tokens, the
// signature of every step, and the fluent builder for Go programs.
//
// Drivers, the text parser and the builder all produce the same Bytecode, and
// nothing here runs it. Bytecode is not changed once it has been handed on, so
// goroutines may share it.
//
// Read bytecode.go first, then signature_table.go for what each step takes,
// predicate.go for how predicates are compiled, and builder.go and source.go for
// the builder. Its step methods are in the builder_ files, by family.
package traversal
