package schematx

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/traversal"
)

// Write sets one value of a key.
type Write struct {
	Key   string
	Value any
	// The rest is for a vertex's properties only. Without a Cardinality the
	// key's declared one is used, or else the graph's default.
	Cardinality traversal.Cardinality
	ID          any
	Meta        []value.Property
}

// Loaded is the cardinality of values from a file, of which none may be lost.
// A key's first value is written as usual, and a further one joins it, or is
// refused if the key is declared single.
const Loaded traversal.Cardinality = "loaded"

// ElementKey is a key of vertices or edges.
type ElementKey struct {
	Kind pgraph.Kind
	// Label is empty for a graph-wide key, which is listed for both kinds.
	Label, Name string
	// Type is None unless one is declared.
	Type datatype.Type
}
