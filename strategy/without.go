package strategy

import (
	"slices"
	"sync"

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

// Optimizations returns the names of those that a plan has not turned off.
// It is not API.
func Optimizations(plan *plans.Plan) []string {
	var names []string
	for _, r := range rules {
		if r.phase == optimize {
			names = append(names, r.name)
		}
	}
	return slices.DeleteFunc(append(names, useIndexes), func(name string) bool { return isOff(plan, name) })
}

func isOff(plan *plans.Plan, optimization string) bool {
	return slices.ContainsFunc(plan.Without, func(name string) bool {
		return name == optimization || slices.Contains(counterparts[name], optimization)
	})
}

// absent lists the strategies of TinkerPop and JanusGraph that withStrategies does
// not take. To do without one asks nothing of Trellis.
var absent = []string{
	"EventStrategy", "GephiTraversalVisualizationStrategy", "HadoopIoStrategy", "Neo4jGraphStepStrategy", "RemoteStrategy",
	"SackStrategy", "SideEffectStrategy", "SparkInterceptorStrategy", "SparkSingleIterationStrategy", "SparqlStrategy",
	"TranslationStrategy",

	"AdjacentVertexFilterOptimizerStrategy", "AdjacentVertexHasIdOptimizerStrategy",
	"AdjacentVertexHasUniquePropertyOptimizerStrategy", "AdjacentVertexIsOptimizerStrategy", "JanusGraphHasStepStrategy",
	"JanusGraphIoRegistrationStrategy", "JanusGraphLocalQueryOptimizerStrategy", "JanusGraphMixedIndexAggStrategy",
	"JanusGraphMixedIndexCountStrategy", "JanusGraphMultiQueryStrategy", "JanusGraphStepStrategy",
	"JanusGraphUnusedMultiQueryRemovalStrategy",
}

// checkWithout refuses a misspelt name, which would leave on what was meant to be off.
func checkWithout(plan *plans.Plan) error {
	for _, name := range plan.Without {
		if known := removable(); !slices.Contains(known, name) {
			return fault.New(fault.Argument, "withoutStrategies() knows no strategy or optimization %q%s", name, fault.Suggest(name, known))
		}
	}
	return nil
}

// removable returns every name that withoutStrategies takes.
var removable = sync.OnceValue(func() []string {
	return slices.Concat(Optimizations(&plans.Plan{}), strategyNames(), absent)
})
