// Package strategy rewrites and checks a plan before it runs.
//
// It is one ordered list of named rules. Decorations change what a traversal
// means, because the user asked for that. Verifications refuse it. Optimizations
// change nothing but its cost, and each can be turned off by its name, through
// withoutStrategies, to show that.
package strategy

import (
	"slices"

	"github.com/trellis/trellis/steps"
)

type phase uint8

const (
	decorate phase = iota
	verify
	optimize
)

type rule struct {
	name  string
	phase phase
	apply func(plan *steps.Plan, env *steps.Env) error
}

// rules run in this order.
var rules = []rule{
	// Decorations.

	// Verifications, which see the traversal as the user meant it.

	// Optimizations.
}

// Apply runs the rules on a plan that is to run in env.
func Apply(plan *steps.Plan, env *steps.Env) error {
	for _, r := range rules {
		if r.phase == optimize && slices.Contains(plan.Without, r.name) {
			continue
		}
		if err := r.apply(plan, env); err != nil {
			return err
		}
	}
	return nil
}

// Optimizations returns the names of the rules that can be turned off.
func Optimizations() []string {
	var names []string
	for _, r := range rules {
		if r.phase == optimize {
			names = append(names, r.name)
		}
	}
	return names
}
