package plans

import (
	"iter"
	"slices"

	"github.com/trellis/trellis/traversal"
)

// Plan is a traversal as a tree of steps, with its source's configuration.
type Plan struct {
	Root *Chain

	Strategies []*traversal.Strategy
	// Without holds the names given to withoutStrategies.
	Without []string
	// Options holds what was given to with() and to OptionsStrategy.
	Options map[string]any
	// Sack holds the arguments of withSack, and is nil without it.
	Sack []any
	// SideEffects holds the arguments of each withSideEffect.
	SideEffects [][]any
	// KeepSideEffect, if set, is given each side effect once the run is complete.
	KeepSideEffect func(key string, v any) error
	// Seed makes random steps repeatable.
	Seed *int64

	WithPath, WithComputer, NoBulk bool

	// Rewrites records what each strategy made of the plan, for explain().
	Rewrites []Rewrite
}

// Rewrite is a plan's text after one strategy.
type Rewrite struct{ Rule, Text string }

// Chain is a traversal's steps, in order.
type Chain struct{ Steps []*Step }

// Step is one step with the calls that modulate it. Its arguments are an
// instruction's, with each child traversal as a *Chain.
type Step struct {
	Name   string
	Args   []any
	Labels []string
	Mods   []*Mod
	// Access is what strategies have folded into a step that reads elements.
	Access *Access

	// OnlyReads marks a call() of an embedding program's service that does not write.
	OnlyReads bool
	// Gathers says that the step, as it was written, has a barrier in an arm.
	Gathers bool
}

// Mod is a modulator, such as by or option.
type Mod struct {
	Name string
	Args []any
	// Before marks an until, emit or times that came before its repeat.
	Before bool
	// Productive makes a by that finds nothing give null.
	Productive bool

	// Fallback marks a with() that the assembler wrote, which the user's replaces.
	Fallback bool
}

// ModsNamed returns the step's modulators of one name.
func (s *Step) ModsNamed(name string) []*Mod {
	var mods []*Mod
	for _, mod := range s.Mods {
		if mod.Name == name {
			mods = append(mods, mod)
		}
	}
	return mods
}

// Mod returns the step's last modulator of a name, or nil.
func (s *Step) Mod(name string) *Mod {
	for _, mod := range slices.Backward(s.Mods) {
		if mod.Name == name {
			return mod
		}
	}
	return nil
}

// Children yields the child traversals of the step and of its modulators.
func (s *Step) Children() iter.Seq[*Chain] {
	return func(yield func(*Chain) bool) {
		for _, arg := range s.Args {
			if child, ok := arg.(*Chain); ok && !yield(child) {
				return
			}
		}
		for _, mod := range s.Mods {
			for _, arg := range mod.Args {
				if child, ok := arg.(*Chain); ok && !yield(child) {
					return
				}
			}
		}
	}
}

// Any reports whether some step of the chain, or of a child, passes a test.
func (c *Chain) Any(test func(*Step) bool) bool {
	for _, step := range c.Steps {
		if test(step) {
			return true
		}
		for child := range step.Children() {
			if child.Any(test) {
				return true
			}
		}
	}
	return false
}

// Has reports whether some step of the chain, or of a child, has a trait.
func (c *Chain) Has(trait Trait) bool {
	return c.Any(func(s *Step) bool { return s.Is(trait) })
}

// Walk calls visit for the chain and every chain below it, children first.
// The parent of the first is nil. A visit may change its own chain's steps.
func (c *Chain) Walk(visit func(chain *Chain, parent *Step) error) error {
	return c.walk(nil, visit)
}

func (c *Chain) walk(parent *Step, visit func(*Chain, *Step) error) error {
	for _, step := range c.Steps {
		for child := range step.Children() {
			if err := child.walk(step, visit); err != nil {
				return err
			}
		}
	}
	return visit(c, parent)
}

// Clone returns a copy that shares no step with the chain.
func (c *Chain) Clone() *Chain {
	clone := &Chain{Steps: make([]*Step, len(c.Steps))}
	for i, step := range c.Steps {
		copied := &Step{Name: step.Name, Args: cloneArgs(step.Args), Labels: slices.Clone(step.Labels)}
		copied.OnlyReads, copied.Gathers = step.OnlyReads, step.Gathers
		for _, mod := range step.Mods {
			copiedMod := *mod
			copiedMod.Args = cloneArgs(mod.Args)
			copied.Mods = append(copied.Mods, &copiedMod)
		}
		if step.Access != nil {
			access := *step.Access
			copied.Access = &access
		}
		clone.Steps[i] = copied
	}
	return clone
}

func cloneArgs(args []any) []any {
	args = slices.Clone(args)
	for i, arg := range args {
		if child, ok := arg.(*Chain); ok {
			args[i] = child.Clone()
		}
	}
	return args
}

// Last returns the chain's last step, or nil.
func (c *Chain) Last() *Step {
	if len(c.Steps) == 0 {
		return nil
	}
	return c.Steps[len(c.Steps)-1]
}

// Option returns what the step's last with() of a key gave.
func (s *Step) Option(key string) (any, bool) {
	for _, mod := range slices.Backward(s.Mods) {
		if mod.Name == "with" && mod.Args[0] == key {
			if len(mod.Args) < 2 {
				return true, true
			}
			return mod.Args[1], true
		}
	}
	return nil, false
}

// Strategy returns the strategy of a name that the traversal asked for, or nil.
func (p *Plan) Strategy(name string) *traversal.Strategy {
	for _, strategy := range p.Strategies {
		if strategy.Name == name {
			return strategy
		}
	}
	return nil
}
