package strategy

import (
	"slices"

	"github.com/trellis/trellis/internal/plans"
)

// lazyBarrierSize is the size of the barriers that TinkerPop inserts.
const lazyBarrierSize = int32(2500)

// mergeLikeTinkerPop puts barriers where TinkerPop's LazyBarrierStrategy does, in
// the plans whose answers show where traversers merge: those that merge sacks, run
// without bulk, or fill a side effect as they go. It is no optimization, because
// it changes those answers, to the ones that users of TinkerPop know.
func mergeLikeTinkerPop(plan *plans.Plan, _ *plans.Env) error {
	if !mergingShows(plan) && !streamsEffects(plan) || slices.Contains(plan.Without, "LazyBarrierStrategy") ||
		plan.WithComputer || keepsPaths(plan) || plan.Root.Has(plans.Writes) {
		return nil
	}
	return eachChain(plan, func(chain *plans.Chain, parent *plans.Step) {
		if isMatch(parent) || slices.ContainsFunc(chain.Steps, func(s *plans.Step) bool { return s.Name == "element" }) {
			return
		}
		fanned := false
		for i := 0; i < len(chain.Steps); i++ {
			s, next := chain.Steps[i], stepAt(chain, i+1)
			if fansOut(chain, i) {
				if fanned && next != noStep && !isNamed(next, "discard", "profile") && !isTinkerPopBarrier(next) {
					barrier := &plans.Step{Name: "barrier", Args: []any{lazyBarrierSize}, Labels: s.Labels}
					chain.Steps, s.Labels = slices.Insert(chain.Steps, i+1, barrier), nil
				}
				fanned = true
			}
			if isLabelled(s) {
				return
			}
		}
	})
}

func fansOut(chain *plans.Chain, i int) bool {
	const manyIDs = 5
	s := chain.Steps[i]
	if isSource(s) {
		return i > 0 || len(s.Args) >= manyIDs || len(s.Args) == 0 && !isHas(stepAt(chain, i+1))
	}
	return movesToNeighbours(s) || movesToEnds(s) || isNamed(s, "values", "properties", "unfold", "flatMap", "coalesce")
}

func isTinkerPopBarrier(s *plans.Step) bool {
	return s.Name != "repeat" && s.Is(plans.Blocks) || isNamed(s, "dedup", "limit", "range", "skip") && s.Is(plans.Remembers)
}
