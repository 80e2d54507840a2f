// Package trellisclient adds Trellis's schema to gremlin-go: its steps as
// methods, its file, and data classes.
//
//	s := trellisclient.Wrap(gremlingo.Traversal_().With(connection))
//
// The server checks every step and every file, and this package only names
// them. It imports the driver and nothing of the database.
package trellisclient

import gremlingo "github.com/apache/tinkerpop/gremlin-go/v3/driver"

//go:generate go run ./internal/forward stock.go

// Source is the driver's source with more methods. The schema steps start on a
// schema's source, such as "schema". The others work on a graph's source too.
type Source struct {
	*gremlingo.GraphTraversalSource
}

// Traversal is the driver's traversal with the schema steps. Give its field to
// what takes the driver's own, such as a strategy.
type Traversal struct {
	*gremlingo.GraphTraversal
}

// Wrap extends a source, such as the one that a transaction's Begin returns.
func Wrap(source *gremlingo.GraphTraversalSource) *Source { return &Source{source} }

// Anon starts an anonymous traversal, as __ does in Gremlin.
func Anon() *Traversal {
	return &Traversal{gremlingo.NewGraphTraversal(nil, gremlingo.NewBytecode(nil), nil)}
}

// Clone returns a copy that has not been run.
func (t *Traversal) Clone() *Traversal { return &Traversal{t.GraphTraversal.Clone()} }

func (s *Source) start() *Traversal { return &Traversal{s.GetGraphTraversal()} }

func (t *Traversal) step(name string, args ...any) *Traversal {
	_ = t.Bytecode.AddStep(name, unwrapAll(args)...) // it refuses only traversals, which are bytecode by now
	return t
}

// unwrap replaces traversals by their bytecode. The driver cannot write a
// Traversal, and silently leaves out a step whose child is not anonymous.
func unwrap(arg any) any {
	switch arg := arg.(type) {
	case *Traversal:
		return arg.Bytecode
	case *gremlingo.GraphTraversal:
		return arg.Bytecode
	case []any:
		return unwrapAll(arg)
	case map[string]any:
		return unwrapMap(arg)
	case map[any]any:
		return unwrapMap(arg)
	}
	return arg
}

func unwrapAll[T any](args []T) []any {
	all := make([]any, len(args))
	for i, arg := range args {
		all[i] = unwrap(arg)
	}
	return all
}

func unwrapMap[K comparable](entries map[K]any) map[K]any {
	all := make(map[K]any, len(entries))
	for key, entry := range entries {
		all[key] = unwrap(entry)
	}
	return all
}
