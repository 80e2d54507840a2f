package plans

import (
	"fmt"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/values/valueop"
)

// String returns the chain much as Gremlin writes it. What strategies have
// settled for a step follows it in square brackets.
func (c *Chain) String() string {
	texts := make([]string, len(c.Steps))
	for i, step := range c.Steps {
		texts[i] = step.String()
	}
	if len(texts) == 0 {
		return "identity()"
	}
	return strings.Join(texts, ".")
}

// String returns the step with its modulators and labels.
func (s *Step) String() string {
	var calls []string
	for _, mod := range s.Mods {
		if mod.Before {
			calls = append(calls, callText(mod.Name, mod.Args))
		}
	}
	if s.Name != StartStep || len(s.Labels) == 0 {
		calls = append(calls, s.Head())
	}
	for _, mod := range s.Mods {
		if !mod.Before {
			calls = append(calls, callText(mod.Name, mod.Args))
		}
	}
	if len(s.Labels) > 0 {
		labels := make([]any, len(s.Labels))
		for i, label := range s.Labels {
			labels[i] = label
		}
		calls = append(calls, callText("as", labels))
	}
	return strings.Join(calls, ".")
}

// Head is the step's own call, with its access.
func (s *Step) Head() string {
	access := s.Settled()
	var notes []string
	if len(access.Filters) > 0 {
		notes = append(notes, (&Chain{Steps: access.Filters}).String())
	}
	switch {
	case access.OrderBy != "" && access.Descending:
		notes = append(notes, fmt.Sprintf("highest %d by %s", access.First, traversalop.Literal(access.OrderBy)))
	case access.OrderBy != "":
		notes = append(notes, fmt.Sprintf("lowest %d by %s", access.First, traversalop.Literal(access.OrderBy)))
	case access.First > 0:
		notes = append(notes, fmt.Sprintf("first %d", access.First))
	}
	if access.Counted {
		notes = append(notes, "counted")
	}
	if access.Sided {
		notes = append(notes, "sided")
	}
	if len(notes) == 0 {
		return callText(s.Name, s.Args)
	}
	return callText(s.Name, s.Args) + "[" + strings.Join(notes, ", ") + "]"
}

func callText(name string, args []any) string {
	texts := make([]string, len(args))
	for i, arg := range args {
		if child, ok := arg.(*Chain); ok {
			texts[i] = child.String()
		} else if valueop.StructureOf(arg) != 0 {
			texts[i] = value.String(arg)
		} else {
			texts[i] = traversalop.Literal(arg)
		}
	}
	return name + "(" + strings.Join(texts, ", ") + ")"
}
