package schemagraph

import (
	"cmp"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schemafile"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/traversal"
)

// Format is a way to write a schema down.
type Format string

// The formats. JSON and Gremlin rebuild the schema exactly.
const (
	JSON    Format = "json"    // the schema file, which Plan, Apply and Load read
	Gremlin Format = "gremlin" // a script for an empty graph
	Mermaid Format = "mermaid" // a diagram
	Text    Format = "text"    // for a terminal, with each label's count
)

// Store writes the schema down. The empty format is JSON.
func (s Schema) Store(format Format) (string, error) {
	chosen, err := schematx.Choice(string(cmp.Or(format, JSON)), JSON, Gremlin, Mermaid, Text)
	if err != nil {
		return "", fault.New(fault.Argument, "the format %w, but is %s", err, schematx.Show(string(format)))
	}
	if err := s.tx.checkOpen(); err != nil {
		return "", err
	}
	file := s.file()
	switch chosen {
	case Gremlin:
		return file.Gremlin()
	case Mermaid:
		return file.Mermaid(), nil
	case Text:
		for _, label := range slices.Concat(s.VertexTypes(), s.EdgeTypes()) {
			if file.Member(label.section(), label.Name()).Count, err = label.InstanceCount(); err != nil {
				return "", err
			}
		}
		return file.Text(), nil
	default:
		return file.JSON()
	}
}

// entry is a definition as a file has it.
type entry = schemafile.Definition

// file describes the schema, sorted, and without the settings that have their default.
func (s Schema) file() *schemafile.File {
	file, usual := &schemafile.File{}, DefaultSettings().asMap()
	for key, v := range s.Settings().asMap().All() {
		if standard, _ := usual.Get(key); v != standard {
			file.Set(schemafile.Constraint{Key: value.String(key), Value: v})
		}
	}
	file.Members = s.graph().memberEntries()
	file.Walk(func(owner, e *entry) {
		if e.Origin == schemafile.Inferred && file.NeedsDeclared(owner, e) {
			e.Origin = schemafile.Undeclared
		}
	})
	return file
}

// graph returns the handle that stands for the owner of what has none.
func (s Schema) graph() Definition { return Definition{tx: s.tx} }

func (d Definition) members() []Definition {
	var members []Definition
	for _, kind := range [...]Kind{VertexType, EdgeType, Role, PropertyType, Index} {
		members = append(members, d.tx.children(d.num, kind)...)
	}
	return members
}

func (d Definition) memberEntries() []*entry {
	var entries []*entry
	for _, member := range d.members() {
		entries = append(entries, member.entry())
	}
	slices.SortFunc(entries, schemafile.Compare)
	return entries
}

func (d Definition) entry() *entry {
	e := &entry{Section: d.section(), Name: d.entryName(), Keys: d.Keys(), Members: d.memberEntries()}
	if d.Inferred() {
		e.Origin = schemafile.Inferred
	}
	for _, c := range d.Constraints() {
		e.Set(schemafile.Constraint{Key: c.Key, Value: d.filed(c.Key)})
	}
	if d.Kind() == PropertyType {
		e.Converts, _ = d.tx.now.bindingOf(d.def()).dataType()
	}
	return e
}

// filed returns a constraint as a file has it, where the age of roles does not show.
func (d Definition) filed(key string) any {
	v := d.Constraint(key)
	if names, ok := v.([]any); ok && key == "targets" {
		return listOf(slices.Sorted(slices.Values(texts(names))))
	}
	return v
}

var sectionKinds = map[schemafile.Section]Kind{
	schemafile.VertexTypes: VertexType, schemafile.EdgeTypes: EdgeType, schemafile.Properties: PropertyType, schemafile.Indexes: Index,
}

func (d Definition) section() schemafile.Section {
	return [...]schemafile.Section{
		VertexType: schemafile.VertexTypes, EdgeType: schemafile.EdgeTypes, PropertyType: schemafile.Properties,
		Index: schemafile.Indexes, Role: schemafile.Section(roleLabel(d.def().direction)),
	}[d.Kind()]
}

func (d Definition) entryName() string {
	if d.Kind() == Role {
		return d.VertexType().Name()
	}
	return d.Name()
}

// member looks up what a file has under a section and a name.
func (d Definition) member(section schemafile.Section, name string) (Definition, bool) {
	if !section.IsRole() {
		return d.tx.lookUp(slot{kind: sectionKinds[section], owner: d.num, name: name})
	}
	vertexType, ok := d.tx.Schema().VertexType(name)
	if !ok {
		return Definition{}, false
	}
	if section == schemafile.From {
		return d.EdgeRole(vertexType, traversal.Out)
	}
	return d.EdgeRole(vertexType, traversal.In)
}
