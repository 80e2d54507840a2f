package strategy

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

func isLabelled(s *plans.Step) bool { return len(s.Labels) > 0 }

// labelsAreHidden reports whether the plan has labels, and only the steps that
// name one can see it.
func labelsAreHidden(plan *plans.Plan) bool {
	return plan.Root.Any(isLabelled) && !keepsPaths(plan) && !mergingShows(plan) && !plan.Root.Any(readsAnyLabel)
}

// readsAnyLabel reports whether a step may read labels that it does not name.
func readsAnyLabel(s *plans.Step) bool {
	if s.Name == "select" && len(s.Args) > 0 {
		_, computed := s.Args[len(s.Args)-1].(*plans.Chain)
		return computed
	}
	return isMatch(s) || callsClosure(s)
}

// dropUnreadLabels removes the labels that no step names, since each costs a
// place in every traverser's history.
//
// It must not fire if paths are kept, if merging shows, or if a step may read any
// label.
func dropUnreadLabels(plan *plans.Plan, _ *plans.Env) error {
	if !labelsAreHidden(plan) {
		return nil
	}
	plan.Root.Any(func(s *plans.Step) bool {
		s.Labels = slices.DeleteFunc(slices.Clone(s.Labels), func(label string) bool {
			return !plan.Root.Any(func(reader *plans.Step) bool { return mayRead(reader, label) })
		})
		return false
	})
	return nil
}

// mayRead errs towards yes. It looks at the step itself, not at its children's steps.
func mayRead(s *plans.Step, label string) bool {
	if isHas(s) || isSource(s) || movesToEdges(s) || movesToNeighbours(s) || isNamed(s, "values", "project") {
		return false
	}
	// These two take text in which labels stand among other things.
	inText := isNamed(s, "math", "format")
	return mentions(s.Args, label, inText) ||
		slices.ContainsFunc(s.Mods, func(mod *plans.Mod) bool { return mod.Name != "by" && mentions(mod.Args, label, false) })
}

func mentions(args []any, label string, inText bool) bool {
	return slices.ContainsFunc(args, func(arg any) bool {
		switch arg := arg.(type) {
		case string:
			return arg == label || inText && strings.Contains(arg, label)
		case *traversal.P:
			return mentions(arg.Args, label, false)
		case []any:
			return mentions(arg, label, false)
		}
		return false
	})
}

// forgetHistory drops the labelled history of traversers after the last step that
// reads it, so that the moves which follow can merge them again.
//
// It must not fire where dropUnreadLabels must not, and it works only in the root
// traversal: what follows a child is not known here.
func forgetHistory(plan *plans.Plan, _ *plans.Env) error {
	if !labelsAreHidden(plan) {
		return nil
	}
	root := plan.Root
	var labels []string
	root.Any(func(s *plans.Step) bool {
		labels = append(labels, s.Labels...)
		return false
	})
	reads := func(s *plans.Step) bool {
		return slices.ContainsFunc(labels, func(label string) bool { return mayRead(s, label) })
	}
	last := len(root.Steps) - 1
	for last >= 0 && !(&plans.Chain{Steps: root.Steps[last : last+1]}).Any(reads) {
		last--
	}
	if rest := (&plans.Chain{Steps: root.Steps[last+1:]}); last >= 0 && rest.Any(movesToNeighbours) {
		root.Steps = slices.Insert(root.Steps, last+1, &plans.Step{Name: plans.ForgetStep})
	}
	return nil
}
