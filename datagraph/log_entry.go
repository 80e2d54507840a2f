package datagraph

import (
	"time"

	"github.com/trellis/trellis/internal/pgraph"
)

// LogEntry is what one transaction did, or a part of it.
type LogEntry struct {
	// Number is the entry's place in its log, from 1.
	Number int64
	// Commit is the number of the commit among all of the graph's.
	Commit int64
	Time   time.Time
	User   string
	// Schema is the Gremlin text of what the transaction declared, if anything.
	// Changes use the names that held after it.
	Schema string
	// Changes are in an order in which they can be made again: removed edges,
	// removed vertices, the other vertices, the other edges.
	Changes []LogChange
	// More says that the transaction goes on in the next entry.
	More bool
}

// LogChange is the net effect of a transaction on one vertex or edge.
type LogChange struct {
	Effect Effect
	Kind   ElementKind
	ID     any
	Label  string
	// Out and In are an edge's ends.
	Out, In LogEnd
	// Old has the properties that are gone, and New those that have come. One
	// that has changed is in both.
	Old, New []LogProperty
}

// LogEnd names a vertex.
type LogEnd struct {
	ID    any
	Label string
}

// LogProperty is one value of one key. Only a vertex's has an ID and Meta.
type LogProperty struct {
	Key   string
	Value any
	ID    any
	Meta  []LogProperty
}

// LogState says which entries a change log has: those after Trimmed, up to and
// including Last. Both are 0 for a log that has never been written.
type LogState struct {
	Name          string
	Trimmed, Last int64
}

// Effect is what a transaction did to an element.
type Effect uint8

// The effects.
const (
	Added   = Effect(pgraph.Added)
	Changed = Effect(pgraph.Changed)
	Removed = Effect(pgraph.Removed)
)

// String returns "added", "changed" or "removed".
func (e Effect) String() string {
	switch e {
	case Added:
		return "added"
	case Changed:
		return "changed"
	case Removed:
		return "removed"
	}
	return "unknown"
}

// ElementKind tells vertices from edges.
type ElementKind uint8

// The kinds of element.
const (
	VertexKind = ElementKind(pgraph.VertexKind)
	EdgeKind   = ElementKind(pgraph.EdgeKind)
)

// String returns "vertex" or "edge".
func (k ElementKind) String() string { return pgraph.Kind(k).String() }
