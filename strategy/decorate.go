package strategy

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

func newStep(name string, args ...any) *plans.Step { return &plans.Step{Name: name, Args: args} }

func newChain(all ...*plans.Step) *plans.Chain { return &plans.Chain{Steps: all} }

// expand replaces each step of the plan with the steps that rewrite gives for
// it, of which the last takes over its labels. Those are not rewritten in turn.
func expand(plan *plans.Plan, rewrite func(s *plans.Step) []*plans.Step) error {
	return eachChain(plan, func(chain *plans.Chain, _ *plans.Step) {
		var expanded []*plans.Step
		for _, s := range chain.Steps {
			labels := s.Labels
			s.Labels = nil
			expanded = append(expanded, rewrite(s)...)
			expanded[len(expanded)-1].Labels = labels
		}
		chain.Steps = expanded
	})
}

// eachStep visits every step of the plan, until a visit fails.
func eachStep(plan *plans.Plan, visit func(s *plans.Step) error) (err error) {
	plan.Root.Any(func(s *plans.Step) bool {
		err = visit(s)
		return err != nil
	})
	return err
}

func seedRandomSteps(plan *plans.Plan, c config) error {
	seed, ok := value.Int(c["seed"])
	if !ok {
		return fault.New(fault.Argument, "SeedStrategy configuration requires a 'seed' value")
	}
	plan.Seed = &seed
	return nil
}

// makeBysProductive has each by() give null where it finds nothing.
func makeBysProductive(plan *plans.Plan, c config) error {
	alwaysThere := listOf(c["productiveKeys"])
	return eachStep(plan, func(s *plans.Step) error {
		for _, mod := range s.ModsNamed("by") {
			mod.Productive = len(mod.Args) == 0 || !holds[string](mod.Args[0]) || !slices.Contains(alwaysThere, mod.Args[0])
		}
		return nil
	})
}

// giveReferences strips the properties from the elements among the results.
func giveReferences(plan *plans.Plan, _ config) error {
	last := stepAt(plan.Root, len(plan.Root.Steps)-1)
	if last != noStep && !plan.Root.Any(func(s *plans.Step) bool { return s.Name == "profile" }) {
		plan.Root.Steps = append(plan.Root.Steps, newStep(plans.ReferenceStep))
	}
	return nil
}

func haltTraversers(plan *plans.Plan, c config) error {
	if strings.HasSuffix(value.String(c["haltedTraverserFactory"]), "ReferenceFactory") {
		return giveReferences(plan, c)
	}
	return nil
}

// keepIDsInProperty has a property stand in for the ids of elements.
func keepIDsInProperty(plan *plans.Plan, c config) error {
	key := c.text("idPropertyKey", "__id")
	return expand(plan, func(s *plans.Step) []*plans.Step {
		switch {
		case isSource(s) && len(s.Args) > 0 && valueop.StructureOf(s.Args[0]) == 0:
			return []*plans.Step{newStep(s.Name), newStep("has", key, idPredicate(s.Args))}
		case s.Name == "hasId":
			s.Name, s.Args = "has", []any{key, idPredicate(s.Args)}
		case s.Name == "has" && len(s.Args) == 2 && s.Args[0] == traversal.ID:
			s.Args[0] = key
		case s.Name == "id":
			s.Name, s.Args = "values", []any{key}
		case isNamed(s, "addV", "addE"):
			supplyID(s, key)
		}
		return []*plans.Step{s}
	})
}

func idPredicate(args []any) *traversal.P {
	if p, ok := args[0].(*traversal.P); ok {
		return p
	}
	var ids []any
	for _, arg := range args {
		ids = append(ids, listOf(arg)...)
	}
	return &traversal.P{Name: "within", Args: ids}
}

func supplyID(adder *plans.Step, key string) {
	supplied := false
	for _, mod := range adder.ModsNamed("property") {
		if mod.Args[0] == traversal.ID || mod.Args[0] == key {
			mod.Args[0], supplied = key, true
		}
	}
	if !supplied {
		addProperty(adder, key, newChain(newStep(plans.NewIDStep)))
	}
}

// addProperty gives a step that writes one more key and value.
func addProperty(s *plans.Step, key string, v any) {
	s.Mods = append(s.Mods, &plans.Mod{Name: "property", Args: []any{key, v}})
}
