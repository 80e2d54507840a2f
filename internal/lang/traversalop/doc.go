// Package traversalop gives meaning to the parts of package traversal, for the
// parser, the steps and the wire: it checks calls, compiles predicates, applies
// operators, finds tokens by name and writes literals. Read predicate.go first.
package traversalop
