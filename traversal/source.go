package traversal

import (
	"context"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/invoke"
)

// Source starts traversals: it is the g of g.V(). Its With methods return a new
// Source, so goroutines may share one.
type Source struct {
	runner invoke.Runner[*Bytecode]
	ctx    context.Context
	calls  []Instruction
	err    error
}

// NewSource returns a source whose traversals the runner runs. With a nil runner
// they can only be built. It is not API.
func NewSource(runner invoke.Runner[*Bytecode]) *Source {
	return &Source{runner: runner, ctx: context.Background()}
}

// WithContext returns a source whose traversals stop when ctx is done.
func (s *Source) WithContext(ctx context.Context) *Source {
	next := *s
	next.ctx = ctx
	return &next
}

func (s *Source) configure(name string, args ...any) *Source {
	if s.err != nil {
		return s
	}
	next := *s
	call, err := instruction(name, args, checker.CheckSource)
	next.calls, next.err = append(slices.Clip(s.calls), call), err
	return &next
}

func (s *Source) start() *Traversal { return &Traversal{source: s, err: s.err} }

// With sets an option of the request, to true unless a value is given.
func (s *Source) With(key string, v ...any) *Source { return s.configure("with", anys(v, key)...) }

// WithBulk says whether merged traversers add up their counts.
func (s *Source) WithBulk(bulk bool) *Source { return s.configure("withBulk", bulk) }

// WithPath makes every traverser keep its path, for functions that read it.
func (s *Source) WithPath() *Source { return s.configure("withPath") }

// WithSack gives each traverser a sack. A function to split it and an operator
// to merge it may follow.
func (s *Source) WithSack(initial any, splitAndMerge ...any) *Source {
	return s.configure("withSack", anys(splitAndMerge, initial)...)
}

// WithSideEffect gives a side effect its first value, and perhaps a reducer.
func (s *Source) WithSideEffect(key string, initial any, reducer ...any) *Source {
	return s.configure("withSideEffect", anys(reducer, key, initial)...)
}

// WithStrategies adds strategies.
func (s *Source) WithStrategies(strategies ...*Strategy) *Source {
	return s.configure("withStrategies", anys(strategies)...)
}

// WithoutStrategies removes strategies by name.
func (s *Source) WithoutStrategies(names ...string) *Source {
	classes := make([]any, len(names))
	for i, name := range names {
		classes[i] = value.Class(name)
	}
	return s.configure("withoutStrategies", classes...)
}

// WithComputer marks a traversal as one for a graph computer.
func (s *Source) WithComputer() *Source { return s.configure("withComputer") }

// V yields the vertices with these ids, or all.
func (s *Source) V(ids ...any) *Traversal { return s.start().V(ids...) }

// E yields the edges with these ids, or all.
func (s *Source) E(ids ...any) *Traversal { return s.start().E(ids...) }

// AddV adds a vertex, with a label if one is given.
func (s *Source) AddV(args ...any) *Traversal { return s.start().AddV(args...) }

// AddE adds an edge, whose ends From and To name.
func (s *Source) AddE(label any) *Traversal { return s.start().AddE(label) }

// MergeV yields the vertices that match a map, or adds one.
func (s *Source) MergeV(args ...any) *Traversal { return s.start().MergeV(args...) }

// MergeE yields the edges that match a map, or adds one.
func (s *Source) MergeE(args ...any) *Traversal { return s.start().MergeE(args...) }

// Call runs a service, or without arguments lists them.
func (s *Source) Call(args ...any) *Traversal { return s.start().Call(args...) }

// Io names a file for Read or Write.
func (s *Source) Io(file string) *Traversal { return s.start().Io(file) }

// Inject yields the values.
func (s *Source) Inject(values ...any) *Traversal { return s.start().Inject(values...) }

// Union yields the results of every child.
func (s *Source) Union(children ...*Traversal) *Traversal { return s.start().Union(children...) }

// AddVType declares a vertex type.
func (s *Source) AddVType(name string) *Traversal { return s.start().AddVType(name) }

// AddEType declares an edge type.
func (s *Source) AddEType(name string) *Traversal { return s.start().AddEType(name) }

// PropertyType yields a type's key, which it declares if need be.
func (s *Source) PropertyType(name string) *Traversal { return s.start().PropertyType(name) }

// VertexType yields the vertex types with these names, or all.
func (s *Source) VertexType(names ...string) *Traversal { return s.start().VertexType(names...) }

// EdgeType yields the edge types with these names, or all.
func (s *Source) EdgeType(names ...string) *Traversal { return s.start().EdgeType(names...) }

// AddIndex builds an index.
func (s *Source) AddIndex(name string, keys ...string) *Traversal {
	return s.start().AddIndex(name, keys...)
}
