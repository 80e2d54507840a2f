package traversalop

import (
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/traversal"
)

var checker = traversal.Checker(valuebase.Key{})

// Check says what is wrong with a step's name, or with the number or types of
// its arguments. It does not look into child traversals.
func Check(step traversal.Instruction) error { return checker.Check(step.Name, step.Args) }

// CheckSource is Check for a call that configures the traversal source.
func CheckSource(call traversal.Instruction) error { return checker.CheckSource(call.Name, call.Args) }

// Literal returns a value, or any other argument of a step, as the Gremlin
// language writes it, with its type: 1L, 1.5f, 'a', [1, 2], P.gt(1), __.out().
//
// The language cannot write all values. Those get the nearest that it can: an
// element its id, a Date or Timestamp a datetime(), a path or bulk set a list,
// and a Character, Duration or anything else its text.
func Literal(v any) string {
	call := traversal.Instruction{Args: []any{v}}.String()
	return call[1 : len(call)-1] // without its parentheses
}
