package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/changelog"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/traversal"
)

// Mode says what becomes of a write with an unknown label, key or connection.
type Mode string

// The modes.
const (
	Auto   Mode = "auto"   // it extends the schema
	Known  Mode = "known"  // labels and keys must be declared
	Strict Mode = "strict" // and so must each label's keys and connections
)

// Validation says when constraints are checked.
type Validation string

// The times of validation.
const (
	AtWrite  Validation = "write"
	AtCommit Validation = "commit"
	Off      Validation = "off"
)

// IDs says what generated ids are.
type IDs string

// The kinds of generated id.
const (
	LongIDs IDs = "long"
	UUIDIDs IDs = "uuid" // the text of a random UUID
)

// InferredCardinality is a default cardinality that lets a key go on as it has been written.
const InferredCardinality traversal.Cardinality = "inferred"

// Settings are a graph's settings. They are stored with its schema.
type Settings struct {
	Mode               Mode
	Validation         Validation
	DefaultCardinality traversal.Cardinality
	IDs                IDs
	// NullProperties stores a null value, which otherwise removes the property.
	NullProperties bool
	// MultiLabels lets the label a in a query match the label a::b.
	MultiLabels bool
	// CheckNames refuses, in known and strict, reads of names that exist nowhere.
	CheckNames bool
	// Log names a change log that records every transaction.
	Log string
}

// DefaultSettings returns the settings under which a graph behaves like TinkerGraph.
func DefaultSettings() Settings {
	return Settings{Mode: Auto, Validation: AtWrite, DefaultCardinality: traversal.Single, IDs: LongIDs, CheckNames: true}
}

// asMap returns the settings by the names that configure takes.
func (s Settings) asMap() *value.Map {
	var log any
	if s.Log != "" {
		log = s.Log
	}
	return value.MapOf(
		"mode", string(s.Mode), "validation", string(s.Validation),
		"defaultCardinality", string(s.DefaultCardinality), "ids", string(s.IDs),
		"nullProperties", s.NullProperties, "multiLabels", s.MultiLabels, "checkNames", s.CheckNames, "log", log,
	)
}

// with returns the settings with those of a map, by name, in their place.
func (s Settings) with(changes *value.Map) (Settings, error) {
	for key, v := range changes.All() {
		if err := s.set(value.String(key), v); err != nil {
			return Settings{}, err
		}
	}
	return s, nil
}

func (s *Settings) set(name string, v any) error {
	var err error
	switch name {
	case "mode":
		s.Mode, err = schematx.Choice(v, Auto, Known, Strict)
	case "validation":
		s.Validation, err = schematx.Choice(v, AtWrite, AtCommit, Off)
	case "defaultCardinality":
		s.DefaultCardinality, err = schematx.Choice(v, traversal.Single, traversal.List, traversal.Set, InferredCardinality)
	case "ids":
		s.IDs, err = schematx.Choice(v, LongIDs, UUIDIDs)
	case "nullProperties":
		s.NullProperties, err = boolean(v)
	case "multiLabels":
		s.MultiLabels, err = boolean(v)
	case "checkNames":
		s.CheckNames, err = boolean(v)
	case "log":
		if s.Log = ""; v != nil {
			if s.Log, err = changelog.Name(v); err != nil {
				return fault.New(fault.Argument, "the setting log: %w", err)
			}
		}
	default:
		return fault.New(fault.Argument, "there is no setting %s%s", name, fault.Suggest(name, texts(s.asMap().Keys())))
	}
	if err != nil {
		return fault.New(fault.Argument, "the setting %s %w, but is %s", name, err, schematx.Show(v))
	}
	return nil
}

// adopts reports whether a mode leaves no room for an inferred definition of the kind.
func (m Mode) adopts(kind Kind) bool { return m == Strict || m == Known && kind != Role }

// texts returns the items of a list, which are known to be strings.
func texts(list []any) []string {
	names := make([]string, len(list))
	for i, item := range list {
		names[i], _ = item.(string)
	}
	return slices.Clip(names)
}

func listOf(names []string) []any {
	list := make([]any, len(names))
	for i, name := range names {
		list[i] = name
	}
	return list
}
