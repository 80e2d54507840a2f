// Package scripting holds what package script and its callers say to each other,
// so that none of it is API.
package scripting

import (
	"context"
	"io"

	"github.com/trellis/trellis/internal/engine"
)

// Options say how to read a script.
type Options struct {
	// Language is "gremlin-groovy", which "" means too, or "gremlin-lang".
	Language string
	// MaxDepth bounds the nesting of the text, of calls and of traversals. With 0
	// it is syntax.DefaultMaxDepth.
	MaxDepth int
}

// Program is a parsed script. It never changes, so goroutines may share it and a
// cache may keep it.
type Program interface {
	// MayWrite is false only if the text has no call that could change a graph. For
	// what a session has kept from earlier requests, see Scope.MayWrite.
	MayWrite() bool
	// CommitsByName reports whether the script may commit before its end, and so
	// must not be run a second time.
	CommitsByName() bool
	// Run runs the script, and yields its value: the results of a traversal as they
	// are found, the items of a collection, the entries of a map, or else the value
	// itself. Elements among them are attached to the session's transactions.
	//
	// An error from yield is returned as it is. After any error, the scope is as it
	// was before.
	Run(ctx context.Context, env Env, yield func(result any, bulk int64) error) error
	// Init runs the script as Gremlin Server runs one at its start, and returns a
	// function that runs its hooks for the server's end.
	Init(ctx context.Context, env Env) (shutDown func(context.Context) error, err error)
}

// Env is what a script runs on.
type Env struct {
	// Session has the transactions, the role and the memory budget.
	Session *engine.Session
	// sessionScope has the variables of earlier requests. It may be nil.
	Scope *Scope
	// Bindings are Gremlin values, which become variables.
	Bindings map[string]any
	// Aliases maps names in the script to sources. That of "g" also picks the graph
	// that graph and schema stand for.
	Aliases map[string]string
	// Output takes what the script prints. It may be nil.
	Output io.Writer
}

// Scope holds what a session's scripts keep between requests. It serves one
// request at a time, always of the same engine.Session. The zero Scope is empty.
type Scope struct {
	// Kept is set by the first program that runs in the scope.
	Kept interface {
		MayWrite() bool
		Size() int64
	}
}

// MayWrite reports whether an earlier request could have left a function or a
// traversal that writes.
func (s *Scope) MayWrite() bool { return s.Kept != nil && s.Kept.MayWrite() }

// Size estimates the bytes that the scope keeps. No request may be running in it.
func (s *Scope) Size() int64 {
	if s.Kept == nil {
		return 0
	}
	return s.Kept.Size()
}
