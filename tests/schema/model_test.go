package schema

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// model is a graph with its schema in plain maps. It shares no code with the
// product, and follows docs/constraints.md. Its changes return the codes with
// which the product may refuse them; with none it must not.
type model struct {
	labels   map[string]*labelModel // by name; vertices and edges have different ones
	elements map[string]*element    // by id

	locked, known bool
	// deferred says that constraints wait for the commit.
	deferred bool
	// orphans says that something was dropped whose instances were not.
	orphans bool
}

type labelModel struct {
	isEdge, declared      bool
	keys                  map[string]keyModel
	indexes               map[string]indexModel
	multiplicity, sortKey string
	connections           map[[2]string]bool
}

type keyModel struct {
	declared                  bool
	dataType                  string
	required, unique, indexed bool
	minValue                  int32 // 0 for none
}

type indexModel struct {
	keys            []string
	unique, centric bool
}

type element struct {
	label    string
	from, to string
	props    map[string]any
}

type codes []string

func (m *model) clone() *model {
	c := *m
	c.labels, c.elements = map[string]*labelModel{}, map[string]*element{}
	for name, l := range m.labels {
		copied := *l
		copied.keys, copied.indexes, copied.connections = maps.Clone(l.keys), maps.Clone(l.indexes), maps.Clone(l.connections)
		c.labels[name] = &copied
	}
	for id, e := range m.elements {
		c.elements[id] = &element{e.label, e.from, e.to, maps.Clone(e.props)}
	}
	return &c
}

func number(v any) (float64, bool) {
	switch n := v.(type) {
	case int32:
		return float64(n), true
	case int64:
		return float64(n), true
	case float64:
		return n, true
	}
	return 0, false
}

// plain makes equal the values that are equal in Gremlin.
func plain(v any) any {
	if n, ok := number(v); ok {
		return n
	}
	return v
}

var typeNames = map[string]string{"int32": "Integer", "int64": "Long", "float64": "Double", "string": "String"}

func typeOf(v any) string { return typeNames[fmt.Sprintf("%T", v)] }

func (k keyModel) admits(v any) bool {
	return k.dataType == "" || k.dataType == "Object" || k.dataType == typeOf(v) || k.dataType == "Number" && typeOf(v) != "String"
}

func (k keyModel) convert(v any) any {
	n, ok := number(v)
	switch whole := n == math.Trunc(n); {
	case !ok || !k.declared:
	case k.dataType == "Double":
		return n
	case k.dataType == "Long" && whole:
		return int64(n)
	case k.dataType == "Integer" && whole:
		return int32(n)
	}
	return v
}

func (k keyModel) widened(v any) keyModel {
	switch {
	case k.declared || k.dataType != "" && k.admits(v):
	case k.dataType == "":
		k.dataType = typeOf(v)
	case k.dataType == "String" || typeOf(v) == "String":
		k.dataType = "Object"
	default:
		k.dataType = "Number"
	}
	return k
}

func (m *model) instances(label string) (ids []string) {
	for id, e := range m.elements {
		if e.label == label {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// hasRival reports whether another element of e's label is like it.
func (m *model) hasRival(e *element, alike func(other *element) bool) bool {
	for _, other := range m.elements {
		if other != e && other.label == e.label && alike(other) {
			return true
		}
	}
	return false
}

func (m *model) collides(e *element, x indexModel) bool {
	return m.hasRival(e, func(other *element) bool {
		differs := func(key string) bool { return e.props[key] == nil || plain(e.props[key]) != plain(other.props[key]) }
		return !slices.ContainsFunc(x.keys, differs) && (!x.centric || e.from == other.from || e.to == other.to)
	})
}

// valueBreaches returns what an element's value of a key breaks.
func (m *model) valueBreaches(e *element, key string) (found codes) {
	l, v := m.labels[e.label], e.props[key]
	k := l.keys[key]
	if m.known && !k.declared {
		found = append(found, "unknown")
	}
	if !k.admits(v) {
		found = append(found, "type")
	}
	if n, ok := number(v); k.minValue != 0 && (!ok || n < float64(k.minValue)) {
		found = append(found, "minValue")
	}
	for _, x := range append(slices.Collect(maps.Values(l.indexes)), indexModel{keys: []string{key}, unique: k.unique}) {
		if x.unique && slices.Contains(x.keys, key) && m.collides(e, x) {
			found = append(found, "unique")
		}
	}
	return found
}

// breaches returns what an element breaks, but for required keys.
func (m *model) breaches(e *element) (found codes) {
	l := m.labels[e.label]
	if m.known && !l.declared {
		found = append(found, "unknown")
	}
	for key := range e.props {
		found = append(found, m.valueBreaches(e, key)...)
	}
	if l.multiplicity != "" && m.hasRival(e, func(other *element) bool {
		return e.from == other.from && (l.multiplicity == "MANY2ONE" || e.to == other.to)
	}) {
		found = append(found, "multiplicity")
	}
	return found
}

// commit returns what the commit may be refused with.
func (m *model) commit() (found codes) {
	if m.orphans {
		found = append(found, "inUse")
	}
	for _, e := range m.elements {
		found = append(found, m.breaches(e)...)
		for key, k := range m.labels[e.label].keys {
			if k.required && e.props[key] == nil {
				found = append(found, "required")
			}
		}
	}
	return found
}

func (m *model) atWrite(found codes) codes {
	if m.deferred {
		return nil
	}
	return found
}

func (m *model) label(name string, isEdge bool) *labelModel {
	if m.labels[name] == nil {
		m.labels[name] = &labelModel{
			isEdge: isEdge, keys: map[string]keyModel{}, indexes: map[string]indexModel{}, connections: map[[2]string]bool{},
		}
	}
	return m.labels[name]
}

func (m *model) put(e *element, key string, v any) {
	keys := m.labels[e.label].keys
	e.props[key] = keys[key].convert(v)
	keys[key] = keys[key].widened(v)
}

func (m *model) add(id string, e *element, props map[string]any) codes {
	if l := m.label(e.label, e.from != ""); l.isEdge {
		l.connections[[2]string{m.elements[e.from].label, m.elements[e.to].label}] = true
	}
	m.elements[id], e.props = e, map[string]any{}
	for key, v := range props {
		m.put(e, key, v)
	}
	return m.atWrite(m.breaches(e))
}

func (m *model) set(id, key string, v any) codes {
	m.put(m.elements[id], key, v)
	return m.atWrite(m.valueBreaches(m.elements[id], key))
}

func (m *model) remove(id string) {
	maps.DeleteFunc(m.elements, func(other string, e *element) bool { return other == id || e.from == id || e.to == id })
}

// constrain changes a key, which that adopts, and converts its values.
func (m *model) constrain(label, key, constraint string, change func(*keyModel)) codes {
	k := m.labels[label].keys[key]
	k.declared = true
	change(&k)
	m.labels[label].keys[key] = k
	for _, id := range m.instances(label) {
		if props := m.elements[id].props; props[key] != nil {
			props[key] = k.convert(props[key])
		}
	}
	if k.minValue != 0 && k.dataType == "String" {
		return codes{constraint}
	}
	return nil
}

// editMentions renames a key, or with an empty name drops it, in all that mentions it.
func (m *model) editMentions(label, key, name string) {
	l := m.labels[label]
	if l.sortKey == key {
		l.sortKey = name
	}
	for indexName, x := range l.indexes {
		if i := slices.Index(x.keys, key); i >= 0 && name == "" {
			delete(l.indexes, indexName)
		} else if i >= 0 {
			x.keys = slices.Replace(slices.Clone(x.keys), i, i+1, name)
			l.indexes[indexName] = x
		}
	}
	move(l.keys, key, name)
	for _, id := range m.instances(label) {
		move(m.elements[id].props, key, name)
	}
}

func move[V any](in map[string]V, key, name string) {
	v, ok := in[key]
	if delete(in, key); ok && name != "" {
		in[name] = v
	}
}

func (m *model) renameKey(label, key, name string) codes {
	if _, taken := m.labels[label].keys[name]; taken && name != key {
		return codes{"exists"}
	}
	m.editMentions(label, key, name)
	return nil
}

// renameLabel with an empty name drops the label and its instances.
func (m *model) renameLabel(label, name string) codes {
	if m.labels[name] != nil && name != label {
		return codes{"exists"}
	}
	for _, id := range m.instances(label) {
		if m.elements[id].label = name; name == "" {
			m.remove(id)
		}
	}
	move(m.labels, label, name)
	for _, l := range m.labels {
		renamed := map[[2]string]bool{}
		for ends := range l.connections {
			for i := range ends {
				if ends[i] == label {
					ends[i] = name
				}
			}
			if ends != [2]string{} { // the role at the other end outlives a dropped type
				renamed[ends] = true
			}
		}
		l.connections = renamed
	}
	return nil
}

func (m *model) enterKnown() {
	m.known = true
	for _, l := range m.labels {
		l.declared = true
		for name, k := range l.keys {
			k.declared = true
			l.keys[name] = k
		}
	}
}

// schemaLines has a line for each definition, with what is set on it.
func (m *model) schemaLines() (lines []string) {
	for name, l := range m.labels {
		id := "vertexType:" + name
		if l.isEdge {
			id = "edgeType:" + name
		}
		lines = append(lines, line(id, map[string]any{"inferred": !l.declared, "multiplicity": l.multiplicity, "sortKey": l.sortKey}))
		for key, k := range l.keys {
			lines = append(lines, line(id+"."+key, map[string]any{
				"inferred": !k.declared, "type": k.dataType, "required": k.required, "unique": k.unique, "indexed": k.indexed, "minValue": k.minValue,
			}))
		}
		for index, x := range l.indexes {
			lines = append(lines, line(id+"#"+index, map[string]any{"keys": x.keys, "unique": x.unique, "vertexCentric": x.centric}))
		}
		for ends := range l.connections {
			for i, direction := range [...]string{":OUT", ":IN"} {
				if ends[i] != "" {
					lines = append(lines, name+":"+ends[i]+direction)
				}
			}
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

// line leaves out what is empty, false or 0.
func line(id string, settings map[string]any) string {
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if text := fmt.Sprint(settings[key]); text != "" && text != "false" && text != "0" {
			id += " " + key + "=" + text
		}
	}
	return id
}

// outline is all that a lock holds still.
func (m *model) outline() string {
	connections := 0
	for _, l := range m.labels {
		for ends := range l.connections {
			if ends[0] != "" && ends[1] != "" {
				connections++
			}
		}
	}
	return fmt.Sprint(m.schemaLines(), connections, m.known)
}

func (e *element) line(id string) string {
	typed := map[string]any{"~label": e.label, "~from": e.from, "~to": e.to}
	for key, v := range e.props {
		typed[key] = fmt.Sprintf("%T(%[1]v)", v)
	}
	return line(id, typed)
}
