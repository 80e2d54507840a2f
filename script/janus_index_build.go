package script

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

// indexBuilder is what buildIndex() returns.
type indexBuilder struct {
	management *management
	name       string
	element    schemagraph.Kind
	keys       []indexedKey
	only       any // a label, or nil
	unique     bool
	stamp      stamp
}

type indexedKey struct {
	key        janusType
	parameters *value.Map
}

// indexParameter tells JanusGraph's search backend how to index a key.
type indexParameter struct{ key, value string }

var indexBuilderMethods, indexParameterMethods = table{}, table{}

func (*indexBuilder) TypeName() string { return "IndexBuilder" }
func (b *indexBuilder) String() string { return "IndexBuilder[" + b.name + "]" }
func (*indexBuilder) methods() []table { return []table{indexBuilderMethods} }

func (b *indexBuilder) count(c *census) {
	c.add(b.management, b.name)
	for _, key := range b.keys {
		c.add(key.key, key.parameters)
	}
}

func (indexParameter) TypeName() string  { return "Parameter" }
func (p indexParameter) String() string  { return p.key + "->" + p.value }
func (indexParameter) methods() []table  { return []table{indexParameterMethods} }
func (p indexParameter) count(c *census) { c.add(p.key, p.value) }

func init() {
	defineIndexBuilder()
	defineRelationIndexes()
	defineIndexParameters()
}

func defineIndexBuilder() {
	on(managementMethods, "buildIndex", "sa", func(c call, m *management) (any, error) {
		element, err := c.elementKind(c.arg(1))
		if err != nil {
			return nil, err
		}
		c.note(2 * objectSize)
		return &indexBuilder{management: m, name: c.str(0), element: element, stamp: c.stamp}, m.usable()
	})
	t := indexBuilderMethods
	edit := func(name, takes string, change func(c call, s schemagraph.Schema, b *indexBuilder) error) {
		on(t, name, takes, func(c call, b *indexBuilder) (any, error) {
			saveBuilder(c.run, b, &b.stamp)
			return b.management.read(c, func(c call, s schemagraph.Schema) (any, error) { return b, change(c, s, b) })
		})
	}
	edit("addKey", "aa*", func(c call, s schemagraph.Schema, b *indexBuilder) error {
		key, err := c.indexedKey(s, c.args)
		if err == nil { // to add a key again replaces its parameters
			b.keys = append(slices.DeleteFunc(slices.Clone(b.keys), func(k indexedKey) bool { return k.key == key.key }), key)
		}
		return err
	})
	edit("indexOnly", "a", func(c call, s schemagraph.Schema, b *indexBuilder) error {
		label, err := c.typeIn(s, c.arg(0), b.element)
		if err == nil {
			b.only = label
		}
		return err
	})
	edit("unique", "", func(_ call, _ schemagraph.Schema, b *indexBuilder) error { b.unique = true; return nil })
	for _, t := range []table{t, managementMethods} {
		refuse(t, "addInlinePropertyKey", "an index holds only its own keys; leave the call out, and queries give the same answers")
	}
	on(t, "buildCompositeIndex", "", func(c call, b *indexBuilder) (any, error) { return b.management.change(c, b.buildComposite) })
	on(t, "buildMixedIndex", "s", func(c call, b *indexBuilder) (any, error) { return b.management.change(c, b.buildMixed) })

	on(managementMethods, "addIndexKey", "aaa*", changing(func(c call, s schemagraph.Schema) (any, error) {
		x, err := c.indexIn(s, c.arg(0))
		if err != nil {
			return nil, err
		}
		if !x.isMixed() {
			return nil, fault.New(fault.Argument, "addIndexKey() takes a mixed index, and %s is not one", x)
		}
		key, err := c.indexedKey(s, c.args[1:])
		if err != nil {
			return nil, err
		}
		b := indexBuilder{name: x.String(), element: x.element(), only: x.ownerOrNull()}
		_, err = b.addPart(c, s, key, x.backend(), statusKey, x.def.Constraint(statusKey))
		return nil, err
	}))
}

// indexedKey reads a key and the parameters after it.
func (c call) indexedKey(s schemagraph.Schema, args []any) (indexedKey, error) {
	key, err := c.typeIn(s, args[0], schemagraph.PropertyType)
	if err != nil {
		return indexedKey{}, err
	}
	parameters := value.NewMap()
	args, _ = spreadArray(args[1:])
	for _, arg := range args {
		p, ok := arg.(indexParameter)
		if !ok {
			return indexedKey{}, fault.New(fault.Argument, "%s() takes one key, and then parameters such as Mapping.TEXT.asParameter(), but was given %s",
				c.name, aType(arg))
		}
		if parameters.Set(p.key, p.value); p.key != "mapping" && p.key != "mapped-name" {
			c.env.Session.Warn("the index parameter " + p.key + " is stored, but changes nothing: Trellis has no search backend")
		}
	}
	return indexedKey{key, parameters}, nil
}

// addIndex declares one index of the schema graph.
func (b *indexBuilder) addIndex(c call, s schemagraph.Schema, name string, keys []indexedKey, constraints ...any) (janusIndex, error) {
	args := make([]any, len(keys))
	for i, key := range keys {
		args[i] = key.key
	}
	names, err := c.keyNames(s, args)
	if err != nil {
		return janusIndex{}, err
	}
	add := s.AddIndex
	if b.only != nil {
		label, err := c.typeIn(s, b.only, b.element)
		if err != nil {
			return janusIndex{}, err
		}
		add = label.def.AddIndex
	} else if b.element == schemagraph.EdgeType {
		constraints = append([]any{"element", "edge"}, constraints...)
	}
	d, err := add(name, names...)
	if err != nil {
		return janusIndex{}, err
	}
	return janusIndex{schema: s, def: d}, constrain(d, constraints...)
}

func (b *indexBuilder) check(s schemagraph.Schema) error {
	if len(b.keys) == 0 {
		return fault.New(fault.Argument, "the index %s needs a key: call addKey() before building it", b.name)
	}
	return checkIndexName(s, "", b.name)
}

func (b *indexBuilder) buildComposite(c call, s schemagraph.Schema) (any, error) {
	if err := b.check(s); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(b.keys, func(key indexedKey) bool { return key.parameters.Len() > 0 }) {
		return nil, fault.New(fault.Argument, "the keys of the composite index %s cannot have parameters", b.name)
	}
	if b.unique {
		return b.addIndex(c, s, b.name, b.keys, "unique", true)
	}
	return b.addIndex(c, s, b.name, b.keys)
}

func (b *indexBuilder) buildMixed(c call, s schemagraph.Schema) (built any, err error) {
	if b.unique {
		return nil, fault.New(fault.Argument, "the mixed index %s cannot be unique; build a composite one", b.name)
	}
	err = b.check(s)
	for i := 0; i < len(b.keys) && err == nil; i++ {
		built, err = b.addPart(c, s, b.keys[i], c.str(0))
	}
	return built, err
}

func (b *indexBuilder) addPart(c call, s schemagraph.Schema, key indexedKey, backend string, constraints ...any) (janusIndex, error) {
	constraints = append(constraints, mixedIndexKey, b.name, backendKey, backend)
	if key.parameters.Len() > 0 {
		constraints = append(constraints, parametersKey, key.parameters)
	}
	return b.addIndex(c, s, b.name+"."+key.key.String(), []indexedKey{key}, constraints...)
}

func defineRelationIndexes() {
	on(managementMethods, "buildEdgeIndex", "asDa*", changing(func(c call, s schemagraph.Schema) (any, error) {
		label, err := c.typeIn(s, c.arg(0), schemagraph.EdgeType)
		if err != nil {
			return nil, err
		}
		if label.has("unidirected") && c.arg(2) != traversal.Out {
			return nil, fault.New(fault.Argument, "the edge label %s is unidirected, so its index must have the direction OUT", label)
		}
		return c.buildRelationIndex(label, c.args[3:], "vertexCentric", true, "direction", c.arg(2))
	}))
	on(managementMethods, "buildPropertyIndex", "asa*", changing(func(c call, s schemagraph.Schema) (any, error) {
		key, err := c.typeIn(s, c.arg(0), schemagraph.PropertyType)
		if err != nil {
			return nil, err
		}
		return c.buildRelationIndex(key, c.args[2:])
	}))
}

// buildRelationIndex takes keys, after an order if there is one.
func (c call) buildRelationIndex(owner janusType, keys []any, constraints ...any) (any, error) {
	if len(keys) > 0 {
		if order, ok := keys[0].(traversal.Order); ok {
			keys, constraints = keys[1:], append(constraints, "sortOrder", order)
		}
	}
	if keys, _ := spreadArray(keys); owner.kind == schemagraph.EdgeType && len(keys) == 1 && keys[0] == adjacentID && c.str(1) != "" {
		return c.buildAdjacentIndex(owner, constraints)
	}
	if x, _ := findIndex(owner.schema, owner.String(), c.str(1)); x.adjacent != "" { // the schema graph refuses the others
		return nil, checkIndexName(owner.schema, owner.String(), x.adjacent)
	}
	names, err := c.keyNames(owner.schema, keys)
	if err != nil {
		return nil, err
	}
	d, err := owner.own()
	if err == nil {
		d, err = d.AddIndex(c.str(1), names...)
	}
	if err != nil {
		return nil, err
	}
	return janusIndex{schema: owner.schema, def: d}, constrain(d, constraints...)
}

func defineIndexParameters() {
	of := func(c call, key string, v any) (any, error) {
		text, err := c.text(v)
		return indexParameter{key, text}, err
	}
	pair := func(c call) (any, error) { return of(c, c.str(0), c.arg(1)) }
	defineClass(janusSchema+"Parameter").static("of", "sa", pair)
	constructors.static("Parameter", "sa", pair)
	field(indexParameterMethods, "key getKey", func(p indexParameter) string { return p.key })
	field(indexParameterMethods, "value getValue", func(p indexParameter) string { return p.value })

	on(enumMethods["Mapping"], "asParameter getParameter", "", func(c call, t janusToken) (any, error) { return of(c, "mapping", t) })
	nameOf := func(t janusToken) string { return strings.ToLower(strings.ReplaceAll(t.name, "_", "-")) }
	field(enumMethods["ParameterType"], "getName", nameOf)
	on(enumMethods["ParameterType"], "getParameter", "a", func(c call, t janusToken) (any, error) { return of(c, nameOf(t), c.arg(0)) })
	defineClass(parameterTypeClass).static("customParameterName", "s", func(c call) (any, error) { return c.str(0), nil })
}
