package schemafile

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
)

// janusList is one of the lists in JanusGraph's file.
type janusList struct {
	name               string
	required, optional string
	translate          func(*janusItem)
}

// janusLists has the indexes after what they are on.
var janusLists = []janusList{
	{"vertexLabels", "label", "staticVertex partition ttl", (*janusItem).vertexLabel},
	{"edgeLabels", "label", "multiplicity unidirected ttl consistency", (*janusItem).edgeLabel},
	{"propertyKeys", "key className", "cardinality ttl consistency", (*janusItem).propertyKey},
	{"compositeIndexes", "name typeClass keys", "indexOnly unique consistency inlinePropertyKeys", (*janusItem).compositeIndex},
	{"mixedIndexes", "name typeClass keys indexBackend", "indexOnly", (*janusItem).mixedIndex},
	{"vertexCentricEdgeIndexes", "name indexedEdgeLabel propertyKeys", "direction order", (*janusItem).edgeIndex},
	{"vertexCentricPropertyIndexes", "name indexedPropertyKey propertyKeys", "order", (*janusItem).propertyIndex},
}

func janusListNames() []string {
	names := make([]string, len(janusLists))
	for i, list := range janusLists {
		names[i] = list.name
	}
	return names
}

func isJanusGraphs(root *node) bool {
	isOurs := root.member("format") != nil || root.member(string(VertexTypes)) != nil || root.member(string(EdgeTypes)) != nil
	return !isOurs && slices.ContainsFunc(janusListNames(), func(name string) bool { return root.member(name) != nil })
}

// fromJanusGraph translates the file to what JanusGraph's management calls would declare.
func fromJanusGraph(root *node) (*File, error) {
	for _, n := range root.children {
		if !slices.Contains(janusListNames(), n.name) {
			return nil, n.unknown(janusListNames())
		}
	}
	j := &janusItem{root, &translation{file: &File{JanusGraph: true}}}
	for _, list := range janusLists {
		for _, item := range j.items(list.name, list.required, list.optional) {
			if j.err == nil {
				list.translate(item)
			}
		}
	}
	return j.file, j.err
}

// translation is the file that is being made, and the first mistake met.
type translation struct {
	file *File
	err  error
}

// janusItem is an item of one of the lists.
type janusItem struct {
	*node
	*translation
}

func (t *translation) fail(err error) {
	if t.err == nil {
		t.err = err
	}
}

// field returns a field that is given and not null.
func (j *janusItem) field(name string) *node {
	if n := j.member(name); n != nil && n.token != nil {
		return n
	}
	return nil
}

func (j *janusItem) check(required, optional string) {
	if !j.isObject() {
		j.fail(j.expected("an object"))
		return
	}
	known := strings.Fields(required + " " + optional)
	for _, n := range j.children {
		if !slices.Contains(known, n.name) {
			j.fail(n.unknown(known))
		}
	}
	for name := range strings.FieldsSeq(required) {
		if j.field(name) == nil {
			j.fail(j.mistake("%s is missing", quote(name)))
		}
	}
	if ttl := j.field("ttl"); ttl != nil && ttl.token != json.Number("0") {
		j.fail(ttl.Blame(fault.New(fault.Unsupported, "Trellis has no TTL; store a date, and drop what has expired with a query")))
	}
	switch consistency := strings.ToUpper(j.word("consistency")); consistency {
	case "", "DEFAULT", "LOCK": // transactions are serializable
	case "FORK":
		j.fail(j.field("consistency").Blame(fault.New(fault.Unsupported, "Trellis has no consistency FORK: its transactions are serializable")))
	default:
		j.fail(j.field("consistency").expected("DEFAULT or LOCK"))
	}
}

// word returns a field's text, or "" if it is not given.
func (j *janusItem) word(name string) string {
	n := j.field(name)
	if n == nil {
		return ""
	}
	text, err := n.text("a name")
	j.fail(err)
	return text
}

func (j *janusItem) add(owner *Definition, section Section, name string) *Definition {
	if first := owner.Member(section, name); first != nil {
		j.fail(j.mistake("the %s %s is given twice, first on line %d", section.Noun(), Name(name), first.Place.Line))
	}
	d := &Definition{Section: section, Name: name, Place: j.Place}
	owner.Members = append(owner.Members, d)
	return d
}

// owner returns the label or key that a field names, which an earlier file may have declared.
func (j *janusItem) owner(section Section, field string) *Definition {
	d := j.file.Member(section, j.word(field))
	if d == nil {
		d = j.add(&j.file.Definition, section, j.word(field))
		d.Origin, d.Place = Referenced, j.field(field).Place
	}
	return d
}

// carry sets a constraint to a field's value, unless that is the default.
func (j *janusItem) carry(d *Definition, field, key string, usual any) {
	if n := j.field(field); n != nil && n.token != usual {
		v, err := n.value()
		j.fail(err)
		d.Set(Constraint{key, v, n.Place})
	}
}

func (j *janusItem) label(section Section) *Definition {
	d := j.add(&j.file.Definition, section, j.word("label"))
	d.Set(Constraint{"closed", false, j.Place})
	return d
}

func (j *janusItem) vertexLabel() { j.carry(j.label(VertexTypes), "staticVertex", "static", false) }

func (j *janusItem) edgeLabel() {
	d := j.label(EdgeTypes)
	j.carry(d, "multiplicity", "multiplicity", "MULTI")
	j.carry(d, "unidirected", "unidirected", false)
}

func (j *janusItem) propertyKey() {
	d := j.add(&j.file.Definition, Properties, j.word("key"))
	d.Set(Constraint{"lenient", true, j.Place})
	d.Set(Constraint{"cardinality", "single", j.Place})
	j.carry(d, "className", "type", nil)
	j.carry(d, "cardinality", "cardinality", nil)
}

// graphIndex adds an index on all labels, or on the one that indexOnly names.
func (j *janusItem) graphIndex(name string, keys []string) *Definition {
	class, section := j.word("typeClass"), VertexTypes
	if strings.HasSuffix(class, "Edge") {
		section = EdgeTypes
	} else if !strings.HasSuffix(class, "Vertex") {
		j.fail(j.field("typeClass").Blame(fault.New(fault.Unsupported, "an index on all labels holds a Vertex or an Edge, not %s", quote(class))))
	}
	owner := &j.file.Definition
	if j.field("indexOnly") != nil {
		owner = j.owner(section, "indexOnly")
	}
	d := j.add(owner, Indexes, name)
	if d.Keys = keys; section == EdgeTypes && owner.Section == "" {
		d.Set(Constraint{"element", "edge", j.Place})
	}
	return d
}

// items returns the checked items of a list in a field.
func (j *janusItem) items(field, required, optional string) (items []*janusItem) {
	list := j.field(field)
	if list == nil {
		return nil
	} else if !list.isArray() {
		j.fail(list.expected("a list"))
		return nil
	}
	for _, n := range list.children {
		item := &janusItem{node: n, translation: j.translation}
		item.check(required, optional)
		items = append(items, item)
	}
	return items
}

func (j *janusItem) indexedKeys() []*janusItem {
	keys := j.items("keys", "propertyKey", "parameters")
	if len(keys) == 0 {
		j.fail(j.mistake("an index needs at least one key"))
	}
	return keys
}

func (j *janusItem) compositeIndex() {
	var names []string
	for _, key := range j.indexedKeys() {
		names = append(names, key.word("propertyKey"))
	}
	j.carry(j.graphIndex(j.word("name"), names), "unique", "unique", false)
	if n := j.field("inlinePropertyKeys"); n != nil && len(n.children) > 0 {
		j.file.Warnings = append(j.file.Warnings, n.Place.String()+": this has no effect, as properties are read from their element")
	}
}

// mixedIndex adds an ordered index for each key, with the notes by which the management calls know them as one.
func (j *janusItem) mixedIndex() {
	for _, key := range j.indexedKeys() {
		name := key.word("propertyKey")
		d := j.graphIndex(j.word("name")+"."+name, []string{name})
		j.carry(d, "name", "janusgraph:mixedIndex", nil)
		j.carry(d, "indexBackend", "janusgraph:backend", nil)
		parameters := value.NewMap()
		for _, parameter := range key.items("parameters", "key value", "parser") {
			text := parameter.word("value")
			if strings.EqualFold(parameter.word("parser"), "enum") {
				text = text[strings.LastIndexByte(text, '.')+1:]
			}
			parameters.Set(parameter.word("key"), text)
		}
		if parameters.Len() > 0 {
			d.Set(Constraint{"janusgraph:parameters", parameters, key.Place})
		}
	}
}

func (j *janusItem) relationIndex(owner *Definition) *Definition {
	d := j.add(owner, Indexes, j.word("name"))
	keys, err := j.field("propertyKeys").texts("the name of a key")
	d.Keys = keys
	j.fail(err)
	j.carry(d, "order", "sortOrder", nil)
	return d
}

func (j *janusItem) edgeIndex() {
	d := j.relationIndex(j.owner(EdgeTypes, "indexedEdgeLabel"))
	d.Set(Constraint{"vertexCentric", true, j.Place})
	j.carry(d, "direction", "direction", nil)
}

func (j *janusItem) propertyIndex() { j.relationIndex(j.owner(Properties, "indexedPropertyKey")) }
