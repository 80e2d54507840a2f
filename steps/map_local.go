package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

func init() {
	define("unfold", definition{build: buildUnfold})
}

// eachMember visits what is in a collection, or else the value itself. A map's
// members are its entries.
func (r *run) eachMember(v any, visit func(member any, bulk int64) error) error {
	if set, ok := v.(*value.BulkSet); ok {
		for member, bulk := range set.All() {
			if err := r.visitMember(member, bulk, visit); err != nil {
				return err
			}
		}
		return nil
	}
	if m, ok := value.AsMap(v); ok {
		values := m.Values()
		for i, key := range m.Keys() {
			if err := r.visitMember(value.Entry{Key: key, Value: values[i]}, 1, visit); err != nil {
				return err
			}
		}
		return nil
	}
	members, ok := value.Items(v)
	if !ok {
		return visit(v, 1)
	}
	for _, member := range members {
		if err := r.visitMember(member, 1, visit); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) visitMember(member any, bulk int64, visit func(any, int64) error) error {
	if err := r.tick(); err != nil {
		return err
	}
	return visit(member, bulk)
}

// countMembers reports false for what is not a collection.
func countMembers(v any) (int64, bool) {
	if set, ok := v.(*value.BulkSet); ok {
		return set.Size(), true
	}
	if m, ok := value.AsMap(v); ok {
		return int64(m.Len()), true
	}
	members, ok := value.Items(v)
	return int64(len(members)), ok
}

func buildUnfold(c *compiler, _ *plans.Step, next stage) (stage, error) {
	var bulk int64
	out := c.output(next)
	// A sack is split for each traverser, so with one the copies go one by one.
	merges := c.run.plan.Sack == nil && !c.run.plan.NoBulk
	send := func(member any, copies int64) error {
		if merges {
			out.t.bulk, copies = multiplyBulks(bulk, copies), 1
		}
		for range copies {
			if err := out.value(member); err != nil {
				return err
			}
		}
		return nil
	}
	return stageFunc(func(t *traverser) error {
		out.from(t)
		if t.form != holdsValue {
			return out.item(&t.item)
		}
		bulk = t.bulk
		return c.run.eachMember(t.boxed, send)
	}), nil
}

func buildLocalCount(c *compiler, next stage) stage {
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		if n, ok := countMembers(t.get()); ok {
			return n, true, nil
		}
		return int64(1), true, nil
	})
}

func buildLocalDedup(c *compiler, s *plans.Step, next stage) (stage, error) {
	b, err := c.onlyBy(s, "Dedup")
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		var keys value.Set
		distinct := value.NewSet()
		err := c.run.eachMember(t.get(), func(member any, _ int64) error {
			it := itemOf(member)
			key, err := b.ofItem(t, &it)
			if key != nil && (s.Mod("by") == nil || keys.Add(key.get())) {
				distinct.Add(member)
			}
			return err
		})
		return distinct, true, err
	}), err
}

// slicer returns a stage that keeps a stretch of each collection, which bounds
// gives from its size. What is not a collection passes as it is.
func (c *compiler) slicer(next stage, bounds func(size int64) (low, high int64)) stage {
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		v := t.get()
		size, ok := countMembers(v)
		if !ok {
			return v, true, nil
		}
		low, high := bounds(size)
		return sliceOf(v, min(low, size), min(high, size)), true, nil
	})
}

func sliceOf(collection any, low, high int64) any {
	if m, ok := value.AsMap(collection); ok {
		part := valueop.NewMapSized(int(high - low))
		for i := low; i < high; i++ {
			part.Set(m.Keys()[i], m.Values()[i])
		}
		return part
	}
	switch set := collection.(type) {
	case *value.Set:
		return value.NewSet(set.Items()[low:high]...)
	case *value.BulkSet:
		part, seen := value.NewSet(), int64(0)
		for member, bulk := range set.All() {
			after := addBulks(seen, bulk)
			if max(seen, low) < min(after, high) {
				part.Add(member)
			}
			seen = after
		}
		return part
	}
	members, _ := value.Items(collection)
	return members[low:high:high]
}
