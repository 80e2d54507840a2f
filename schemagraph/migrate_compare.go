package schemagraph

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schemafile"
)

// comparison lists the differences between a schema, in which the renames have
// been made, and its target.
type comparison struct {
	*migration
	// entered is the mode that the migration enters, or auto.
	entered Mode
	adopted int64
}

// spot is one place in the schema, in the file as it was read, and in the target.
// Any of them may lack it.
type spot struct {
	owner              *spot
	live               Definition
	was, written, want *entry
}

func (s *spot) entry() *entry {
	if s.want != nil {
		return s.want
	}
	return s.was
}

// subject names the place: person.name, knows from person.
func (s *spot) subject() string { return s.subjectAs(s.entry().Name) }

func (s *spot) subjectAs(name string) string {
	switch name, section := schemafile.Name(name), s.entry().Section; {
	case s.owner.owner == nil && section == schemafile.Properties:
		return "*." + name
	case s.owner.owner == nil && section == schemafile.Indexes:
		return "*#" + name
	case s.owner.owner == nil:
		return name
	case section.IsRole():
		return s.owner.subject() + " " + string(section) + " " + name
	case section == schemafile.Indexes:
		return s.owner.subject() + "#" + name
	default:
		return s.owner.subject() + "." + name
	}
}

func (m *migration) compare(before, target *schemafile.File) {
	c := &comparison{migration: m, entered: Auto}
	if before.Mode() != target.Mode() {
		c.entered = Mode(target.Mode())
	}
	c.members(&spot{live: m.graph(), was: &before.Definition, written: &m.source.Definition, want: &target.Definition})
	c.settings(before, target)
	eachStrayKey(target, func(user *entry, key string) {
		m.plan.Warnings = append(m.plan.Warnings, fmt.Sprintf("the %s %s names the key %s, which the file does not have",
			user.Section.Noun(), schemafile.Name(user.Name), schemafile.Name(key)))
	})
}

func (c *comparison) settings(before, target *schemafile.File) {
	was, now := &entry{}, &entry{}
	for _, name := range DefaultSettings().asMap().Keys() {
		key := value.String(name)
		was.Set(schemafile.Constraint{Key: key, Value: settingOf(before, key)})
		now.Set(schemafile.Constraint{Key: key, Value: settingOf(target, key)})
		if was.Get(key) == now.Get(key) {
			continue
		}
		d := Difference{Action: Alter, Subject: key, Change: was.Show(key) + " → " + now.Show(key)}
		if !slices.ContainsFunc(c.source.Constraints, func(c schemafile.Constraint) bool { return c.Key == key }) {
			d.Action = Remove
		}
		if key == "mode" && c.adopted > 0 {
			d.Change += ", which declares " + schemafile.Count(c.adopted, "inferred definition", "inferred definitions")
		}
		d.scope.setting = key
		c.plan.Differences = append(c.plan.Differences, d)
	}
}

func (c *comparison) members(owner *spot) {
	var all []*entry
	for _, e := range [...]*entry{owner.was, owner.want} {
		if e != nil {
			all = append(all, e.Members...)
		}
	}
	slices.SortFunc(all, schemafile.Compare)
	for _, e := range slices.CompactFunc(all, func(a, b *entry) bool { return schemafile.Compare(a, b) == 0 }) {
		if c.tx.data.Interrupted() != nil {
			return // the next stage reports it
		}
		s := &spot{
			owner: owner, was: owner.was.Member(e.Section, e.Name),
			written: owner.written.Member(e.Section, e.Name), want: owner.want.Member(e.Section, e.Name),
		}
		switch {
		case s.want == nil:
			c.removed(s)
			continue
		case s.was == nil:
			c.added(s)
		default:
			s.live, _ = owner.live.member(e.Section, e.Name)
			c.changed(s)
		}
		c.members(s)
	}
}

// note adds a difference, which is about some constraints of a place.
func (c *comparison) note(s *spot, action Action, change string, constraints ...string) *Difference {
	c.plan.Differences = append(c.plan.Differences, Difference{
		Action: action, Subject: s.subject(), Change: change, scope: scopeOf(s, constraints),
	})
	return &c.plan.Differences[len(c.plan.Differences)-1]
}

func constraintKeys(entries ...*entry) []string {
	var keys []string
	for _, e := range entries {
		for _, c := range e.Constraints {
			keys = append(keys, c.Key)
		}
	}
	return schemafile.SortKeys(keys)
}

func (c *comparison) added(s *spot) {
	d := c.note(s, Add, s.want.Summary(), constraintKeys(s.want)...)
	d.Checked = s.owner.was != nil && !s.want.Section.IsLabel() && slices.ContainsFunc(d.scope.constraints, canBreak)
	// In an empty graph there is nothing to rename. Beside other names, a missing one is likely a slip.
	if s.written != nil && s.written.RenamedFrom != "" && s.owner.was != nil {
		var others []string
		for _, e := range s.owner.was.In(s.want.Section) {
			others = append(others, e.Name)
		}
		if old := s.written.RenamedFrom; len(others) > 0 {
			c.plan.Warnings = append(c.plan.Warnings, fmt.Sprintf("%s: %s is new, as there is no %s to rename%s",
				s.written.Place, d.Subject, schemafile.Name(old), schemafile.Visible(fault.Suggest(old, others))))
		}
	}
}

// canBreak reports whether stored data can break a constraint.
func canBreak(key string) bool { return constraintKinds[key] != nil && !constraintKinds[key].harmless }

func (c *comparison) removed(s *spot) {
	d := c.note(s, Remove, s.was.Summary())
	d.Checked, d.scope.removal = s.was.Section != schemafile.Indexes, true
	if s.was.Section.IsRole() && s.owner.owner.want.Member(schemafile.VertexTypes, s.was.Name) == nil {
		d.Checked = false // it goes with its vertex type, where the data is counted
	}
	if s.owner.written == nil || s.was.Section.IsRole() {
		return
	}
	for _, e := range s.owner.written.In(s.was.Section) {
		isNew := s.owner.was.Member(e.Section, e.Name) == nil
		switch {
		case e.RenamedFrom == s.was.Name && !isNew:
			d.Hint = fmt.Sprintf("It cannot be renamed to %s, which exists already.", schemafile.Name(e.Name))
			return
		case d.Hint == "" && isNew && e.RenamedFrom == "" && value.Same(s.owner.want.Member(e.Section, e.Name).Get("type"), s.was.Get("type")):
			d.Hint = fmt.Sprintf(`If %s is its new name, give that "renamedFrom": %s.`, schemafile.Name(e.Name), schemafile.Value(s.was.Name))
		}
	}
}

func (c *comparison) changed(s *spot) {
	first := len(c.plan.Differences)
	if r, ok := c.renames[s.live]; ok {
		d := c.note(s, Rename, "renamed to "+schemafile.Name(s.want.Name))
		d.Subject, d.Converted = s.subjectAs(r.from), r.converted
	} else {
		c.warnOfTakenName(s)
	}
	if !slices.Equal(s.was.Keys, s.want.Keys) {
		keys := func(e *entry) string { return (&entry{Section: e.Section, Keys: e.Keys}).Summary() }
		c.note(s, Alter, keys(s.was)+" → "+strings.TrimPrefix(keys(s.want), "index on "), "unique").Checked = s.want.Get("unique") == true
	}
	for _, key := range constraintKeys(s.was, s.want) {
		c.constraint(s, key)
	}
	wasInferred, isInferred := s.was.Origin != schemafile.Declared, s.want.Origin != schemafile.Declared
	switch own := c.plan.Differences[first:]; {
	case !wasInferred && isInferred:
		c.note(s, Remove, "declaration: the file marks it as inferred")
	case wasInferred && isInferred:
		if i := slices.IndexFunc(own, func(d Difference) bool { return d.Checked }); i >= 0 {
			own[i].Change += " (still inferred)"
		}
	case wasInferred && c.entered.adopts(s.live.Kind()):
		c.adopted++
	case wasInferred && len(own) > 0:
		own[len(own)-1].Change += " (now declared)"
	case wasInferred:
		c.note(s, Alter, "inferred → declared")
	}
}

// warnOfTakenName explains a rename that is not made. If the old name is to go,
// its removal has a hint instead.
func (c *comparison) warnOfTakenName(s *spot) {
	if s.written == nil || s.written.RenamedFrom == "" {
		return
	}
	old := s.written.RenamedFrom
	if s.owner.was.Member(s.want.Section, old) != nil && s.owner.want.Member(s.want.Section, old) != nil {
		c.plan.Warnings = append(c.plan.Warnings, fmt.Sprintf("%s: %s is not renamed to %s, which exists already",
			s.written.Place, s.subjectAs(old), schemafile.Name(s.want.Name)))
	}
}

func (c *comparison) constraint(s *spot, key string) {
	var d *Difference
	switch was, now := s.was.Get(key), s.want.Get(key); {
	case value.Same(was, now):
		return
	case now == nil && s.was.Origin != schemafile.Declared && slices.Contains(observed, key):
		c.note(s, Alter, s.was.Phrase(key)+" → any", key) // it was never enforced
		return
	case now == nil:
		c.note(s, Remove, s.was.Phrase(key), key)
		return
	case was == nil:
		d = c.note(s, Add, s.want.Phrase(key), key)
	case slices.Contains(valueKeys[:], key) && s.was.Converts != s.want.Converts && value.Equal(was, now):
		return // it only follows its key's type
	default:
		d = c.note(s, Alter, schemafile.Name(key)+" "+s.was.Show(key)+" → "+s.want.Show(key), key)
	}
	d.Checked = canBreak(key) && s.want.Get(key) != false
	if d.Retype = key == "type"; d.Retype {
		d.scope.constraints = append(d.scope.constraints, "lenient")
	} else if key == "lenient" && !value.Same(s.was.Get("type"), s.want.Get("type")) {
		d.scope.constraints = nil // what it converts is counted with the type
	}
}
