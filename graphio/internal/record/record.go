// Package record is what the file formats and the loader agree on.
//
// A reader turns a file into plain Elements, each with its place, and knows
// nothing of transactions. A writer is given a Graph, and lists in Losses
// whatever its format cannot hold.
package record

import (
	"io"
	"strconv"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/traversal"
)

// Place is a position in a file. Both parts count from 1, and are 0 if unknown.
// In a table the column is that of a cell, and elsewhere of a byte.
type Place struct{ Line, Column int }

// Element is a vertex or an edge as a file has it.
type Element struct {
	Kind pgraph.Kind
	// ID is nil if the file gives none, and Label is empty.
	ID    any
	Label string
	// From and To are the ids of an edge's ends.
	From, To   any
	Properties []Property
	Traits     Traits

	Place
	// FromColumn and ToColumn place the ends, if they have cells of their own.
	FromColumn, ToColumn int
}

// Traits are the ways in which an element needs special care.
type Traits uint8

// The traits.
const (
	// Broken marks a vertex whose faults the reader has reported. It is not
	// loaded, and the edges that miss it are not reported as well.
	Broken Traits = 1 << iota
	// Partial marks a vertex that may go on in a later row with the same id.
	Partial
	// Unordered marks an edge that is to be created in the order of its id, as
	// its place in the file says nothing.
	Unordered
	// Mirror marks an edge that is listed at its target, and is left out if it
	// is also listed at its source.
	Mirror
	// LocalID marks an edge whose id may be unique only among the edges between
	// its two ends.
	LocalID
)

// Property is one value of one key.
type Property struct {
	Key   string
	Value any
	Place

	// The rest is for a vertex's properties only. Without a Cardinality, every
	// value of a repeated key is kept.
	Cardinality traversal.Cardinality
	ID          any
	Meta        []value.Property
	// OfArray says that the value is one of a cell that may hold several.
	OfArray bool
}

// Sink takes what a reader finds. An error from it ends the reading.
type Sink interface {
	// Add copies an element, so the reader may reuse it and its Properties.
	Add(*Element) error
	// Refuse reports a fault after which reading can go on.
	Refuse(*Fault) error
	// Note tells the user of something that was assumed or passed over.
	Note(text string)
}

// Opener opens a file's text, in UTF-8 without a byte-order mark, from its start.
type Opener func() (io.ReadCloser, error)

// Fault is an error at a place in the file that is being read.
type Fault struct {
	Place
	Err error
}

func (f *Fault) Error() string { return f.Err.Error() }

func (f *Fault) Unwrap() error { return f.Err }

// IDOfText returns the id that a format without types means by a text. A plain
// integer, such as 8 but not 008, is a Long unless ids are to stay text.
func IDOfText(text string, staysText bool) any {
	if !staysText && IsPlainInteger(text) {
		if n, err := strconv.Atoi(text); err == nil { // much quicker than ParseInt
			return int64(n)
		}
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return n
		}
	}
	return text
}

// IsPlainInteger reports whether text is an integer as a program prints one.
func IsPlainInteger[T string | []byte](text T) bool {
	digits := text
	if len(text) > 0 && text[0] == '-' {
		digits = text[1:]
	}
	if len(digits) == 0 || digits[0] == '0' && len(text) > 1 {
		return false
	}
	for i := range len(digits) {
		if digits[i]-'0' > 9 {
			return false
		}
	}
	return true
}

// Graph is a graph that is being written. It may be walked more than once, and
// gives the same elements each time, with their properties.
type Graph interface {
	Vertices(visit func(*value.Vertex) error) error
	Edges(visit func(*value.Edge) error) error
	// Incident visits the edges of the vertex that Vertices is visiting. Those of
	// one label come together.
	Incident(direction pgraph.Direction, visit func(*value.Edge) error) error
}
