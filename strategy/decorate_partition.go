package strategy

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// partition holds PartitionStrategy's settings.
type partition struct {
	key   string
	write any // a string, or nil
	read  []any
	// meta partitions each vertex property too, by a meta-property.
	meta bool
}

// keepToPartitions hides the elements of other partitions, and stamps new ones.
func keepToPartitions(plan *plans.Plan, c config) error {
	p := partition{
		key: c.text("partitionKey", ""), write: c["writePartition"],
		read: listOf(c["readPartitions"]), meta: c["includeMetaProperties"] == true,
	}
	if p.key == "" {
		return fault.New(fault.Argument, "The partitionKey cannot be null or empty")
	}
	err := eachStep(plan, func(s *plans.Step) error {
		if p.meta && isNamed(s, "values", "properties", "valueMap", "propertyMap", "elementMap") && slices.Contains(s.Args, any(p.key)) {
			return fault.New(fault.Verification, "Cannot explicitly request the partitionKey in the traversal")
		}
		return spellOutDirections(s)
	})
	if err != nil {
		return err
	}
	return expand(plan, p.rewrite)
}

func (p partition) readable() *plans.Step {
	return newStep("has", p.key, &traversal.P{Name: "within", Args: p.read})
}

func (p partition) rewrite(s *plans.Step) []*plans.Step {
	switch {
	case isSource(s) || movesToEdges(s) || movesToNeighbours(s) || movesToEnds(s):
		return []*plans.Step{s, p.readable()}
	case s.Name == "addV" && p.meta:
		return p.stampEachProperty(s)
	case isNamed(s, "addV", "addE", "mergeV", "mergeE") || s.Name == "property" && p.meta:
		addProperty(s, p.key, p.write)
	case p.meta:
		return narrowProperties(s, func() []*plans.Step {
			return []*plans.Step{ofVertexProperties(newChain(p.readable())), newStep("not", newChain(newStep("hasKey", p.key)))}
		})
	}
	return []*plans.Step{s}
}

// stampEachProperty gives a meta-property to each property that addV sets.
func (p partition) stampEachProperty(addV *plans.Step) []*plans.Step {
	addProperty(addV, p.key, p.write)
	for _, mod := range addV.ModsNamed("property") {
		if !holds[traversal.T](mod.Args[0]) {
			mod.Args = append(slices.Clip(mod.Args), p.key, p.write)
		}
	}
	return []*plans.Step{addV}
}
