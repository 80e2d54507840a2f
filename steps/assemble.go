package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// maxDepth bounds the nesting of child traversals, and with it every recursion
// over a plan. The parser and the wire formats have lower limits of their own.
const maxDepth = 10_000

// modulators are the calls that change the step before them. From and to are
// steps of their own where that step does not take them.
var modulators = map[string]bool{"by": true, "option": true, "with": true, "read": true, "write": true}

// Assemble checks bytecode and fills an empty plan from it. The services are the
// embedding program's own. It is not API.
func Assemble(plan *plans.Plan, code *traversal.Bytecode, services []*Service) (err error) {
	for _, instruction := range code.Source {
		if err := configureSource(plan, instruction); err != nil {
			return err
		}
	}
	plan.Root, err = assembleChain(code, nesting{noInfix: slices.Contains(plan.Without, "ConnectiveStrategy")})
	if err == nil && len(services) > 0 {
		markReadingCalls(plan.Root, services)
	}
	return err
}

// AssembleChain fills an empty chain from a child traversal. It is not API.
func AssembleChain(chain *plans.Chain, code *traversal.Bytecode) error {
	assembled, err := assembleChain(code, nesting{})
	if err == nil {
		*chain = *assembled
	}
	return err
}

// nesting is what a child traversal inherits while it is assembled.
type nesting struct {
	depth int
	// noInfix leaves and() and or() without arguments as filters with no operands.
	noInfix bool
}

type assembler struct {
	chain *plans.Chain
	// waiting holds the until, emit and times of a repeat that is yet to come.
	waiting []*plans.Mod
}

func assembleChain(code *traversal.Bytecode, in nesting) (*plans.Chain, error) {
	if in.depth > maxDepth {
		return nil, fault.New(fault.LimitDepth, "child traversals are nested more than %d deep", maxDepth)
	}
	if err := checkLength(len(code.Steps)); err != nil {
		return nil, err
	}
	a := assembler{chain: &plans.Chain{Steps: make([]*plans.Step, 0, len(code.Steps))}}
	for _, instruction := range code.Steps {
		if err := traversalop.Check(instruction); err != nil {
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
	return a.chain, settleChain(a.chain, in)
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
		a.addLoopMod(&plans.Mod{Name: name, Args: args})
		return nil
	}
	if name != "repeat" {
		if err := a.refuseWaiting(); err != nil {
			return err
		}
	}
	last := a.chain.Last()
	switch {
	case name == "as":
		return a.addLabels(args)
	case last != nil && takesMod(last, name) && !isMove(name, args):
		last.Mods = slices.DeleteFunc(last.Mods, func(mod *plans.Mod) bool { return mod.Fallback && mod.Args[0] == argOr(args, 0, nil) })
		last.Mods = append(last.Mods, &plans.Mod{Name: name, Args: args})
		return nil
	case modulators[name] && last == nil:
		return fault.New(fault.Argument, "%s() modulates a step, and cannot begin a traversal", name)
	case modulators[name]:
		return fault.New(fault.Argument, "%s() cannot follow %s(), which takes no such modulator", name, last.Name)
	}
	return a.addStep(&plans.Step{Name: name, Args: args})
}

// isMove tells the step to(Direction) from the modulator to().
func isMove(name string, args []any) bool {
	if name != "to" || len(args) == 0 {
		return false
	}
	_, ok := args[0].(traversal.Direction)
	return ok
}

func (a *assembler) addStep(step *plans.Step) error {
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
		a.chain.Steps = append(a.chain.Steps, &plans.Step{Name: plans.StartStep})
	}
	last := a.chain.Last()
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
func (a *assembler) addLoopMod(mod *plans.Mod) {
	last := a.chain.Last()
	if last != nil && len(a.waiting) == 0 && takesMod(last, mod.Name) {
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
