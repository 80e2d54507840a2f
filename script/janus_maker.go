package script

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/schemagraph"
)

// maker gathers a type's constraints, which make() then declares all at once.
type maker struct {
	management *management
	kind       schemagraph.Kind
	name       string
	// constraints is replaced and never changed, so that undoing is a copy.
	constraints *value.Map
	stamp       stamp
}

var (
	makerMethods                                          = table{}
	keyMakerMethods, edgeMakerMethods, vertexMakerMethods = table{}, table{}, table{}
)

func (m *maker) TypeName() string { return janusClasses[m.kind] + "Maker" }
func (m *maker) String() string   { return m.TypeName() + "[" + m.name + "]" }
func (m *maker) count(c *census)  { c.add(m.management, m.name, m.constraints) }

func (m *maker) methods() []table {
	switch m.kind {
	case schemagraph.VertexType:
		return []table{vertexMakerMethods, makerMethods}
	case schemagraph.EdgeType:
		return []table{edgeMakerMethods, makerMethods}
	}
	return []table{keyMakerMethods, makerMethods}
}

// saveBuilder lets a failed request undo what it is about to do to a builder.
func saveBuilder[T any](r *run, builder *T, s *stamp) {
	if r.firstChange(s) {
		old := *builder
		r.onFailure(func() { *builder = old })
	}
}

func (m *maker) set(c call, key string, v any) (any, error) {
	saveBuilder(c.run, m, &m.stamp)
	m.constraints = m.constraints.Clone()
	m.constraints.Set(key, v)
	return m, nil
}

func (m *maker) get(key string) any {
	v, _ := m.constraints.Get(key)
	return v
}

func newMaker(c call, m *management, kind schemagraph.Kind) *maker {
	// An open label binds its keys and connections in the strict mode alone.
	constraints := value.MapOf("closed", false)
	if kind == schemagraph.PropertyType {
		constraints = value.MapOf("type", nil, "cardinality", "single", "lenient", true)
	}
	c.note(4 * objectSize)
	return &maker{management: m, kind: kind, name: c.str(0), constraints: constraints, stamp: c.stamp}
}

func init() {
	markWrites("make")
	for kind, titan := range map[schemagraph.Kind]string{schemagraph.VertexType: "", schemagraph.EdgeType: "makeLabel", schemagraph.PropertyType: "makeKey"} {
		onManager("make"+janusClasses[kind]+" "+titan, "s", func(c call, m *management) (any, error) { return newMaker(c, m, kind), m.usable() })

		markWrites("getOrCreate" + janusClasses[kind])
		onManager("getOrCreate"+janusClasses[kind], "s", func(c call, m *management) (any, error) {
			if found, err := c.invoke(c.self, "get"+janusClasses[kind], c.args); found != nil || err != nil {
				return found, err
			}
			return m.change(c, newMaker(c, m, kind).declare)
		})
	}
	field(makerMethods, "getName", func(m *maker) string { return m.name })
	on(makerMethods, "make", "", func(c call, m *maker) (any, error) {
		if m.kind == schemagraph.PropertyType && m.get("type") == nil {
			return nil, fault.New(fault.Argument, "the property key %s needs a data type: call dataType(String.class), or another, before make()", m.name)
		}
		return m.management.change(c, m.declare)
	})
	defineKeyMaker()
	defineLabelMakers()
	defineSorting()
}

// constrain sets constraints, given as keys and values in turn.
func constrain(d schemagraph.Definition, pairs ...any) error {
	for pair := range slices.Chunk(pairs, 2) {
		if err := d.SetConstraint(pair[0].(string), pair[1]); err != nil {
			return err
		}
	}
	return nil
}

func (m *maker) declare(_ call, s schemagraph.Schema) (any, error) {
	d, err := m.add(s)
	for key, v := range m.constraints.All() {
		if err == nil {
			err = d.SetConstraint(key.(string), v)
		}
	}
	return janusType{s, m.kind, d}, err
}

// add adopts a type that writes have made, and refuses a declared one.
func (m *maker) add(s schemagraph.Schema) (d schemagraph.Definition, err error) {
	if err := checkNamespace(s, m.kind, m.name); err != nil {
		return d, err
	}
	if existing, err := s.Require(m.kind, m.name); err == nil && !existing.Inferred() {
		return d, fault.New(schematx.CodeExists, "the %[1]s %[2]s exists already; contains%[1]s('%[2]s') tells, and get%[1]s('%[2]s') gives it",
			janusClasses[m.kind], m.name)
	}
	sortKey, _ := m.get("sortKey").([]any)
	signature, _ := m.get("signature").([]any)
	if i := slices.IndexFunc(sortKey, func(key any) bool { return slices.Contains(signature, key) }); i >= 0 {
		return d, fault.New(fault.Argument, "%s is in both the sort key and the signature of %s", sortKey[i], m.name)
	}
	switch m.kind {
	case schemagraph.VertexType:
		return s.AddVertexType(m.name)
	case schemagraph.EdgeType:
		return s.AddEdgeType(m.name)
	}
	return s.DeclarePropertyType(m.name)
}

// option defines a call that sets one constraint to a fixed value.
func option(t table, name, takes, key string, v any) {
	on(t, name, takes, func(c call, m *maker) (any, error) {
		if len(c.args) > 0 { // Titan's choice of whether to lock
			if _, err := c.oneOf(0, "LOCK NO_LOCK"); err != nil {
				return nil, err
			}
		}
		return m.set(c, key, v)
	})
}

// choice defines a call that sets a constraint to one of some names.
func choice(t table, key, names string) {
	on(t, key, "a", func(c call, m *maker) (any, error) {
		name, err := c.oneOf(0, names)
		if err != nil {
			return nil, err
		}
		return m.set(c, key, name)
	})
}

func defineKeyMaker() {
	t := keyMakerMethods
	on(t, "dataType", "a", func(c call, m *maker) (any, error) {
		class, isClass := c.arg(0).(value.Class)
		dataType, ok := datatype.Parse(class)
		switch {
		case !isClass:
			return nil, fault.New(fault.Argument, "dataType() takes a class, such as String.class, but was given %s", aType(c.arg(0)))
		case class == classes["Decimal"] || class == classes["Precision"]:
			dataType = datatype.Double
		case !ok:
			return nil, errLacking("the data type "+string(class), "Trellis has no custom serializers")
		}
		return m.set(c, "type", dataType.String())
	})
	choice(t, "cardinality", cardinalities)

	option(t, "single", "a?", "cardinality", "single")
	option(t, "list", "", "cardinality", "list")
	option(t, "unique", "a?", "unique", true)
	on(t, "indexed", "s?aa*", func(c call, m *maker) (any, error) {
		class := c.arg(0)
		if isKind('s', class) { // the name of a backend
			class = c.arg(1)
		}
		if _, err := c.elementKind(class); err != nil {
			return nil, err
		}
		return m.set(c, "indexed", true)
	})
}

func defineLabelMakers() {
	option(vertexMakerMethods, "setStatic", "", "static", true)
	option(vertexMakerMethods, "partition", "", partitionedKey, true)

	t := edgeMakerMethods
	choice(t, "multiplicity", multiplicities)
	option(t, "unidirected", "", "unidirected", true)
	option(t, "directed", "", "unidirected", nil)
	for name, multiplicity := range map[string]string{"manyToMany": "MULTI", "manyToOne": "MANY2ONE", "oneToMany": "ONE2MANY", "oneToOne": "ONE2ONE"} {
		option(t, name, "a?", "multiplicity", multiplicity)
	}
}

func defineSorting() {
	for _, t := range []table{keyMakerMethods, edgeMakerMethods} {
		choice(t, "sortOrder", "asc desc")
		on(t, "sortKey signature", "a*", func(c call, m *maker) (any, error) {
			return m.management.read(c, func(c call, s schemagraph.Schema) (any, error) {
				if slices.ContainsFunc(c.args, func(arg any) bool { return typeName(arg) == "EdgeLabel" }) {
					return nil, errLacking("an edge label in "+c.name+"()", "Trellis has no edges on edges")
				}
				names, err := c.keyNames(s, c.args)
				if err != nil || len(names) == 0 {
					return m, err
				}
				if c.name == "signature" && m.kind == schemagraph.PropertyType {
					return m, nil // a value is always stored with its meta-properties
				}
				all, _ := m.get(c.name).([]any)
				for _, name := range names {
					if slices.Contains(all, any(name)) {
						return nil, fault.New(fault.Argument, "%s() names the key %s twice", c.name, name)
					}
					all = append(slices.Clip(all), name)
				}
				return m.set(c, c.name, all)
			})
		})
	}
}
