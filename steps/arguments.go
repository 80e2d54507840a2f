package steps

import (
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// argOr returns the i-th argument, or fallback if there are fewer.
func argOr(args []any, i int, fallback any) any {
	if i < len(args) {
		return args[i]
	}
	return fallback
}

// scoped takes a leading Scope off the arguments.
func scoped(args []any) (local bool, rest []any) {
	if scope, ok := argOr(args, 0, nil).(traversal.Scope); ok {
		return scope == traversal.Local, args[1:]
	}
	return false, args
}

// unlessLocal gives traits to a step only when it works across traversers.
func unlessLocal(traits plans.Trait) func(*plans.Step) plans.Trait {
	return func(s *plans.Step) plans.Trait {
		if local, _ := scoped(s.Args); local {
			return 0
		}
		return traits
	}
}

// stringsOf returns the arguments that are strings.
func stringsOf(args []any) []string {
	var all []string
	for _, arg := range args {
		if s, ok := arg.(string); ok {
			all = append(all, s)
		}
	}
	return all
}

// namesOf returns the labels or keys that the arguments name. No arguments
// stand for all, while a null names nothing.
func namesOf(args []any) *pgraph.Names {
	names := stringsOf(args)
	if len(names) == 0 && len(args) > 0 {
		return pgraph.NoNames()
	}
	return pgraph.NewNames(names...)
}
