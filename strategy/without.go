package strategy

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
)

// useIndexes is turned off like a rule, but is the graph's doing.
const useIndexes = "use-indexes"

// counterparts gives the optimizations that each of TinkerPop's names turns off.
var counterparts = map[string][]string{
	"AdjacentToIncidentStrategy": {"count-without-reading"},
	"CountStrategy":              {"stop-counting"},
	"EarlyLimitStrategy":         {"read-in-order"},
	"IncidentToAdjacentStrategy": {"skip-edges", "find-other-end"},
	"InlineFilterStrategy":       {"inline-filters"},
	"LazyBarrierStrategy":        {"merge-frontiers"},
	"OrderLimitStrategy":         {"keep-first", "read-in-order"},
	"PathRetractionStrategy":     {"drop-unread-labels", "forget-history"},
	"RepeatUnrollStrategy":       {"unroll-repeat"},
	"TinkerGraphCountStrategy":   {"count-without-reading"},
	"TinkerGraphStepStrategy":    {"look-up-ids", "fold-filters"},
}

// Optimizations returns the names that withoutStrategies takes to turn one off.
func Optimizations() []string {
	var names []string
	for _, r := range rules {
		if r.phase == optimize {
			names = append(names, r.name)
		}
	}
	return append(names, useIndexes)
}

func isOff(plan *plans.Plan, optimization string) bool {
	return slices.ContainsFunc(plan.Without, func(name string) bool {
		return name == optimization || slices.Contains(counterparts[name], optimization)
	})
}

// checkWithout refuses a misspelt optimization. It accepts every name that ends
// as TinkerPop's and other providers' do: to do without one that Trellis does not
// have asks nothing of it.
func checkWithout(plan *plans.Plan) error {
	for _, name := range plan.Without {
		if !strings.HasSuffix(name, "Strategy") && !slices.Contains(Optimizations(), name) {
			return fault.New(fault.Argument, "withoutStrategies() knows no strategy or optimization %q%s",
				name, fault.Suggest(name, Optimizations()))
		}
	}
	return nil
}
