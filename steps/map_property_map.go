package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("valueMap", definition{build: buildPropertyMap, mods: []string{"by", "with"}})
	define("propertyMap", definition{build: buildPropertyMap, mods: []string{"by", "with"}})
	define("elementMap", definition{build: buildPropertyMap})
	define("project", definition{build: buildProject, mods: []string{"by"}})
}

// propertyMap is valueMap(), propertyMap() or elementMap().
type propertyMap struct {
	run    *run
	name   string
	keys   *pgraph.Names
	tokens int32
	by     *by         // nil without one
	source *localChild // nil unless a strategy picks the properties

	labels tokenReader
	props  []pgraph.Prop
	result mapBuilder
}

func buildPropertyMap(c *compiler, s *plans.Step, next stage) (stage, error) {
	m := &propertyMap{run: c.run, name: s.Name, labels: tokenReader{token: traversal.Label}}
	args := s.Args
	if tokens, ok := argOr(args, 0, nil).(bool); ok {
		args = args[1:]
		if tokens {
			m.tokens = traversal.WithAll
		}
	}
	m.keys = namesOf(args)
	err := m.configure(s)
	if err == nil && s.Mod("by") != nil {
		m.by, err = c.onlyBy(s, "valueMap()/propertyMap()")
	}
	if mod := s.Mod(plans.PropertiesMod); err == nil && mod != nil {
		child, _ := mod.Args[0].(*plans.Chain)
		m.source, err = c.localChild(child, stageFunc(m.take))
	}
	return c.mapper(next, m.of), err
}

func (m *propertyMap) configure(s *plans.Step) error {
	for _, mod := range s.ModsNamed("with") {
		if argOr(mod.Args, 0, nil) != traversal.WithTokens {
			continue
		}
		switch option := argOr(mod.Args, 1, true); option {
		case true:
			m.tokens = traversal.WithAll
		case false:
			m.tokens = 0
		default:
			flags, ok := value.Int(option)
			if !ok {
				return fault.New(fault.Argument,
					"WithOptions.tokens requires Integer arguments (possible values are: WithOptions.[none|ids|labels|keys|values|all])")
			}
			m.tokens |= int32(flags)
		}
	}
	switch m.name {
	case "elementMap":
		m.tokens = traversal.WithAll
	case "propertyMap":
		m.tokens = 0
	}
	return nil
}

func (m *propertyMap) take(t *traverser) error {
	switch p := t.get().(type) {
	case *pgraph.VertexProperty:
		if m.keys.Has(p.Prop.Name) {
			m.props = append(m.props, p.Prop)
		}
	case *pgraph.Property:
		if m.keys.Has(p.Prop.Name) {
			m.props = append(m.props, p.Prop)
		}
	}
	return nil
}

func (m *propertyMap) of(t *traverser) (any, bool, error) {
	it := m.run.attached(&t.item)
	var ok bool
	if m.props, ok = propsOf(m.props[:0], it, m.keys); !ok {
		return nil, false, cannotTake(m.name, "an element", it.get())
	}
	if m.source != nil {
		m.props = m.props[:0]
		if err := m.source.run(t); err != nil {
			return nil, false, err
		}
	}
	result := m.build(it)
	if m.by == nil {
		return result, true, nil
	}
	return produced(m.project(t, result))
}

func (it *item) structure() valuebase.Structure {
	switch it.form {
	case holdsVertex:
		return valuebase.IsVertex
	case holdsEdge:
		return valuebase.IsEdge
	}
	return valueop.StructureOf(it.boxed)
}

func (m *propertyMap) build(it *item) *value.Map {
	structure := it.structure()
	m.addTokens(it, structure)
	if structure != valuebase.IsVertex || m.name == "elementMap" {
		for _, p := range m.props {
			m.result.addNamed(p.Name, m.member(it, p))
		}
		return m.result.finish(keepLater)
	}
	// The lists of one value, which are nearly all, share an array.
	members := make([]any, len(m.props))
	for i, p := range m.props {
		members[i] = m.member(it, p)
		m.result.addNamed(p.Name, members[i:i+1:i+1])
	}
	return m.result.finish(joinLists)
}

// addTokens begins the map with all that is not a property.
func (m *propertyMap) addTokens(it *item, structure valuebase.Structure) {
	const mostTokens = 4
	result := &m.result
	if m.tokens == 0 {
		result.begin(len(m.props))
		return
	}
	result.begin(len(m.props) + mostTokens)
	if m.tokens&traversal.WithIDs != 0 {
		id, _ := findToken(it, traversal.ID)
		result.add(traversal.ID, id)
	}
	if structure == valuebase.IsVertexProperty {
		if key, _ := findToken(it, traversal.Key); m.tokens&traversal.WithKeys != 0 {
			result.add(traversal.Key, key)
		}
		if v, _ := findToken(it, traversal.Value); m.tokens&traversal.WithValues != 0 {
			result.add(traversal.Value, v)
		}
	} else if m.tokens&traversal.WithLabels != 0 {
		label, _ := m.labels.of(it) // a vertex or an edge has one
		result.add(traversal.Label, label)
	}
	if structure == valuebase.IsEdge && m.name == "elementMap" {
		out, in := endsOf(it)
		result.add(traversal.In, m.reference(&in))
		result.add(traversal.Out, m.reference(&out))
	}
}

func endsOf(edge *item) (out, in item) {
	if copied, ok := edge.boxed.(*value.Edge); ok && edge.form == holdsValue {
		return itemOf(copied.Out), itemOf(copied.In)
	}
	out.setVertex(edge.graph, edge.out)
	in.setVertex(edge.graph, edge.in)
	return out, in
}

func (m *propertyMap) reference(vertex *item) *value.Map {
	id, _ := findToken(vertex, traversal.ID)
	label, _ := m.labels.of(vertex)
	return value.MapOf(traversal.ID, id, traversal.Label, label)
}

func (m *propertyMap) member(it *item, p pgraph.Prop) any {
	if m.name == "propertyMap" {
		return propertyOf(it, p)
	}
	return p.Value
}

// project applies by() to each value, and drops the keys that are left with none.
func (m *propertyMap) project(t *traverser, plain *value.Map) (any, error) {
	result := valueop.NewMapSized(plain.Len())
	for key, v := range plain.All() {
		it := itemOf(v)
		projected, err := m.by.ofItem(t, &it)
		if err != nil {
			return nil, err
		}
		if projected != nil && projected.get() != nil {
			result.Set(key, projected.get())
		}
	}
	return result, nil
}

func buildProject(c *compiler, s *plans.Step, next stage) (stage, error) {
	if value.NewSet(s.Args...).Len() != len(s.Args) {
		return nil, fault.New(fault.Argument, "keys must be unique in ProjectStep")
	}
	bys, err := c.bys(s)
	var result mapBuilder
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		result.begin(len(s.Args))
		for i, key := range s.Args {
			projected, err := bys[i%len(bys)].of(t)
			if err != nil {
				return nil, false, err
			}
			if projected != nil {
				result.add(key, projected.get())
			}
		}
		return result.finish(keepLater), true, nil
	}), err
}
