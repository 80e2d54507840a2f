package strategy

import (
	"slices"

	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/steps"
)

// inlineFilters replaces filter(), where() and and() by their children where
// those are nothing but has steps, so that later rules can fold them.
//
// It must not fire if a step of a child has a label, which would then be seen
// outside.
func inlineFilters(plan *plans.Plan, _ *plans.Env) error {
	return eachChain(plan, func(chain *plans.Chain, _ *plans.Step) {
		for i := 0; i < len(chain.Steps); i++ {
			if inner := hasStepsIn(chain.Steps[i]); inner != nil {
				inner[len(inner)-1].Labels = chain.Steps[i].Labels
				chain.Steps = slices.Replace(chain.Steps, i, i+1, inner...)
			}
		}
	})
}

func hasStepsIn(s *plans.Step) []*plans.Step {
	if !isNamed(s, "filter", "where", "and") || len(s.Mods) > 0 {
		return nil
	}
	var all []*plans.Step
	for _, arg := range s.Args {
		child, ok := arg.(*plans.Chain)
		if !ok || slices.ContainsFunc(child.Steps, func(s *plans.Step) bool { return !isHas(s) || len(s.Labels) > 0 }) {
			return nil
		}
		all = append(all, child.Steps...)
	}
	return all
}

// lookUpIDs turns V().hasId(1, 2) into V(1, 2), and likewise for E().
//
// It must not fire on a source that has ids, or for a predicate that does not
// list ids, or across anything but plain filters.
func lookUpIDs(plan *plans.Plan, _ *plans.Env) error {
	return eachChain(plan, func(chain *plans.Chain, _ *plans.Step) {
		for i := 0; i < len(chain.Steps); i++ {
			if source := chain.Steps[i]; isScan(source) {
				absorbFilters(chain, i, func(has *plans.Step) bool {
					if len(source.Args) > 0 {
						return false
					}
					source.Args = steps.Inspect(has).IDs()
					return len(source.Args) > 0
				})
			}
		}
	})
}

// foldFilters makes the has steps after V(), E(), outE(), inE() or bothE() part
// of that step's query, which the graph may answer from an index.
//
// It must not fire across anything but plain filters, nor on a source with ids.
func foldFilters(plan *plans.Plan, _ *plans.Env) error {
	return eachChain(plan, func(chain *plans.Chain, _ *plans.Step) {
		for i := 0; i < len(chain.Steps); i++ {
			if reader := chain.Steps[i]; isScan(reader) || movesToEdges(reader) {
				absorbFilters(chain, i, func(has *plans.Step) bool {
					if !steps.Inspect(reader).Takes(has) {
						return false
					}
					access := reader.EditAccess()
					access.Filters = append(slices.Clip(access.Filters), &plans.Step{Name: has.Name, Args: has.Args})
					return true
				})
			}
		}
	})
}

// absorbFilters offers the has steps among the filters after the i-th step to
// take, and removes those that it takes. Their labels go to the step before them.
func absorbFilters(chain *plans.Chain, i int, take func(has *plans.Step) bool) {
	for i++; i < len(chain.Steps) && isPlainFilter(chain.Steps[i]); {
		if s := chain.Steps[i]; isHas(s) && take(s) {
			addLabels(chain.Steps[i-1], s.Labels)
			chain.Steps = slices.Delete(chain.Steps, i, i+1)
		} else {
			i++
		}
	}
}

// forbidIndexes is what turning off use-indexes does.
func forbidIndexes(plan *plans.Plan) {
	plan.Root.Any(func(s *plans.Step) bool {
		if isSource(s) || movesToEdges(s) || movesToNeighbours(s) {
			s.EditAccess().NoIndex = true
		}
		return false
	})
}
