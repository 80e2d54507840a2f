package strategy

import (
	"slices"

	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/plans"
)

// This file holds the questions that optimizations ask about a plan.

// eachChain calls rewrite for every chain, children first.
func eachChain(plan *plans.Plan, rewrite func(chain *plans.Chain, parent *plans.Step)) error {
	return plan.Root.Walk(func(chain *plans.Chain, parent *plans.Step) error {
		rewrite(chain, parent)
		return nil
	})
}

// noStep stands beyond both ends of a chain.
var noStep = &plans.Step{}

func stepAt(chain *plans.Chain, i int) *plans.Step {
	if i < 0 || i >= len(chain.Steps) {
		return noStep
	}
	return chain.Steps[i]
}

func isNamed(s *plans.Step, names ...string) bool { return slices.Contains(names, s.Name) }

func isSource(s *plans.Step) bool { return isNamed(s, "V", "E") }

// isScan reports whether a step is a V() or E() without ids.
func isScan(s *plans.Step) bool { return isSource(s) && len(s.Args) == 0 }

func movesToEdges(s *plans.Step) bool { return isNamed(s, "outE", "inE", "bothE") }

func movesToNeighbours(s *plans.Step) bool { return isNamed(s, "out", "in", "both") }

func movesToEnds(s *plans.Step) bool { return isNamed(s, "outV", "inV", "bothV", "otherV") }

func isHas(s *plans.Step) bool { return isNamed(s, "has", "hasLabel", "hasId", "hasKey", "hasValue") }

func isCount(s *plans.Step) bool { return s.Name == "count" && s.Is(plans.Reduces) }

func keepsPaths(plan *plans.Plan) bool { return plan.WithPath || plan.Root.Has(plans.ReadsPath) }

// mergingShows reports whether results can tell where traversers were merged.
func mergingShows(plan *plans.Plan) bool { return plan.NoBulk || len(plan.Sack) > 1 }

// acts reports whether the step itself does more than give the same results for
// the same input. Nothing is known of a closure.
func acts(s *plans.Step) bool {
	return s.Is(plans.Writes|plans.Affects|plans.Random) || callsClosure(s)
}

func callsClosure(s *plans.Step) bool {
	isClosure := func(arg any) bool {
		_, ok := arg.(invoke.Closure)
		return ok
	}
	return slices.ContainsFunc(s.Args, isClosure) ||
		slices.ContainsFunc(s.Mods, func(mod *plans.Mod) bool { return slices.ContainsFunc(mod.Args, isClosure) })
}

// isPure reports whether neither the step nor any of its children acts.
func isPure(s *plans.Step) bool {
	for child := range s.Children() {
		if child.Any(acts) {
			return false
		}
	}
	return !acts(s)
}

// isIndependent reports whether a pure step treats each traverser by itself.
func isIndependent(s *plans.Step) bool {
	if !isPure(s) || s.Name != "repeat" && s.Is(plans.Blocks|plans.Remembers) {
		return false
	}
	// The children of these steps see the whole stream. Others run afresh for
	// each traverser, whatever is in them.
	if isNamed(s, "union", "repeat", "choose", "branch", "optional") || isMatch(s) {
		for child := range s.Children() {
			if slices.ContainsFunc(child.Steps, func(s *plans.Step) bool { return !isIndependent(s) }) {
				return false
			}
		}
	}
	return true
}

// isPlainFilter reports whether filters may be moved across a step.
func isPlainFilter(s *plans.Step) bool { return s.Is(plans.Filters) && isIndependent(s) }

// onlyTested reports whether all that a parent asks of a child is whether it has
// a result.
func onlyTested(chain *plans.Chain, parent *plans.Step) bool {
	if parent == nil {
		return false
	}
	if isNamed(parent, "where", "filter", "not", "and", "or") {
		return slices.Contains(parent.Args, any(chain))
	}
	if parent.Name == leadsStep {
		return parent.Args[2] == nil
	}
	return slices.ContainsFunc(parent.Mods, func(mod *plans.Mod) bool {
		return (mod.Name == "until" || mod.Name == "emit") && slices.Contains(mod.Args, any(chain))
	})
}

// leadsStep is what the assembler makes of as('a').out().as('b') in a where(): the
// name to start from, a traversal, and the name to reach, which may be nil.
const leadsStep = "~leads"

// isMatch reports whether a step is a match(), or one of the parts that the
// assembler makes of it, whose chains must keep their shape.
func isMatch(s *plans.Step) bool {
	return s != nil && isNamed(s, "match", "~matchAll", "~matchAny", "~pattern")
}

func addLabels(s *plans.Step, labels []string) {
	for _, label := range labels {
		if !slices.Contains(s.Labels, label) {
			s.Labels = append(slices.Clip(s.Labels), label)
		}
	}
}
