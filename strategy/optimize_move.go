package strategy

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/plans"
)

// mostUnrolled is the most steps that one repeat may become.
const mostUnrolled = 48

// unrollRepeat writes out repeat(body).times(n) as n copies of the body, which
// then stream, and which the other rules can see into.
//
// It must not fire with emit() or until(), or where merging shows or the plan
// acts, since a repeat goes turn by turn. The body may hold only moves and
// filters that know nothing of loops, labels or other traversers.
func unrollRepeat(plan *plans.Plan, _ *plans.Env) error {
	if !plan.Root.Any(isRepeat) || plan.Sack != nil || mergingShows(plan) || plan.Root.Any(acts) {
		return nil
	}
	return eachChain(plan, func(chain *plans.Chain, parent *plans.Step) {
		// A repeat merges at each turn. Its copies must be free to do the same,
		// unless their paths keep all traversers apart anyway.
		needs := needsOf(chain, parent)
		for i := len(chain.Steps) - 1; i >= 0; i-- {
			if !keepsPaths(plan) && !needs[i].allowsMerging(chain, i) {
				continue
			}
			if copies := unrolled(chain.Steps[i]); copies != nil {
				chain.Steps = slices.Replace(chain.Steps, i, i+1, copies...)
			}
		}
	})
}

func isRepeat(s *plans.Step) bool { return s.Name == "repeat" }

func unrolled(s *plans.Step) []*plans.Step {
	if !isRepeat(s) || len(s.Args) != 1 || len(s.Mods) != 1 || s.Mods[0].Name != "times" {
		return nil
	}
	body, ok := s.Args[0].(*plans.Chain)
	times, _ := value.Int(s.Mods[0].Args[0])
	if !ok || len(body.Steps) == 0 || times < 1 || times > int64(mostUnrolled/len(body.Steps)) {
		return nil
	}
	if body.Any(func(s *plans.Step) bool { return len(s.Labels) > 0 || !canUnroll(s) }) {
		return nil
	}
	var copies []*plans.Step
	for range times {
		copies = append(copies, body.Clone().Steps...)
	}
	copies[len(copies)-1].Labels = s.Labels
	return copies
}

func canUnroll(s *plans.Step) bool {
	return movesToNeighbours(s) || movesToEdges(s) || movesToEnds(s) || isHas(s) ||
		isNamed(s, "hasNot", "simplePath", "cyclicPath")
}

// findOtherEnd frees otherV() from looking in the path for the vertex that the
// traverser came from: after outE() it is inV(), after inE() outV(), and bothE()
// can mark the edge.
//
// It must not fire if anything but filters lies between the two, or where
// merging shows, since paths keep traversers apart.
func findOtherEnd(plan *plans.Plan, _ *plans.Env) error {
	if mergingShows(plan) {
		return nil
	}
	return eachChain(plan, func(chain *plans.Chain, _ *plans.Step) {
		for i, s := range chain.Steps {
			if s.Name != "otherV" {
				continue
			}
			from := i - 1
			for stepAt(chain, from).Is(plans.Filters) {
				from--
			}
			switch move := stepAt(chain, from); move.Name {
			case "outE":
				s.Name = "inV"
			case "inE":
				s.Name = "outV"
			case "bothE":
				move.EditAccess().Sided, s.EditAccess().Sided = true, true
			}
		}
	})
}

// farEnds gives, for each move to edges, the step to their far ends and the move
// that does both.
var farEnds = map[string]struct{ end, move string }{
	"outE": {"inV", "out"}, "inE": {"outV", "in"}, "bothE": {"otherV", "both"},
}

// skipEdges turns outE().inV() into out(), and so on. The edges' filters stay.
//
// It must not fire if paths are kept or the edge has a label.
func skipEdges(plan *plans.Plan, _ *plans.Env) error {
	if !plan.Root.Any(movesToEnds) || keepsPaths(plan) {
		return nil
	}
	return eachChain(plan, func(chain *plans.Chain, _ *plans.Step) {
		for i := 0; i < len(chain.Steps); i++ {
			s, next := chain.Steps[i], stepAt(chain, i+1)
			if far, ok := farEnds[s.Name]; ok && next.Name == far.end && len(s.Labels) == 0 {
				s.Name, s.Labels = far.move, next.Labels
				s.EditAccess().Sided = false
				chain.Steps = slices.Delete(chain.Steps, i+1, i+2)
			}
		}
	})
}
