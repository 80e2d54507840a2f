package script

import "github.com/trellis/trellis/datagraph/value"

// sideEffects is what a traversal has left under each of its keys.
type sideEffects struct{ values *dict }

var sideEffectsMethods = table{}

func (sideEffects) TypeName() string  { return "TraversalSideEffects" }
func (s sideEffects) String() string  { return "sideEffects" + value.String(s.values.pairs.Keys()) }
func (sideEffects) methods() []table  { return []table{sideEffectsMethods} }
func (s sideEffects) count(c *census) { c.add(s.values) }

func init() {
	t := sideEffectsMethods
	on(t, "keys", "", func(c call, s sideEffects) (any, error) { return c.toSet(c.thaw(s.values.pairs.Keys())) })
	on(t, "exists", "s", func(c call, s sideEffects) (any, error) { return s.values.pairs.Has(c.str(0)), nil })
	on(t, "get", "s", func(c call, s sideEffects) (any, error) {
		if v, found := s.values.pairs.Get(c.str(0)); found {
			return v, nil
		}
		return nil, errAs("IllegalArgumentException", "The side-effect key does not exist in the side-effects: %s", c.str(0))
	})
}

// exhaust runs a traversal that has not run for its effects alone.
func (r *run) exhaust(w *walk) error {
	s, err := r.start(w)
	if err != nil {
		return err
	}
	ignore := func(any, int64) error { return nil }
	if w.lastUse {
		return r.execute(s, w.bytecode(), ignore)
	}
	w.effects = r.newDict()
	return r.executeKeeping(s, w.bytecode(), ignore, func(key string, v any) error {
		taken, err := r.take(v)
		if err != nil {
			return err
		}
		return r.put(w.effects, key, taken)
	})
}
