package steps

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("select", definition{build: buildSelect, mods: []string{"by"}, traitsOf: func(s *plans.Step) plans.Trait {
		if _, ok := argOr(s.Args, 0, nil).(traversal.Column); ok {
			return 0
		}
		return plans.ReadsLabels
	}})
}

func buildSelect(c *compiler, s *plans.Step, next stage) (stage, error) {
	ring, err := c.byRing(s)
	if err != nil {
		return nil, err
	}
	keys := s.Args
	pop, popped := keys[0].(traversal.Pop)
	if popped {
		keys = keys[1:]
	} else {
		pop = traversal.PopLast
	}
	switch key := keys[0].(type) {
	case traversal.Column:
		if !ring.plain {
			return nil, fault.New(fault.Argument, "by() cannot follow select(%s); unfold() its result and map that", key)
		}
		return c.mapper(next, func(t *traverser) (any, bool, error) { return produced(columnOf(t.get(), key)) }), nil
	case *plans.Chain:
		if !popped {
			pop = traversal.PopMixed
		}
		find, err := c.computedVariable(key, pop)
		return c.selectOne(next, find, ring), err
	}
	names := make([]*variable, len(keys))
	for i, key := range keys {
		name, named := key.(string)
		names[i] = c.variable(name)
		names[i].key, names[i].named, names[i].pop = key, named, pop
	}
	if len(names) == 1 {
		return c.selectOne(next, names[0].find, ring), nil
	}
	return c.selectMany(next, names, ring), nil
}

// computedVariable looks up whatever a child traversal gives as the name.
func (c *compiler) computedVariable(chain *plans.Chain, pop traversal.Pop) (func(*traverser) (*item, error), error) {
	key, err := c.argument(chain)
	v := &variable{pop: pop}
	return func(t *traverser) (*item, error) {
		computed, ok, err := key(t)
		if !ok {
			return nil, err
		}
		v.key = computed
		v.name, v.named = computed.(string)
		v.effect = c.run.effects[v.name]
		return v.find(t)
	}, err
}

func (c *compiler) selectOne(next stage, find func(*traverser) (*item, error), ring *byRing) stage {
	out := c.output(next)
	return stageFunc(func(t *traverser) error {
		found, err := find(t)
		// Of several modulators the last counts, and a null meets none.
		if found != nil && (found.form != holdsValue || found.boxed != nil) {
			found, err = ring.ofObject(len(ring.bys)-1, found)
		}
		if found == nil {
			return err
		}
		out.from(t)
		return out.item(found)
	})
}

func (c *compiler) selectMany(next stage, names []*variable, ring *byRing) stage {
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		selected := valueop.NewMapSized(len(names))
		for i, name := range names {
			found, err := name.find(t)
			if found != nil {
				found, err = ring.ofObject(i, found)
			}
			if found == nil {
				return nil, false, err
			}
			selected.Set(name.key, found.get())
		}
		return selected, true, nil
	})
}
