package strategy

import (
	"slices"

	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/steps"
)

// filterBeforeMatch copies the has steps that a match() asks of its incoming
// elements to the scan before it, which can then use an index.
//
// It must not fire if anything in the match acts, or after any step but a scan
// that starts the traversal: earlier labels decide what the patterns start from.
func filterBeforeMatch(plan *plans.Plan, _ *plans.Env) error {
	root := plan.Root
	at := slices.IndexFunc(root.Steps, func(s *plans.Step) bool { return !isSource(s) && !isHas(s) })
	if at < 1 || root.Steps[at].Name != "match" || !isScan(root.Steps[0]) || !isPure(root.Steps[at]) ||
		slices.ContainsFunc(root.Steps[:at], isLabelled) || slices.ContainsFunc(root.Steps[1:at], isSource) {
		return nil
	}
	var filters []*plans.Step
	for _, pattern := range steps.Inspect(root.Steps[at]).PatternsFromOrigin() {
		for _, s := range pattern.Clone().Steps {
			if !isNamed(s, "has", "hasLabel", "hasId") {
				break
			}
			s.Labels = nil
			filters = append(filters, s)
		}
	}
	root.Steps = slices.Insert(root.Steps, at, filters...)
	return nil
}

// searchTogether lets a repeat() search from many starts at once, so that their
// frontiers merge, where it would else finish each start before the next.
//
// It must not fire where the order of the results can be told, or merging can.
func searchTogether(plan *plans.Plan, _ *plans.Env) error {
	if !plan.Root.Any(isRepeat) || keepsPaths(plan) || plan.Sack != nil || mergingShows(plan) || plan.Root.Any(acts) {
		return nil
	}
	return eachChain(plan, func(chain *plans.Chain, parent *plans.Step) {
		for i, need := range needsOf(chain, parent) {
			if s := chain.Steps[i]; isRepeat(s) && need == anyOrder && isIndependent(s) && i > 0 {
				s.Mods = append(s.Mods, &plans.Mod{Name: plans.TogetherMod})
			}
		}
	})
}
