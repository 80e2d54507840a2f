package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// by is a compiled by() modulator.
type by struct {
	project    func(t *traverser) (*item, error)
	productive bool
	result     item
	subject    traverser
}

// bys compiles each of a step's by() modulators, or gives one that projects
// nothing if there are none.
func (c *compiler) bys(s *plans.Step) ([]*by, error) {
	mods := s.ModsNamed("by")
	if len(mods) == 0 {
		mods = []*plans.Mod{{Name: "by"}}
	}
	all := make([]*by, len(mods))
	for i, mod := range mods {
		var err error
		if all[i], err = c.by(argOr(mod.Args, 0, nil), mod.Productive); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// onlyBy compiles the by() of a step that takes at most one. Its name is as
// TinkerPop's message has it.
func (c *compiler) onlyBy(s *plans.Step, name string) (*by, error) {
	all, err := c.bys(s)
	if err != nil {
		return nil, err
	}
	if len(all) > 1 {
		return nil, fault.New(fault.Argument, "%s step can only have one by modulator", name)
	}
	return all[0], nil
}

// by compiles a projection: a key, a T, a Column, a child traversal, a closure,
// or nil for the item itself.
func (c *compiler) by(projection any, productive bool) (*by, error) {
	b := &by{productive: productive}
	switch projection := projection.(type) {
	case nil:
		b.project = func(t *traverser) (*item, error) { return &t.item, nil }
	case string:
		keys := pgraph.NewNames(projection)
		b.computed(func(t *traverser) (any, bool, error) { return soleValue(c.run.attached(&t.item), projection, keys) })
	case traversal.T:
		reader := &tokenReader{token: projection}
		b.computed(func(t *traverser) (any, bool, error) { return produced(reader.of(&t.item)) })
	case traversal.Column:
		b.computed(func(t *traverser) (any, bool, error) { return produced(columnOf(t.get(), projection)) })
	case invoke.Closure:
		b.computed(func(t *traverser) (any, bool, error) { return produced(projection.Call(t.get())) })
	case *plans.Chain:
		p, err := c.probe(projection)
		if err != nil {
			return nil, err
		}
		b.project = func(t *traverser) (*item, error) {
			result, err := p.first(t)
			if result == nil {
				return nil, err
			}
			return &result.item, nil
		}
	default:
		return nil, fault.New(fault.Argument,
			"by() here takes a key, a token, a traversal or a closure, not %s", value.String(projection))
	}
	return b, nil
}

func produced(v any, err error) (any, bool, error) { return v, err == nil, err }

func (b *by) computed(f argument) {
	b.project = func(t *traverser) (*item, error) {
		v, ok, err := f(t)
		if !ok {
			return nil, err
		}
		b.result.set(v)
		return &b.result, nil
	}
}

// of projects a traverser. It returns nil when that produces nothing. The item
// is good until the next call, and no longer than t.
func (b *by) of(t *traverser) (*item, error) {
	result, err := b.project(t)
	if result == nil && err == nil && b.productive {
		b.result.set(nil)
		return &b.result, nil
	}
	return result, err
}

// ofItem projects something that t holds or refers to, such as a member of its
// list or an object of its path.
func (b *by) ofItem(t *traverser, it *item) (*item, error) {
	b.subject = *t
	b.subject.item = *it
	return b.of(&b.subject)
}

// soleValue is the value of a key in an element or a map.
func soleValue(it *item, key string, keys *pgraph.Names) (any, bool, error) {
	var v any
	var count int
	if ref, ok := it.ref(); ok {
		v, count = it.graph.Value(ref, keys)
	} else if m, ok := value.AsMap(it.boxed); ok {
		v, _ = m.Get(key)
		return v, true, nil
	} else if props, ok := propsOf(nil, it, keys); !ok {
		return nil, false, fault.New(fault.Evaluation,
			"The by(%q) modulator can only be applied to a traverser that is an Element or a Map - it is being applied to [%.100s] a %s class instead",
			key, value.String(it.get()), valueop.JavaSimpleName(it.get()))
	} else if count = len(props); count > 0 {
		v = props[0].Value
	}
	if count > 1 {
		return nil, false, fault.New(fault.Evaluation,
			"Multiple properties exist for the provided key, use Vertex.properties(%s)", key)
	}
	return v, count == 1, nil
}
