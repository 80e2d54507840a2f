package schemagraph

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schemafile"
	"github.com/trellis/trellis/internal/schematx"
)

// MigrateOptions say what becomes of the part of a schema that a file leaves out.
// With neither, a file that leaves something out is refused.
type MigrateOptions struct {
	// Drop removes it. Data is never removed, and stands in the way.
	Drop bool `json:"drop"`
	// Merge keeps it. A file in JanusGraph's format is always merged.
	Merge bool `json:"merge"`
}

// Plan lists the changes that would make the schema equal to a schema file, with
// the stored data that stands in their way. It changes nothing, and works in a
// read-only transaction and on a locked schema.
func (s Schema) Plan(file string, options MigrateOptions) (plan Plan, err error) {
	locked := s.Locked()
	err = s.dryRun(func() error {
		m := &migration{Schema: s, options: options}
		impact, err := s.measure(func() error { return m.run(file) })
		if err == nil {
			plan = m.plan
			plan.blame(impact.Obstacles)
		}
		return err
	})
	if locked && len(plan.Differences) > 0 {
		plan.Locked = true
	}
	return plan, err
}

// Apply makes the changes that Plan lists, all or none, and returns them. As with
// any change to the schema, it is the commit that refuses data which stands in
// their way, so the transaction may go on to mend that.
func (s Schema) Apply(file string, options MigrateOptions) (Plan, error) {
	if err := s.tx.checkWritable(); err != nil {
		return Plan{}, err
	}
	m := &migration{Schema: s, options: options}
	if err := s.tx.atomically(func() error { return m.run(file) }); err != nil {
		return Plan{}, err
	}
	s.tx.warnings = append(s.tx.warnings, m.plan.Warnings...)
	m.plan.Applied = true
	return m.plan, nil
}

// Load merges a schema file into the schema. Loading it twice changes nothing.
func (s Schema) Load(file string) (Plan, error) { return s.Apply(file, MigrateOptions{Merge: true}) }

// migration takes a schema to what a file says.
type migration struct {
	Schema
	options MigrateOptions
	source  *schemafile.File
	// renames holds the old name of what has been renamed.
	renames map[Definition]rename
	plan    Plan
}

type rename struct {
	from      string
	converted int64
}

func (m *migration) run(text string) (err error) {
	if m.options.Drop && m.options.Merge {
		return fault.New(fault.Argument, "drop removes what the file leaves out, and merge keeps it; choose one")
	}
	if m.source, err = schemafile.Parse(text); err != nil {
		return err
	}
	m.renames = map[Definition]rename{}
	if err := m.renameMembers(m.graph(), &m.source.Definition); err != nil {
		return err
	}
	before := m.file()
	target, err := m.target()
	if err != nil {
		return err
	}
	m.compare(before, target)
	if err := m.checkRemovals(); err != nil {
		return err
	}
	warnings := m.tx.warnings
	converted, err := m.reconcile(m.Schema, target)
	m.plan.Warnings = slices.Concat(m.source.Warnings, m.tx.warnings[len(warnings):], m.plan.Warnings)
	m.tx.warnings = warnings
	for i := range m.plan.Differences {
		d := &m.plan.Differences[i]
		for _, key := range d.scope.constraints {
			d.Converted += converted[setting{d.scope.entry, key}]
		}
	}
	return err
}

// renameMembers makes the renames that are yet to be made: those whose old name
// exists, and whose new one is free or is freed by another.
func (m *migration) renameMembers(owner Definition, e *entry) error {
	for again := true; again; {
		if err := m.tx.data.Interrupted(); err != nil {
			return err
		}
		again = false
		for _, member := range e.Members {
			d, exists := owner.member(member.Section, member.RenamedFrom)
			if _, taken := owner.member(member.Section, member.Name); !exists || taken || m.renames[d].from != "" {
				continue
			}
			if err := m.rename(d, member); err != nil {
				return member.Place.Blame(err)
			}
			again = true
		}
	}
	// A graph-wide key comes before the labels, whose meta-properties follow its own.
	for _, member := range slices.Concat(e.In(schemafile.Properties), e.In(schemafile.VertexTypes), e.In(schemafile.EdgeTypes)) {
		if d, ok := owner.member(member.Section, member.Name); ok {
			if err := m.renameMembers(d, member); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *migration) rename(d Definition, e *entry) error {
	converted := m.tx.converted
	err := d.Rename(e.Name)
	m.renames[d] = rename{e.RenamedFrom, m.tx.converted - converted}
	return err
}

// checkRemovals refuses to remove without leave. A plan only marks the removals.
func (m *migration) checkRemovals() error {
	var removals []string
	for i := range m.plan.Differences {
		if d := &m.plan.Differences[i]; d.Action == Remove && !m.options.Drop {
			d.NeedsDrop = true
			removals = append(removals, fmt.Sprintf("%s (%s)", d.Subject, d.Change))
		}
	}
	if len(removals) == 0 || m.tx.rehearsing {
		return nil
	}
	if len(removals) > maxExamples {
		removals = append(removals[:maxExamples], fmt.Sprint("and ", len(removals)-maxExamples, " more"))
	}
	return fault.New(schematx.CodeDrop, "the file leaves out %s; drop removes what it leaves out, and merge keeps it", strings.Join(removals, ", "))
}

// schemaSettings are reset by a file that leaves them out. The others belong to
// the graph's deployment, such as its dialect, and change only when a file names them.
var schemaSettings = []string{"mode", "validation", "checkNames"}

// settingOf returns a setting of a file that has been checked.
func settingOf(file *schemafile.File, key string) any {
	usual, _ := DefaultSettings().asMap().Get(key)
	return cmp.Or(file.Get(key), usual)
}

func settingsOf(file *schemafile.File) *value.Map {
	settings := value.NewMap()
	for _, key := range DefaultSettings().asMap().Keys() {
		settings.Set(key, settingOf(file, value.String(key)))
	}
	return settings
}
