package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/plans"
)

// definition is all that the package knows of one step.
type definition struct {
	// build returns the stage that does the step and pushes its results to next.
	// It never returns next itself, which would then be flushed twice.
	build  func(c *compiler, s *plans.Step, next stage) (stage, error)
	traits plans.Trait
	// traitsOf gives further traits that depend on the arguments.
	traitsOf func(s *plans.Step) plans.Trait
	// mods names the modulators that the step takes.
	mods []string
	// assemble, if set, adds the step to its chain in place of a plain append,
	// for a step that is short for others or that joins the one before it.
	assemble func(chain *plans.Chain, s *plans.Step) error
}

var definitions = map[string]*definition{}

// define adds a step. A name that starts with ~ is one that only strategies
// and the assembler write.
func define(name string, d definition) {
	definitions[name] = &d
	plans.DeclareStep(name, d.traits, d.traitsOf)
}

func takesMod(s *plans.Step, mod string) bool {
	d := definitions[s.Name]
	return d != nil && slices.Contains(d.mods, mod)
}

// inspector's methods are beside the steps that they are about.
type inspector struct{ *plans.Step }

// Inspect tells what a step's arguments mean. It is not API.
func Inspect(s *plans.Step) plans.Inspector { return inspector{s} }
