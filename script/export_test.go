package script

import (
	"maps"
	"slices"

	"github.com/trellis/trellis/traversal"
)

// The function signatures(x) lets tests ask which calls x answers to: a list of
// [name, parameters], where parameters are a method's takes.
func init() {
	functions.static("signatures", "a", func(c call) (any, error) {
		all := c.newList()
		for _, t := range append(tablesOf(c.arg(0)), objectMethods) {
			for _, name := range slices.Sorted(maps.Keys(t)) {
				for _, m := range t[name] {
					all.items = append(all.items, c.listOf(name, m.takes))
				}
			}
		}
		return all, nil
	})
}

// ClassNames returns every class that a script can name.
func ClassNames() []string { return slices.Sorted(maps.Keys(classes)) }

// Boxed is what the function bytecodeOf(t) returns.
type Boxed struct{ Bytecode *traversal.Bytecode }

func init() {
	functions.static("bytecodeOf", "a", func(c call) (any, error) { return Boxed{c.arg(0).(*walk).bytecode()}, nil })
}
