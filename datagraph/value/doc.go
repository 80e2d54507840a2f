// Package value holds Gremlin's values, and the one definition of their
// equality, order and text.
//
// A value is an any that holds one of these, and nothing else:
//
//	null            nil
//	Boolean         bool
//	Byte … Long     int8, int16, int32, int64
//	Float, Double   float32, float64
//	BigInteger      *big.Int
//	BigDecimal      Decimal
//	String          string
//	Character       Char
//	UUID            uuid.UUID
//	Binary          []byte
//	dates           time.Time (OffsetDateTime), Date, Timestamp
//	Duration        Duration
//	List            []any
//	collections     *Set, *BulkSet, *Map, Entry, *Path, *Tree
//	elements        *Vertex, *Edge, *VertexProperty, *Property, *Graph
//	tokens          an Enum, or a Class
//	anything else   an Extension, such as *Geoshape or *TraversalMetrics
//
// Normalize turns other Go values into these. A value is not changed once it
// has been handed on, so it may be shared without copying. No value contains
// itself.
//
// There are two equalities and two orders. Equal and Compare are those of
// predicates: they promote numbers, and NaN fails them. Same tells
// apart the keys of maps and the items of sets. Order sorts anything.
//
// Arithmetic, casts and the rest of what the engine does with values are in
// internal/values/valueop.
package value
