package schemafile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/datatype"
)

// Section is the member of a JSON object that holds definitions of one kind.
type Section string

// The sections.
const (
	VertexTypes Section = "vertexTypes"
	EdgeTypes   Section = "edgeTypes"
	From        Section = "from"
	To          Section = "to"
	Properties  Section = "properties"
	Indexes     Section = "indexes"
)

// sections is in the order of a written file.
var sections = []Section{VertexTypes, EdgeTypes, From, To, Properties, Indexes}

// IsLabel reports whether the section holds vertex types or edge types.
func (s Section) IsLabel() bool { return s == VertexTypes || s == EdgeTypes }

// IsRole reports whether the section holds an edge type's roles.
func (s Section) IsRole() bool { return s == From || s == To }

// Noun names one of the section's definitions.
func (s Section) Noun() string {
	return map[Section]string{
		VertexTypes: "vertex type", EdgeTypes: "edge type", From: "role", To: "role", Properties: "key", Indexes: "index",
	}[s]
}

// Origin says whether a definition is declared or inferred.
type Origin uint8

// The origins.
const (
	Declared Origin = iota
	// Inferred gives way to Declared where the rest of the file needs that.
	Inferred
	// Undeclared is inferred although the mode or a closed type needs it declared.
	Undeclared
	// Referenced must exist already, and is only named for the sake of its members.
	Referenced
)

// File is a whole schema. Its Constraints are the graph's settings, and its
// Members are the labels, the graph-wide keys and the indexes on all labels.
type File struct {
	Definition
	// JanusGraph says that the file was in JanusGraph's format, which cannot hold
	// a whole schema, and so can only be merged into one.
	JanusGraph bool
	// Warnings name what was read and has no effect.
	Warnings []string
}

// Definition is a type, a key, a role or an index.
type Definition struct {
	Section Section
	// Name is, for a role, that of its vertex type.
	Name, RenamedFrom string
	Origin            Origin
	Constraints       []Constraint
	// Keys are those of an index.
	Keys []string
	// Members may only be appended to, once Member has been called.
	Members []*Definition
	Place   Place

	// Converts is the type that a key's values are converted to, here or by a
	// graph-wide key. It lets a bound or a default be written without its type.
	Converts datatype.Type
	// Count is how many vertices or edges a label has.
	Count int64

	// byName holds the first few Members, as many as indexed says.
	byName  map[memberName]*Definition
	indexed int
}

type memberName struct {
	section Section
	name    string
}

// Constraint is a constraint or a setting. A nil Value says that it is not set.
type Constraint struct {
	Key   string
	Value any
	Place Place
}

// Place is where something stands in a file. It is zero for what was not read from one.
type Place struct {
	Line, Column int
	Path         string
}

// Blame returns an error that names the place, and keeps its code.
func (p Place) Blame(err error) error {
	if err == nil || p.Line == 0 {
		return err
	}
	placed := fault.New(fault.From(err).Code, "%s: %w", p, err)
	placed.Line, placed.Column = p.Line, p.Column
	return placed
}

func (p Place) String() string {
	if p.Path == "" {
		return fmt.Sprint("line ", p.Line)
	}
	return fmt.Sprintf("line %d, %s", p.Line, p.Path)
}

func (p Place) mistake(format string, args ...any) error {
	return p.Blame(fault.New(fault.Input, format, args...))
}

// Member looks up a member, and returns nil if d is nil or has none such.
func (d *Definition) Member(section Section, name string) *Definition {
	if d == nil || len(d.Members) == 0 {
		return nil
	}
	if d.byName == nil {
		d.byName = map[memberName]*Definition{}
	}
	for ; d.indexed < len(d.Members); d.indexed++ {
		member := d.Members[d.indexed]
		d.byName[memberName{member.Section, member.Name}] = member
	}
	return d.byName[memberName{section, name}]
}

// In returns the members in a section.
func (d *Definition) In(section Section) []*Definition {
	var members []*Definition
	for _, member := range d.Members {
		if member.Section == section {
			members = append(members, member)
		}
	}
	return members
}

// Get returns a constraint's value, or nil.
func (d *Definition) Get(key string) any {
	for _, c := range d.Constraints {
		if c.Key == key {
			return c.Value
		}
	}
	return nil
}

// Set adds or replaces a constraint.
func (d *Definition) Set(c Constraint) {
	if i := slices.IndexFunc(d.Constraints, func(other Constraint) bool { return other.Key == c.Key }); i >= 0 {
		d.Constraints[i] = c
	} else {
		d.Constraints = append(d.Constraints, c)
	}
}

// Walk visits the members at every depth, each before its own.
func (d *Definition) Walk(visit func(owner, member *Definition)) {
	for _, member := range d.Members {
		visit(d, member)
		member.Walk(visit)
	}
}

// Mentions returns the keys that an index, a sortKey or a signature names.
func (d *Definition) Mentions() []string {
	return slices.Concat(d.Keys, namesIn(d.Get("sortKey")), namesIn(d.Get("signature")))
}

// namesIn returns the strings of a list, or the one that v is.
func namesIn(v any) []string {
	items, isList := v.([]any)
	if !isList {
		items = []any{v}
	}
	var names []string
	for _, item := range items {
		if name, ok := item.(string); ok {
			names = append(names, name)
		}
	}
	return names
}

// Compare orders definitions as a written file does.
func Compare(a, b *Definition) int {
	return cmp.Or(slices.Index(sections, a.Section)-slices.Index(sections, b.Section), strings.Compare(a.Name, b.Name))
}

// Mode returns the file's mode, in lower case.
func (f *File) Mode() string {
	mode, _ := f.Get("mode").(string)
	return cmp.Or(strings.ToLower(mode), "auto")
}

// NeedsDeclared reports whether the mode or a closed type would refuse data of
// a definition that is only inferred.
func (f *File) NeedsDeclared(owner, d *Definition) bool {
	isClosed := func(label *Definition) bool { return label != nil && label.Get("closed") == true }
	switch {
	case f.Mode() == "known" && owner.Section == Properties && f.Member(Properties, owner.Name).Member(Properties, d.Name) != nil:
		return false // the graph-wide key of its owner declares it
	case f.Mode() == "strict" || isClosed(owner):
		return true
	case d.Section.IsRole():
		return isClosed(f.Member(VertexTypes, d.Name))
	}
	return f.Mode() == "known" && (d.Section.IsLabel() || f.Member(Properties, d.Name) == nil)
}
