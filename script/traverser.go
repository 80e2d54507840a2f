package script

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/traversal"
)

// traverser is what the closures of map, filter and their kin are given.
type traverser struct {
	object any
	live   traversal.Traverser // nil once the closure has returned
	// loans are the script's copies of the sack and of side effects.
	loans []loan
}

// changeable is the engine's traverser.
type changeable interface {
	traversal.Traverser
	SetObject(object any)
	SetSack(sack any) error
	SetSideEffect(key string, to any) error
	AddSideEffect(key string, operand any) error
}

// loan is a copy that a closure may change in place, as it would the original in
// Java. It is written back when the closure returns.
type loan struct {
	of             slot
	original, copy any
}

// slot is the sack, or else the side effect of a key.
type slot struct {
	sack bool
	key  string
}

var traverserMethods = table{}

func (*traverser) TypeName() string              { return "Traverser" }
func (t *traverser) String() string              { return shortText(t.object) }
func (*traverser) methods() []table              { return []table{traverserMethods} }
func (t *traverser) standsFor(*run) (any, error) { return t.object, nil }

func (t *traverser) count(c *census) {
	c.add(t.object)
	for _, l := range t.loans {
		c.add(l.copy)
	}
}

func init() {
	field(traverserMethods, "get", func(t *traverser) any { return t.object })
	define := func(name, takes string, do func(c call, t *traverser, live changeable) (any, error)) {
		on(traverserMethods, name, takes, func(c call, t *traverser) (any, error) {
			live, ok := t.live.(changeable)
			if !ok {
				return nil, errEvaluation("a traverser has its %s() only inside the closure that it was given to", c.name)
			}
			return do(c, t, live)
		})
	}
	define("path", "s?", func(c call, _ *traverser, live changeable) (any, error) {
		path, err := live.Path(c.strings(0)...)
		if err != nil {
			return nil, err
		}
		return c.take(path)
	})
	define("loops", "", func(_ call, _ *traverser, live changeable) (any, error) { return whole(live.Loops()), nil })
	define("bulk", "", func(_ call, _ *traverser, live changeable) (any, error) { return live.Bulk(), nil })
	define("sack", "", func(c call, t *traverser, live changeable) (any, error) {
		return c.lend(t, slot{sack: true}, live.Sack())
	})
	define("sideEffects", "s", func(c call, t *traverser, live changeable) (any, error) {
		v, err := live.SideEffect(c.str(0))
		if err != nil {
			return nil, err
		}
		return c.lend(t, slot{key: c.str(0)}, v)
	})
	define("sack", "a", func(c call, t *traverser, live changeable) (any, error) {
		return nil, c.overwrite(t, slot{sack: true}, c.arg(0), live.SetSack)
	})
	define("sideEffects", "sa", func(c call, t *traverser, live changeable) (any, error) {
		return nil, c.overwrite(t, slot{key: c.str(0)}, c.arg(1), func(v any) error { return live.AddSideEffect(c.str(0), v) })
	})
}

// isChangeable reports whether a script can change v, or something in it.
func isChangeable(v any) bool {
	switch v.(type) {
	case *list, *set, *dict, *entry:
		return true
	}
	return false
}

func (r *run) lend(t *traverser, of slot, original any) (any, error) {
	for _, l := range t.loans {
		if l.of == of {
			return l.copy, nil
		}
	}
	v, err := r.take(original)
	if isChangeable(v) {
		t.loans = append(t.loans, loan{of, original, v})
	}
	return v, err
}

// overwrite stores a value in a slot, which ends its loan.
func (r *run) overwrite(t *traverser, of slot, v any, store func(any) error) error {
	frozen, _, err := r.freezeAs(result, v)
	if err != nil {
		return err
	}
	t.loans = slices.DeleteFunc(t.loans, func(l loan) bool { return l.of == of })
	return store(frozen)
}

// writeBack hands the engine what a closure has changed in place.
func (r *run) writeBack(t *traverser) error {
	live, ok := t.live.(changeable)
	if !ok {
		return nil
	}
	ifChanged := func(original, v any, store func(any) error) error {
		frozen, _, err := r.freezeAs(result, v)
		if err != nil || value.Same(frozen, original) {
			return err
		}
		return store(frozen)
	}
	for _, l := range t.loans {
		store := live.SetSack
		if !l.of.sack {
			store = func(v any) error { return live.SetSideEffect(l.of.key, v) }
		}
		if err := ifChanged(l.original, l.copy, store); err != nil {
			return err
		}
	}
	if !isChangeable(t.object) {
		return nil
	}
	return ifChanged(live.Get(), t.object, func(v any) error { live.SetObject(v); return nil })
}
