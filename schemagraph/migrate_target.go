package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schemafile"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/store/memory"
)

// target returns the schema that the migration is to end with.
func (m *migration) target() (*schemafile.File, error) {
	wanted := m.file()
	if !m.options.Merge && !m.source.JanusGraph {
		isReset := func(c schemafile.Constraint) bool { return slices.Contains(schemaSettings, c.Key) }
		wanted.Definition = entry{Constraints: slices.DeleteFunc(wanted.Constraints, isReset)}
	}
	if err := m.merge(&wanted.Definition, &m.source.Definition); err != nil {
		return nil, err
	}
	wanted.Walk(func(owner, e *entry) {
		if e.Origin == schemafile.Inferred && wanted.NeedsDeclared(owner, e) || enforces(e) {
			e.Origin = schemafile.Declared
		}
	})
	keepObservations(m.graph(), &wanted.Definition)
	return m.canonical(wanted)
}

// observed are the constraints that inference sets.
var observed = []string{"type", "cardinality", "targets"}

// enforces reports whether an entry has a constraint that no inferred definition can have.
func enforces(e *entry) bool {
	return slices.ContainsFunc(e.Constraints, func(c schemafile.Constraint) bool {
		return c.Value != nil && isEnforcing(c.Key) && !slices.Contains(observed, c.Key)
	})
}

// merge lays a file's entry over the schema's. What the file only marks as
// inferred does not replace what the schema knows.
func (m *migration) merge(into, from *entry) error {
	declares := from.Origin == schemafile.Declared || enforces(from)
	if into.Place = from.Place; declares {
		into.Origin, into.Keys = schemafile.Declared, from.Keys
	}
	for _, c := range from.Constraints {
		if declares || !slices.Contains(observed, c.Key) {
			into.Set(c)
		}
	}
	for _, member := range from.Members {
		switch existing := into.Member(member.Section, member.Name); {
		case existing != nil:
			if err := m.merge(existing, member); err != nil {
				return err
			}
		case member.Origin == schemafile.Referenced:
			_, err := m.Require(sectionKinds[member.Section], member.Name)
			return member.Place.Blame(err)
		default:
			into.Members = append(into.Members, member)
		}
	}
	return nil
}

// keepObservations gives an inferred key the type and cardinality that the file
// leaves out and its values have.
func keepObservations(owner Definition, e *entry) {
	for _, member := range e.Members {
		d, ok := owner.member(member.Section, member.Name)
		if !ok {
			continue
		}
		if member.Origin != schemafile.Declared && d.Inferred() && d.Kind() == PropertyType && !d.tx.hasNoValues(d.def()) {
			for _, key := range observed {
				if member.Get(key) == nil {
					member.Set(schemafile.Constraint{Key: key, Value: d.Constraint(key)})
				}
			}
		}
		keepObservations(d, member)
	}
}

// canonical declares a file in an empty graph, and describes the result. That
// finds its mistakes, and spells each value as the schema would.
func (m *migration) canonical(file *schemafile.File) (*schemafile.File, error) {
	settings := DefaultSettings()
	for i, c := range file.Constraints {
		if c.Value != nil {
			if err := settings.set(c.Key, c.Value); err != nil {
				return nil, c.Place.Blame(err)
			}
			file.Constraints[i].Value, _ = settings.asMap().Get(c.Key)
		}
	}
	db, err := datagraph.Open(memory.New(), pgraph.Options{})
	if err != nil {
		return nil, err
	}
	keeper, err := openKeeper(db, Options{})
	if err != nil {
		return nil, err
	}
	tx, err := keeper.begin(schematx.TxOptions{})
	if err != nil {
		return nil, err
	}
	defer tx.Rollback()
	if _, err := m.reconcile(tx.Schema(), file); err != nil {
		return nil, err
	}
	return tx.Schema().file(), nil
}
