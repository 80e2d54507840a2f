package strategy

import (
	"log/slog"
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/steps"
)

// refuseSteps refuses the plan's first step that passes a test.
func refuseSteps(plan *plans.Plan, test func(s *plans.Step) bool, reason string) error {
	return eachStep(plan, func(s *plans.Step) error {
		if test(s) {
			return fault.New(fault.Verification, "%s: %.200s", reason, s)
		}
		return nil
	})
}

func writes(s *plans.Step) bool { return s.Is(plans.Writes) }

func refuseWrites(plan *plans.Plan, _ config) error {
	return refuseSteps(plan, writes, "The provided traversal has a mutating step and thus is not read only")
}

func refuseClosures(plan *plans.Plan, _ config) error {
	for _, args := range append(slices.Clone(plan.SideEffects), plan.Sack) {
		if callsClosure(&plans.Step{Args: args}) {
			return fault.New(fault.Verification, "The provided traversal contains a lambda, in withSack() or withSideEffect()")
		}
	}
	return refuseSteps(plan, callsClosure, "The provided traversal contains a lambda step")
}

// refuseComputer also covers the algorithms, which need no withComputer() here.
func refuseComputer(plan *plans.Plan, _ config) error {
	const reason = "The TraversalSource does not allow the use of a GraphComputer"
	if plan.WithComputer {
		return fault.New(fault.Verification, reason)
	}
	return refuseSteps(plan, isAlgorithm, reason)
}

// verifyComputer keeps only the limit that does not come of spreading a graph
// over machines: an analysis does not write.
func verifyComputer(plan *plans.Plan, _ config) error {
	if !plan.WithComputer {
		return nil
	}
	return refuseSteps(plan, writes, "The following step is currently not supported on GraphComputer")
}

// complain logs or returns a verification's finding, as its settings say.
func (c config) complain(finding error) error {
	if finding != nil && c["logWarning"] == true {
		slog.Warn(finding.Error())
	}
	if c["throwException"] == true {
		return finding
	}
	return nil
}

func requireEdgeLabels(plan *plans.Plan, c config) error {
	return c.complain(refuseSteps(plan,
		func(s *plans.Step) bool { return (movesToEdges(s) || movesToNeighbours(s)) && len(s.Args) == 0 },
		"The provided traversal contains a vertex step without any specified edge label"))
}

func refuseReservedKeys(plan *plans.Plan, c config) error {
	reserved := []any{"id", "label"}
	if c["keys"] != nil {
		reserved = listOf(c["keys"])
	}
	return c.complain(eachStep(plan, func(s *plans.Step) error {
		for _, key := range steps.Inspect(s).WrittenKeys() {
			if slices.Contains(reserved, any(key)) {
				return fault.New(fault.Verification,
					"The provided traversal contains a %s() that is setting a property key to a reserved word: %s", s.Name, key)
			}
		}
		return nil
	}))
}

// verifyStandard refuses steps where they cannot have a meaning.
func verifyStandard(plan *plans.Plan, _ *plans.Env) error {
	if slices.Contains(plan.Without, "StandardVerificationStrategy") {
		return nil
	}
	return eachStep(plan, func(s *plans.Step) error {
		for child := range s.Children() {
			if err := verifyChild(child, s); err != nil {
				return err
			}
		}
		return nil
	})
}

func verifyChild(child *plans.Chain, parent *plans.Step) error {
	inRepeat := parent.Name == "repeat"
	if inRepeat && child.Any(func(s *plans.Step) bool { return s.Name == "inject" }) {
		return fault.New(fault.Verification, "The parent of inject()-step can not be repeat()-step: %.200s", parent)
	}
	for _, s := range child.Steps {
		switch {
		case inRepeat && slices.Contains(parent.Args, any(child)) && (s.Is(plans.Reduces) || s.Name == "cap"):
			return fault.New(fault.Verification, "The parent of a reducing/supplying barrier can not be repeat()-step: %.200s", s)
		case steps.Inspect(s).ComputedKey() != "":
			return fault.New(fault.Verification, "%s() works on the whole graph, so it cannot be inside %s()", s.Name, parent.Name)
		}
	}
	return nil
}
