package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

func init() {
	for _, token := range []traversal.T{traversal.ID, traversal.Label, traversal.Key, traversal.Value} {
		define(string(token), definition{build: buildToken})
	}
	define("values", definition{build: buildProperties, mods: []string{"with"}})
	define("properties", definition{build: buildProperties, mods: []string{"with"}})
	define("element", definition{build: buildElement})
}

func buildToken(c *compiler, s *plans.Step, next stage) (stage, error) {
	reader := &tokenReader{token: traversal.T(s.Name)}
	return c.mapper(next, func(t *traverser) (any, bool, error) { return produced(reader.of(&t.item)) }), nil
}

// properties is values() or properties().
type properties struct {
	name string
	keys *pgraph.Names
	out  *output
	// bare sends values in place of properties, and sole tries first whether
	// there is just one, which needs no list.
	bare, sole bool
	props      []pgraph.Prop
}

func buildProperties(c *compiler, s *plans.Step, next stage) (stage, error) {
	bare := s.Name == "values"
	return &properties{
		name: s.Name, keys: namesOf(s.Args), out: c.output(next), bare: bare, sole: bare && len(s.Args) == 1,
	}, nil
}

func (s *properties) push(t *traverser) error {
	it := s.out.run.attached(&t.item)
	if ref, ok := it.ref(); ok && s.sole {
		switch v, count := it.graph.Value(ref, s.keys); count {
		case 0:
			return nil
		case 1:
			s.out.from(t)
			return s.out.value(v)
		}
	}
	var ok bool
	if s.props, ok = propsOf(s.props[:0], it, s.keys); !ok {
		return cannotTake(s.name, "an element", it.get())
	}
	s.out.from(t)
	for _, p := range s.props {
		result := p.Value
		if !s.bare {
			result = propertyOf(it, p)
		}
		if err := s.out.value(result); err != nil {
			return err
		}
	}
	return nil
}

func buildElement(c *compiler, s *plans.Step, next stage) (stage, error) {
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		switch p := t.get().(type) {
		case *pgraph.VertexProperty:
			return p.Vertex, true, nil
		case *pgraph.Property:
			return p.Owner, true, nil
		case *value.VertexProperty:
			if p.Vertex != nil {
				return p.Vertex, true, nil
			}
		}
		return nil, false, cannotTake(s.Name, "a property of an element", t.get())
	}), nil
}
