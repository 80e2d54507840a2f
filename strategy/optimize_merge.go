package strategy

import (
	"slices"

	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/steps"
)

// need is what the rest of a chain can tell about the stream at some place.
//
// Merging equal traversers keeps the order in which each first arrives, and so do
// all steps that treat each traverser by itself. That is why it is invisible to
// dedup(), groupCount() and order(), and not only to count().
type need uint8

const (
	// anyOrder: only which traversers come, and how often.
	anyOrder need = iota
	// firstArrivals: also the order in which each first comes.
	firstArrivals
	// results: the stream is the traversal's answer, whose order is open unless
	// the traversal has set one.
	results
	// sequence: the whole order, as limit() and fold() do.
	sequence
	// eachTraverser: also how traversers are merged, as coin() does.
	eachTraverser
)

// needsOf returns the need after each step of a chain.
func needsOf(chain *plans.Chain, parent *plans.Step) []need {
	after := eachTraverser
	switch {
	case parent == nil:
		after = results
	case onlyTested(chain, parent) || parent.Name == leadsStep:
		after = firstArrivals
	}
	needs := make([]need, len(chain.Steps))
	readsLabels := parent != nil
	for i, s := range slices.Backward(chain.Steps) {
		needs[i] = after
		after = needBefore(s, after, stepAt(chain, i+1), readsLabels)
		readsLabels = !s.Is(plans.Reduces) && (readsLabels || (&plans.Chain{Steps: chain.Steps[i : i+1]}).Has(plans.ReadsLabels))
	}
	return needs
}

func needBefore(s *plans.Step, after need, next *plans.Step, readsLabels bool) need {
	_, isLimit := steps.Inspect(s).Limit()
	switch {
	case s.Name == "profile":
		return after
	case isNamed(s, "aggregate", "groupCount") && s.Is(plans.Blocks) && hasPureChildren(s):
		return firstArrivals
	case !isPure(s):
		return eachTraverser
	case s.Name == "discard" || isStatistic(s):
		return anyOrder
	case isIndependent(s):
		return after
	case s.Name == "dedup" && after == anyOrder && len(s.Args)+len(s.Mods) == 0 && !readsLabels:
		return anyOrder
	case isNamed(s, "dedup", "order") || groupsStatistics(s) || isLimit && isCount(next):
		return firstArrivals
	case isNamed(s, "limit", "range", "skip", "tail"):
		return max(after, sequence)
	case s.Name == "fold" && len(s.Args) == 0:
		return sequence
	}
	return eachTraverser
}

func hasPureChildren(s *plans.Step) bool {
	return isPure(&plans.Step{Args: s.Args, Mods: s.Mods})
}

func isStatistic(s *plans.Step) bool {
	return isNamed(s, "count", "sum", "mean", "min", "max") && s.Is(plans.Reduces)
}

// groupsStatistics reports whether a step is a group() with a count or the like
// for each key.
func groupsStatistics(s *plans.Step) bool {
	if s.Name != "group" || len(s.Mods) != 2 || len(s.Mods[1].Args) != 1 {
		return false
	}
	values, ok := s.Mods[1].Args[0].(*plans.Chain)
	return ok && isStatistic(stepAt(values, slices.IndexFunc(values.Steps, func(s *plans.Step) bool {
		return !isIndependent(s)
	})))
}

// allowsMerging reports whether traversers may merge after a chain's i-th step.
func (n need) allowsMerging(chain *plans.Chain, i int) bool {
	return n < results || n == results && !setsOrder(chain, i)
}

// setsOrder reports whether the steps up to the i-th may give an order that the
// user relies on.
func setsOrder(chain *plans.Chain, i int) bool {
	return (&plans.Chain{Steps: chain.Steps[:i+1]}).Any(func(s *plans.Step) bool { return isNamed(s, "order", "inject") })
}

// floodMoves is how many moves in a row it takes before the number of walks,
// which grows with each, is worth guarding against at some cost in order.
const floodMoves = 3

// mergeFrontiers merges equal vertices into bulk after a move, so that what
// follows is done once for each. Where no order can be told, they go on in the
// order in which they are stored; elsewhere they stay in order, and the merging
// starts small, so that a reader that stops early wastes little.
//
// It must not fire if paths or sacks are kept, if the plan writes or fills a side
// effect as it goes, or before a step that can tell (see need). The one exception
// is a limit() or fold() of walks in no set order: from the third move on, a
// flood of those is merged, for else their number would grow without bound.
func mergeFrontiers(plan *plans.Plan, _ *plans.Env) error {
	if !plan.Root.Any(reachesVertices) ||
		keepsPaths(plan) || plan.Sack != nil || plan.NoBulk || plan.Root.Has(plans.Writes) || streamsEffects(plan) {
		return nil
	}
	return eachChain(plan, func(chain *plans.Chain, parent *plans.Step) {
		if len(chain.Steps) < 2 || isMatch(parent) {
			return
		}
		needs, moves := needsOf(chain, parent), movesSinceOne(chain)
		for i := len(chain.Steps) - 2; i >= 0; i-- {
			s := chain.Steps[i]
			if !reachesVertices(s) || moves[i] < 2 || !gainsFromMerging(chain.Steps[i+1]) {
				continue
			}
			if name := frontierFor(needs[i], chain, i, moves[i]); name != "" {
				chain.Steps = slices.Insert(chain.Steps, i+1, &plans.Step{Name: name, Labels: s.Labels})
				s.Labels = nil
			}
		}
	})
}

func frontierFor(n need, chain *plans.Chain, i, moves int) string {
	switch {
	case n == anyOrder:
		return plans.SortedMergeStep
	case n.allowsMerging(chain, i):
		return plans.MergeStep
	case n == sequence && moves > floodMoves && !setsOrder(chain, i):
		return plans.LateMergeStep
	}
	return ""
}

func reachesVertices(s *plans.Step) bool {
	if isNamed(s, "union", "coalesce", "choose", "optional", "local", "flatMap") {
		for child := range s.Children() {
			if reachesVertices(stepAt(child, len(child.Steps)-1)) {
				return true
			}
		}
	}
	return movesToNeighbours(s) || movesToEnds(s)
}

// movesSinceOne counts, after each step, the steps that have fanned out since
// there was one traverser, or one for each history. Until the second, there is
// little to merge.
func movesSinceOne(chain *plans.Chain) []int {
	counts, moves := make([]int, len(chain.Steps)), 0
	for i, s := range chain.Steps {
		switch {
		case s.Name == plans.ForgetStep:
			moves++
		case s.Is(plans.Reduces):
			moves = 0
		case isSource(s) && len(s.Args) != 1, reachesVertices(s), isNamed(s, "unfold", "repeat", "inject"):
			moves++
		}
		if counts[i] = moves; isLabelled(s) {
			moves = 0
		}
	}
	return counts
}

// gainsFromMerging reports whether a step does more for a traverser than merging
// it would cost.
func gainsFromMerging(s *plans.Step) bool {
	if isNamed(s, "dedup", "group", "groupCount") {
		return len(s.Mods) > 0
	}
	return !isNamed(s, "repeat", "discard", "profile") && !s.Is(plans.Blocks|plans.Remembers)
}

// streamsEffects reports whether a side effect or closure may see how far the
// traversal has come. One that is filled by a barrier of the root cannot.
func streamsEffects(plan *plans.Plan) bool {
	return plan.Root.Any(func(s *plans.Step) bool {
		return callsClosure(s) || s.Is(plans.Affects) && !(s.Is(plans.Blocks) && slices.Contains(plan.Root.Steps, s))
	})
}
