package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// maxDepth bounds the nesting of child traversals, and with it every recursion
// over a plan. The parser and the wire formats have lower limits of their own.
const maxDepth = 10_000

// StartStep holds the labels of a chain that begins with as().
const StartStep = "~start"

// modulators are the calls that change the step before them. From and to are
// steps of their own where that step does not take them.
var modulators = map[string]bool{"by": true, "option": true, "with": true, "read": true, "write": true}

// Assemble checks bytecode and turns it into a plan, which shares nothing with
// it that a strategy may change.
func Assemble(code *traversal.Bytecode) (*Plan, error) {
	plan := &Plan{}
	for _, instruction := range code.Source {
		if err := plan.configure(instruction); err != nil {
			return nil, err
		}
	}
	var err error
	plan.Root, err = assembleChain(code, nesting{noInfix: slices.Contains(plan.Without, "ConnectiveStrategy")})
	return plan, err
}

// AssembleChain is Assemble for a child traversal.
func AssembleChain(code *traversal.Bytecode) (*Chain, error) { return assembleChain(code, nesting{}) }

// nesting is what a child traversal inherits while it is assembled.
type nesting struct {
	depth int
	// noInfix leaves and() and or() without arguments as filters with no operands.
	noInfix bool
}

type assembler struct {
	chain *Chain
	// waiting holds the until, emit and times of a repeat that is yet to come.
	waiting []*Mod
}

func assembleChain(code *traversal.Bytecode, in nesting) (*Chain, error) {
	if in.depth > maxDepth {
		return nil, fault.New(fault.LimitDepth, "child traversals are nested more than %d deep", maxDepth)
	}
	if err := checkLength(len(code.Steps)); err != nil {
		return nil, err
	}
	a := assembler{chain: &Chain{Steps: make([]*Step, 0, len(code.Steps))}}
	for _, instruction := range code.Steps {
		if err := traversal.Check(instruction); err != nil {
			return nil, err
		}
		args, err := assembleArgs(instruction.Args, in)
		if err != nil {
			return nil, err
		}
		if err := a.add(instruction.Name, args); err != nil {
			return nil, err
		}
	}
	if err := a.refuseWaiting(); err != nil {
		return nil, err
	}
	return a.chain, a.chain.settle(in)
}

func assembleArgs(args []any, in nesting) ([]any, error) {
	args = slices.Clone(args)
	for i, arg := range args {
		if code, ok := arg.(*traversal.Bytecode); ok {
			child, err := assembleChain(code, nesting{in.depth + 1, in.noInfix})
			if err != nil {
				return nil, err
			}
			args[i] = child
		}
	}
	return args, nil
}

func (a *assembler) add(name string, args []any) error {
	if name == "until" || name == "times" || name == "emit" {
		a.addLoopMod(&Mod{Name: name, Args: args})
		return nil
	}
	if name != "repeat" {
		if err := a.refuseWaiting(); err != nil {
			return err
		}
	}
	last := a.chain.last()
	switch {
	case name == "as":
		return a.addLabels(args)
	case last != nil && last.takes(name) && !isMove(name, args):
		last.Mods = slices.DeleteFunc(last.Mods, func(mod *Mod) bool { return mod.fallback && mod.Args[0] == argOr(args, 0, nil) })
		last.Mods = append(last.Mods, &Mod{Name: name, Args: args})
		return nil
	case modulators[name] && last == nil:
		return fault.New(fault.Argument, "%s() modulates a step, and cannot begin a traversal", name)
	case modulators[name]:
		return fault.New(fault.Argument, "%s() cannot follow %s(), which takes no such modulator", name, last.Name)
	}
	return a.addStep(&Step{Name: name, Args: args})
}

// isMove tells the step to(Direction) from the modulator to().
func isMove(name string, args []any) bool {
	if name != "to" || len(args) == 0 {
		return false
	}
	_, ok := args[0].(traversal.Direction)
	return ok
}

func (a *assembler) addStep(step *Step) error {
	d := definitions[step.Name]
	if d == nil {
		return fault.New(fault.Unsupported, "the step %s() is not supported", step.Name)
	}
	step.Mods, a.waiting = a.waiting, nil
	if d.assemble != nil {
		return d.assemble(a.chain, step)
	}
	a.chain.Steps = append(a.chain.Steps, step)
	return nil
}

func (a *assembler) addLabels(args []any) error {
	if len(a.chain.Steps) == 0 {
		a.chain.Steps = append(a.chain.Steps, &Step{Name: StartStep})
	}
	last := a.chain.last()
	for _, arg := range args {
		label, ok := arg.(string)
		if !ok {
			return fault.New(fault.Argument, "as() takes labels that are strings")
		}
		if !slices.Contains(last.Labels, label) {
			last.Labels = append(last.Labels, label)
		}
	}
	return nil
}

// addLoopMod gives a modulator to the step before it if that lacks one of its
// kind, and else keeps it for the repeat that must come next.
func (a *assembler) addLoopMod(mod *Mod) {
	last := a.chain.last()
	if last != nil && len(a.waiting) == 0 && last.takes(mod.Name) {
		taken := last.Mod(mod.Name) != nil
		if mod.Name != "emit" {
			taken = last.Mod("until") != nil || last.Mod("times") != nil
		}
		if !taken {
			last.Mods = append(last.Mods, mod)
			return
		}
	}
	mod.Before = true
	a.waiting = append(a.waiting, mod)
}

func (a *assembler) refuseWaiting() error {
	if len(a.waiting) > 0 {
		return fault.New(fault.Argument,
			"The repeat()-traversal was not defined: %s() must stand next to a repeat()", a.waiting[0].Name)
	}
	return nil
}

func (c *Chain) last() *Step {
	if len(c.Steps) == 0 {
		return nil
	}
	return c.Steps[len(c.Steps)-1]
}
