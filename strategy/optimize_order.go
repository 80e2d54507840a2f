package strategy

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/steps"
	"github.com/trellis/trellis/traversal"
)

// keepFirst tells an order() that is followed by a limit() or range() how many
// results are wanted, so that it need not hold or sort the rest.
//
// It must not fire for a shuffle, or across a step that may drop or add
// traversers, or if order(local) has a label, by which the rest could be read.
func keepFirst(plan *plans.Plan, _ *plans.Env) error {
	return eachChain(plan, func(chain *plans.Chain, _ *plans.Step) {
		for i, s := range chain.Steps {
			if s.Name != "order" || s.Is(plans.Random) {
				continue
			}
			if first := wantedOf(chain, i); first > 0 {
				s.EditAccess().First = first
			}
		}
	})
}

// wantedOf returns how many results of the order at i are wanted, or 0 for all.
func wantedOf(chain *plans.Chain, i int) int64 {
	if order, next := chain.Steps[i], stepAt(chain, i+1); !order.Is(plans.Blocks) {
		if len(order.Labels) > 0 || !isNamed(next, "limit", "range") || next.Args[0] != traversal.Local {
			return 0
		}
		high, _ := value.Int(next.Args[len(next.Args)-1])
		return high
	}
	for i++; mapsOneToOne(stepAt(chain, i)); {
		i++
	}
	if limit, ok := steps.Inspect(stepAt(chain, i)).Limit(); ok {
		return limit
	}
	return 0
}

func mapsOneToOne(s *plans.Step) bool {
	return isNamed(s, "id", "label", "valueMap", "elementMap", "propertyMap", "project", "constant", "identity",
		"inV", "outV", "otherV") && isPure(s)
}

// readInOrder asks the step before order().by(key).limit(n) for only the first n
// elements by that key, which it heeds if an index gives them in order. The order
// stays, since the step may be pushed many traversers.
//
// It must not fire if a filter is left between the two, if there is a second
// by(), or if elements without the key are to be kept.
func readInOrder(plan *plans.Plan, _ *plans.Env) error {
	return eachChain(plan, func(chain *plans.Chain, _ *plans.Step) {
		for i, order := range chain.Steps {
			reader := stepAt(chain, i-1)
			if order.Name != "order" || !order.Is(plans.Blocks) || !isScan(reader) && !movesToEdges(reader) {
				continue
			}
			key, descending, ok := sortKeyOf(order)
			if first := wantedOf(chain, i); ok && first > 0 {
				access := reader.EditAccess()
				access.First, access.OrderBy, access.Descending = first, key, descending
			}
		}
	})
}

func sortKeyOf(order *plans.Step) (key string, descending, ok bool) {
	if len(order.Mods) != 1 || order.Mods[0].Productive || len(order.Mods[0].Args) == 0 {
		return "", false, false
	}
	args := order.Mods[0].Args
	key, _ = args[0].(string)
	descending = len(args) == 2 && args[1] == traversal.Desc
	return key, descending, key != "" && (len(args) == 1 || descending || args[1] == traversal.Asc)
}
