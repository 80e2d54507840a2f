// Package strategy rewrites and checks a plan before it runs.
//
// It is one ordered list of named rules. Decorations change what a traversal
// means, because the user asked for that. Verifications refuse it. Optimizations
// change nothing but its cost, and each can be turned off by its name, through
// withoutStrategies, to show that.
//
// It has no API: a traversal asks for strategies by name.
package strategy

import (
	"github.com/trellis/trellis/internal/plans"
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
	apply func(plan *plans.Plan, env *plans.Env) error
}

// rules run in this order.
var rules = []rule{
	{"check-strategies", verify, checkNamed},
	{"keep-steps-in-their-graph", verify, keepStepsInTheirGraph}, // before decorations add keys that no schema knows

	// Decorations.
	named("ElementIdStrategy", decorate, keepIDsInProperty),
	named("PartitionStrategy", decorate, keepToPartitions),
	named("SubgraphStrategy", decorate, narrowToSubgraph),
	named("ProductiveByStrategy", decorate, makeBysProductive),
	named("SeedStrategy", decorate, seedRandomSteps),
	named("ReferenceElementStrategy", decorate, giveReferences),
	named("HaltedTraverserStrategy", decorate, haltTraversers),

	// Verifications, which see the traversal as the user meant it.
	named("ReadOnlyStrategy", verify, refuseWrites),
	named("LambdaRestrictionStrategy", verify, refuseClosures),
	named("VertexProgramRestrictionStrategy", verify, refuseComputer),
	named("ComputerVerificationStrategy", verify, verifyComputer),
	named("EdgeLabelVerificationStrategy", verify, requireEdgeLabels),
	named("ReservedKeysVerificationStrategy", verify, refuseReservedKeys),
	{"StandardVerificationStrategy", verify, verifyStandard},

	// Last of all that may change an answer.
	{"merge-like-tinkerpop", decorate, mergeLikeTinkerPop},

	// Optimizations.
	{"filter-before-match", optimize, filterBeforeMatch},
	{"inline-filters", optimize, inlineFilters},
	{"find-other-end", optimize, findOtherEnd},
	{"drop-unread-labels", optimize, dropUnreadLabels}, // needs otherV() to have let go of paths
	{"unroll-repeat", optimize, unrollRepeat},
	{"look-up-ids", optimize, lookUpIDs},
	{"fold-filters", optimize, foldFilters},
	{"skip-edges", optimize, skipEdges},
	{"keep-first", optimize, keepFirst},
	{"read-in-order", optimize, readInOrder},
	{"stop-counting", optimize, stopCounting},
	{"count-without-reading", optimize, countWithoutReading},
	{"forget-history", optimize, forgetHistory},
	{"search-together", optimize, searchTogether},
	{"merge-frontiers", optimize, mergeFrontiers},
}

// Apply runs the rules on a plan that is to run in env. A plan that ends in
// explain() becomes one that gives the account of them, and does nothing else.
// It is not API.
func Apply(plan *plans.Plan, env *plans.Env) error {
	if err := checkWithout(plan); err != nil {
		return err
	}
	explaining := takeExplain(plan)
	for _, r := range rules {
		if r.phase == optimize && isOff(plan, r.name) {
			continue
		}
		if err := r.apply(plan, env); err != nil {
			return err
		}
		if explaining {
			record(plan, r.name)
		}
	}
	if isOff(plan, useIndexes) {
		forbidIndexes(plan)
	}
	if explaining {
		plan.Root = &plans.Chain{Steps: []*plans.Step{{Name: "inject", Args: []any{steps.Explain(plan, env.Graph)}}}}
	}
	return nil
}

// takeExplain removes a last explain(), and reports whether there was one.
func takeExplain(plan *plans.Plan) bool {
	last := len(plan.Root.Steps) - 1
	if stepAt(plan.Root, last).Name != plans.ExplainStep {
		return false
	}
	plan.Root.Steps = plan.Root.Steps[:last]
	record(plan, "as written")
	return true
}

// record notes the plan's text, if a rule has changed it.
func record(plan *plans.Plan, rule string) {
	text := plan.Root.String()
	if n := len(plan.Rewrites); n == 0 || plan.Rewrites[n-1].Text != text {
		plan.Rewrites = append(plan.Rewrites, plans.Rewrite{Rule: rule, Text: text})
	}
}
