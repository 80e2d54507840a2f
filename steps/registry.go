package steps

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
)

// definition is all that the package knows of one step.
type definition struct {
	// build returns the stage that does the step and pushes its results to next.
	// It never returns next itself, which would then be flushed twice.
	build  func(c *compiler, s *Step, next stage) (stage, error)
	traits Trait
	// traitsOf gives further traits that depend on the arguments.
	traitsOf func(s *Step) Trait
	// mods names the modulators that the step takes.
	mods []string
	// assemble, if set, adds the step to its chain in place of a plain append,
	// for a step that is short for others or that joins the one before it.
	assemble func(chain *Chain, s *Step) error
}

var definitions = map[string]*definition{}

// define adds a step. A name that starts with ~ is one that only strategies
// and the assembler write.
func define(name string, d definition) { definitions[name] = &d }

// Names returns the name of every step that runs.
func Names() []string { return slices.Sorted(maps.Keys(definitions)) }

// Is reports whether the step itself has any of the traits.
func (s *Step) Is(trait Trait) bool {
	d := definitions[s.Name]
	if d == nil {
		return false
	}
	return d.traits&trait != 0 || d.traitsOf != nil && d.traitsOf(s)&trait != 0
}

func (s *Step) takes(mod string) bool {
	d := definitions[s.Name]
	return d != nil && slices.Contains(d.mods, mod)
}
