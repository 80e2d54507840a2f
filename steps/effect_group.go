package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

// groupEffect is group(key) or groupCount(key): a barrier that fills a side
// effect. It keeps its reducer, and writes the map only when that is read.
type groupEffect struct {
	*barrier
	name    string
	effect  *sideEffect
	reducer reducer
	stale   bool
	// others holds what the side effect had under each key before this step
	// first wrote there.
	others value.Map
}

func buildGroupEffect(c *compiler, s *plans.Step, next stage) (stage, error) {
	key, _ := s.Args[0].(string)
	g := &groupEffect{barrier: c.barrier(next, 0), name: s.Name, effect: c.declareEffect(key, value.NewMap())}
	newReducer, err := reducerMakers[s.Name](c, s, &g.effect.account)
	if err != nil {
		return nil, err
	}
	g.reducer = newReducer()
	g.effect.settlers = append(g.effect.settlers, g.settle)
	return g, nil
}

func (g *groupEffect) push(t *traverser) error {
	if err := g.reducer.push(t); err != nil {
		return err
	}
	g.stale = true
	return g.barrier.push(t)
}

func (g *groupEffect) settle() error {
	if !g.stale {
		return nil
	}
	g.stale = false
	reduced, _, err := g.reducer.result()
	if err != nil {
		return err
	}
	all, ok := g.effect.own().(*value.Map)
	if !ok {
		return g.effect.refuse(g.name, "a Map")
	}
	own, _ := reduced.(*value.Map)
	for key, v := range own.All() {
		slot := valueop.Slot(all, key)
		if *slot, err = g.combine(key, *slot, v); err != nil {
			return err
		}
	}
	if g.name == "groupCount" {
		g.reducer.clear()
	}
	return nil
}

// combine joins this step's value for a key with what the side effect has, from
// withSideEffect or another step: lists are joined and numbers added.
func (g *groupEffect) combine(key, present, own any) (any, error) {
	if g.name == "group" {
		if !g.others.Has(key) {
			g.others.Set(key, present)
		}
		present, _ = g.others.Get(key)
	}
	if valueop.IsNumber(present) && valueop.IsNumber(own) {
		return valueop.Add(present, own)
	}
	before, wasList := present.([]any)
	if after, isList := own.([]any); wasList && isList {
		return append(before[:len(before):len(before)], after...), nil
	}
	return own, nil
}
