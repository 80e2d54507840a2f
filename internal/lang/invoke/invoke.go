// Package invoke is how a traversal reaches code outside it: the functions given
// to its steps, and the runner behind its source.
package invoke

import "context"

// Lambda is a closure's text, as a driver sends it. Arity is -1 when unknown.
// It is turned into a Closure before the traversal runs.
type Lambda struct {
	Script   string
	Language string
	Arity    int
}

// Closure is a function given to a step.
type Closure interface {
	Call(args ...any) (any, error)
	// Arity is the number of parameters, or -1 when any number will do.
	Arity() int
}

// Runner runs traversals for a source. B is *traversal.Bytecode, which this
// package lies below.
type Runner[B any] interface {
	// Run yields each result with the number of times that it occurs. An error
	// from yield stops the run, and is returned.
	Run(ctx context.Context, b B, yield func(result any, bulk int64) error) error
}
