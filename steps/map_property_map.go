package steps

import (
	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// PropertiesMod is the modulator by which a strategy gives valueMap, propertyMap
// or elementMap a child traversal that yields the properties to use.
const PropertiesMod = "~properties"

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
	keys   *datagraph.Names
	tokens int32
	by     *by         // nil without one
	source *localChild // nil unless a strategy picks the properties

	labels tokenReader
	props  []datagraph.Prop
	// boxedKeys holds the keys of the last element, which the next mostly shares.
	boxedKeys []any
}

func buildPropertyMap(c *compiler, s *Step, next stage) (stage, error) {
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
	if mod := s.Mod(PropertiesMod); err == nil && mod != nil {
		child, _ := mod.Args[0].(*Chain)
		m.source, err = c.localChild(child, stageFunc(m.take))
	}
	return c.mapper(next, m.of), err
}

func (m *propertyMap) configure(s *Step) error {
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
	case *datagraph.VertexProperty:
		if m.keys.Has(p.Prop.Name) {
			m.props = append(m.props, p.Prop)
		}
	case *datagraph.Property:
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
	structure := it.structure()
	result := m.withTokens(it, structure)
	if structure == value.IsVertex && m.name != "elementMap" {
		m.addLists(result, it)
	} else {
		for i, p := range m.props {
			result.Set(m.boxedKey(i), m.member(it, p))
		}
	}
	if m.by == nil {
		return result, true, nil
	}
	return produced(m.project(t, result))
}

func (it *item) structure() value.Structure {
	switch it.form {
	case holdsVertex:
		return value.IsVertex
	case holdsEdge:
		return value.IsEdge
	}
	return value.StructureOf(it.boxed)
}

// withTokens returns a map of all that is not a property, with room for those.
func (m *propertyMap) withTokens(it *item, structure value.Structure) *value.Map {
	if m.tokens == 0 {
		return value.NewMapSized(len(m.props))
	}
	result := value.NewMapSized(len(m.props) + 2)
	if m.tokens&traversal.WithIDs != 0 {
		id, _ := findToken(it, traversal.ID)
		result.Set(traversal.ID, id)
	}
	if structure == value.IsVertexProperty {
		if key, _ := findToken(it, traversal.Key); m.tokens&traversal.WithKeys != 0 {
			result.Set(traversal.Key, key)
		}
		if v, _ := findToken(it, traversal.Value); m.tokens&traversal.WithValues != 0 {
			result.Set(traversal.Value, v)
		}
	} else if m.tokens&traversal.WithLabels != 0 {
		label, _ := m.labels.of(it) // a vertex or an edge has one
		result.Set(traversal.Label, label)
	}
	if structure == value.IsEdge && m.name == "elementMap" {
		out, in := endsOf(it)
		result.Set(traversal.In, m.reference(&in))
		result.Set(traversal.Out, m.reference(&out))
	}
	return result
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

// addLists gives each key the list of its values. The lists of one value, which
// are nearly all, share an array.
func (m *propertyMap) addLists(result *value.Map, it *item) {
	members := make([]any, len(m.props))
	for i, p := range m.props {
		members[i] = m.member(it, p)
		slot := result.Slot(m.boxedKey(i))
		if list, ok := (*slot).([]any); ok {
			*slot = append(list, members[i])
		} else {
			*slot = members[i : i+1 : i+1]
		}
	}
}

func (m *propertyMap) member(it *item, p datagraph.Prop) any {
	if m.name == "propertyMap" {
		return propertyOf(it, p)
	}
	return p.Value
}

// boxedKey returns the name of the i-th property. It is called for each in turn.
func (m *propertyMap) boxedKey(i int) any {
	name := m.props[i].Name
	if i == len(m.boxedKeys) {
		m.boxedKeys = append(m.boxedKeys, name)
	} else if known, _ := m.boxedKeys[i].(string); known != name {
		m.boxedKeys[i] = name
	}
	return m.boxedKeys[i]
}

// project applies by() to each value, and drops the keys that are left with none.
func (m *propertyMap) project(t *traverser, plain *value.Map) (any, error) {
	result := value.NewMapSized(plain.Len())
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

func buildProject(c *compiler, s *Step, next stage) (stage, error) {
	if value.NewSet(s.Args...).Len() != len(s.Args) {
		return nil, fault.New(fault.Argument, "keys must be unique in ProjectStep")
	}
	bys, err := c.bys(s)
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		result := value.NewMapSized(len(s.Args))
		for i, key := range s.Args {
			projected, err := bys[i%len(bys)].of(t)
			if err != nil {
				return nil, false, err
			}
			if projected != nil {
				result.Set(key, projected.get())
			}
		}
		return result, true, nil
	}), err
}
