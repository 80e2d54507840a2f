package strategy

import (
	"slices"

	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/steps"
	"github.com/trellis/trellis/traversal"
)

// nameCheck refuses a read that names a label or key which exists nowhere. In
// the modes known and strict that can only be a typo.
type nameCheck struct {
	tx schematx.Tx
	// computed are the keys that the plan's algorithms make.
	computed []string
}

// newNameCheck returns nil if the plan is not to be checked.
func newNameCheck(plan *plans.Plan, env *plans.Env) *nameCheck {
	if settings := schemagraph.SettingsOf(env.Tx); settings.Mode == schemagraph.Auto || !settings.CheckNames || plan.Options["checkNames"] == false {
		return nil
	}
	c := &nameCheck{tx: env.Tx}
	declares := plan.Root.Any(func(s *plans.Step) bool {
		if key := steps.Inspect(s).ComputedKey(); key != "" {
			c.computed = append(c.computed, key)
		}
		return destination(s) == inSchema && s.Is(plans.Writes)
	})
	if declares {
		return nil // a name may exist by the time it is read
	}
	return c
}

func (c *nameCheck) check(s *plans.Step, onElements bool) error {
	if c == nil {
		return nil
	}
	labels, keys := namesRead(s, onElements)
	for _, label := range literalNames(labels) {
		// The label of a vertex property is its key.
		if err := c.tx.CheckLabel(label); err != nil && (onElements || !isHas(s) || c.tx.CheckKey(label) != nil) {
			return err
		}
	}
	for _, key := range literalNames(keys) {
		if err := c.tx.CheckKey(key); err != nil && !slices.Contains(c.computed, key) {
			return err
		}
	}
	return nil
}

// namesRead returns the arguments of a step that stand for labels, and for keys.
func namesRead(s *plans.Step, onElements bool) (labels, keys []any) {
	switch {
	case s.Name == "hasLabel" || movesToEdges(s) || movesToNeighbours(s):
		return s.Args, nil
	case s.Name == "has" && len(s.Args) == 3:
		return s.Args[:1], s.Args[1:2]
	case s.Name == "has" && s.Args[0] == traversal.Label:
		return s.Args[1:], nil
	case s.Name == "has":
		return nil, s.Args[:1]
	case isNamed(s, "hasNot", "hasKey", "values", "properties", "valueMap", "elementMap", "propertyMap"):
		return nil, s.Args
	case onElements && keepsInputForChildren(s): // elsewhere by('x') may read a map
		for _, by := range s.ModsNamed("by") {
			keys = append(keys, by.Args...)
		}
	}
	return nil, keys
}

// literalNames returns the strings among arguments, and in the predicates that test for equality.
func literalNames(args []any) (names []string) {
	for _, arg := range args {
		switch arg := arg.(type) {
		case string:
			names = append(names, arg)
		case []any:
			names = append(names, literalNames(arg)...)
		case *traversal.P:
			if slices.Contains([]string{"eq", "neq", "within", "without"}, arg.Name) {
				names = append(names, literalNames(arg.Args)...)
			}
		}
	}
	return names
}

// keepsInputForChildren reports whether a step's children and by() start from what it was pushed.
func keepsInputForChildren(s *plans.Step) bool {
	if len(s.Args) > 0 && s.Args[0] == traversal.Local || s.Name == "dedup" && len(s.Args) > 0 {
		return false
	}
	return isNamed(s, "order", "group", "groupCount", "dedup", "project", "aggregate", "store", "sample",
		"filter", "not", "and", "or", "map", "flatMap", "local", "union", "coalesce", "optional", "sideEffect")
}

func yieldsElements(s *plans.Step, given bool) bool {
	return isSource(s) || movesToEdges(s) || movesToNeighbours(s) || movesToEnds(s) || isNamed(s, "addV", "addE", "mergeV", "mergeE") ||
		given && (s.Is(plans.Filters) || isNamed(s, "order", "barrier", "property", "identity", plans.StartStep))
}
