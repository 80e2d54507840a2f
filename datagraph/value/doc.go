// Package value holds Gremlin's values, and the one definition of their
// equality, order, arithmetic and text.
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
//	elements        *Vertex, *Edge, *VertexProperty, *Property, *Graph, or an Attached
//	tokens          an Enum, or a Class
//	anything else   an Extension
//
// Normalize turns other Go values into these. A value is not changed once it
// has been handed on, so it may be shared without copying.
package value
