package plans

import (
	"maps"
	"slices"
)

// Trait is something that strategies and the compiler need to know of a step.
type Trait uint16

// The traits.
const (
	// Starts marks a step that may begin a traversal. It is then pushed one
	// traverser that holds nothing.
	Starts Trait = 1 << iota
	// Filters marks a step that sends on only traversers that it was pushed.
	Filters
	// Blocks marks a barrier: it may hold traversers back until it is flushed.
	Blocks
	// Reduces marks a barrier that makes one new traverser of all its input.
	Reduces
	// Remembers marks a step whose answer for one traverser depends on those
	// before it, as limit's and dedup's do.
	Remembers
	// Writes marks a step that may change the data or the schema.
	Writes
	// Affects marks a step that fills a side effect, or acts outside the graph.
	Affects
	// Random marks a step whose answer may differ from run to run.
	Random
	// ReadsPath and ReadsLabels mark a step that needs each traverser's whole
	// path, or only its labelled steps.
	ReadsPath
	ReadsLabels
	// OfSchema marks one of the schema's own steps.
	OfSchema
)

type declaration struct {
	traits   Trait
	traitsOf func(*Step) Trait
}

var declared = map[string]declaration{}

// DeclareStep gives a step its traits. Those that depend on its arguments come
// from traitsOf, which may be nil. Package steps calls it as the program starts.
func DeclareStep(name string, traits Trait, traitsOf func(*Step) Trait) {
	declared[name] = declaration{traits, traitsOf}
}

// Is reports whether the step itself has any of the traits.
func (s *Step) Is(trait Trait) bool {
	d := declared[s.Name]
	return d.traits&trait != 0 || d.traitsOf != nil && d.traitsOf(s)&trait != 0
}

// StepNames returns the name of every step that runs.
func StepNames() []string { return slices.Sorted(maps.Keys(declared)) }

// IsSchemaStep reports whether a name is that of one of the schema's own steps.
func IsSchemaStep(name string) bool { return declared[name].traits&OfSchema != 0 }
