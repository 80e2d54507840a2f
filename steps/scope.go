package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// variable is a name that a step looks up for each traverser. Gremlin's rule is
// to try a key of the traverser's map, then a side effect, then a step label.
type variable struct {
	key   any // name, boxed once
	name  string
	named bool // false for a key that is not a string, which only a map can have
	pop   traversal.Pop

	effect *sideEffect
	// glance promises that what is found is neither kept nor handed on, which
	// saves a growing side effect from being copied.
	glance bool
	result item
}

// variable returns a look-up of the last thing with a name.
func (c *compiler) variable(name string) *variable {
	return &variable{key: name, name: name, named: true, pop: traversal.PopLast, effect: c.run.effect(name)}
}

// find returns nil if nothing has the name. The item is good until the next
// call, and no longer than t.
func (v *variable) find(t *traverser) (*item, error) {
	if t.form == holdsValue {
		if m, ok := value.AsMap(t.boxed); ok {
			if found, ok := m.Get(v.key); ok {
				v.result.set(found)
				return &v.result, nil
			}
		}
	}
	switch {
	case !v.named:
		return nil, nil
	case v.effect != nil && v.effect.exists:
		return v.fromEffect()
	case v.pop == traversal.PopLast:
		return t.labelled(v.name), nil
	}
	return v.fromPath(t), nil
}

// require is find for a step that cannot go on without the name.
func (v *variable) require(t *traverser, step string) (*item, error) {
	found, err := v.find(t)
	if found == nil && err == nil {
		err = fault.New(fault.Evaluation, "Neither the map, sideEffects, nor path has a %s-key: %s()", v.name, step)
	}
	return found, err
}

func (v *variable) fromEffect() (*item, error) {
	found, err := v.effect.peek()
	if err != nil {
		return nil, err
	}
	v.effect.shared = v.effect.shared || !v.glance
	v.result.set(found)
	return &v.result, nil
}

func (v *variable) fromPath(t *traverser) *item {
	var first *item
	var all []any
	for it, labels := range t.places {
		if slices.Contains(labels, v.name) {
			first = it
			if v.pop != traversal.PopFirst {
				all = append(all, it.get())
			}
		}
	}
	if len(all) == 0 || len(all) == 1 && v.pop == traversal.PopMixed {
		return first
	}
	slices.Reverse(all)
	v.result.set(all)
	return &v.result
}

// places yields what has been kept of the path with its labels, last first.
func (t *traverser) places(yield func(it *item, labels []string) bool) {
	if t.form != holdsNothing && !yield(&t.item, t.labels) {
		return
	}
	for node := t.history; node != nil; node = node.before {
		if !yield(&node.item, node.labels) {
			return
		}
	}
}
