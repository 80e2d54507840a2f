// Package graphson reads and writes GraphSON, Gremlin's values as JSON.
//
// A typed value is {"@type": name, "@value": payload}; strings, booleans and
// null stand bare. Version 3 also types lists, sets and maps, so that a map's
// key may be any value. The untyped forms are plain JSON, and lose types.
//
// One decoder reads all of them, since they do not contradict each other. It
// reads JSON itself, in one pass: encoding/json would lose the order of a map's
// keys and the digits of a BigDecimal.
package graphson

// Version is a version of GraphSON.
type Version int

// The versions that can be written.
const (
	V2 Version = 2
	V3 Version = 3
)

// The names of the types that both the encoder and the decoder know.
const (
	typeByte             = "gx:Byte"
	typeShort            = "gx:Int16"
	typeInt              = "g:Int32"
	typeLong             = "g:Int64"
	typeFloat            = "g:Float"
	typeDouble           = "g:Double"
	typeBigInteger       = "gx:BigInteger"
	typeBigDecimal       = "gx:BigDecimal"
	typeChar             = "gx:Char"
	typeUUID             = "g:UUID"
	typeBinary           = "gx:ByteBuffer"
	typeClass            = "g:Class"
	typeDate             = "g:Date"
	typeTimestamp        = "g:Timestamp"
	typeInstant          = "gx:Instant"
	typeOffsetDateTime   = "gx:OffsetDateTime"
	typeDuration         = "gx:Duration"
	typeList             = "g:List"
	typeSet              = "g:Set"
	typeMap              = "g:Map"
	typeBulkSet          = "g:BulkSet"
	typePath             = "g:Path"
	typeTree             = "g:Tree"
	typeVertex           = "g:Vertex"
	typeEdge             = "g:Edge"
	typeVertexProperty   = "g:VertexProperty"
	typeProperty         = "g:Property"
	typeGraph            = "tinker:graph"
	typeMetrics          = "g:Metrics"
	typeTraversalMetrics = "g:TraversalMetrics"
	typeTraverser        = "g:Traverser"
	typeBytecode         = "g:Bytecode"
	typeBinding          = "g:Binding"
	typeP                = "g:P"
	typeTextP            = "g:TextP"
	typeLambda           = "g:Lambda"
	typeJanusGraphP      = "janusgraph:JanusGraphP"
	typeRelationID       = "janusgraph:RelationIdentifier"
	typeGeoshape         = "janusgraph:Geoshape"
)
