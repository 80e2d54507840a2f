// Package graphbinary reads and writes GraphBinary 1, the default format of
// TinkerPop's drivers.
//
// A value is a type code, a flag that is 1 for null, and a payload; numbers are
// big-endian. Where the type is known from the place, the payload stands bare.
//
// The decoder trusts nothing. It allocates in proportion to the bytes that are
// really there, whatever a length field says, and it bounds nesting.
package graphbinary

// The media types of the format.
const (
	MediaType = "application/vnd.graphbinary-v1.0"
	// StringsMediaType is the Gremlin Console's: each result comes as its text.
	StringsMediaType = MediaType + "-stringd"
)

const (
	version = 0x81

	flagValue = 0
	flagNull  = 1
)

const (
	typeCustom           = 0x00
	typeInt              = 0x01
	typeLong             = 0x02
	typeString           = 0x03
	typeDate             = 0x04
	typeTimestamp        = 0x05
	typeClass            = 0x06
	typeDouble           = 0x07
	typeFloat            = 0x08
	typeList             = 0x09
	typeMap              = 0x0a
	typeSet              = 0x0b
	typeUUID             = 0x0c
	typeEdge             = 0x0d
	typePath             = 0x0e
	typeProperty         = 0x0f
	typeGraph            = 0x10
	typeVertex           = 0x11
	typeVertexProperty   = 0x12
	typeBinding          = 0x14
	typeBytecode         = 0x15
	typeLambda           = 0x1d
	typeP                = 0x1e
	typeTraverser        = 0x21
	typeBigDecimal       = 0x22
	typeBigInteger       = 0x23
	typeByte             = 0x24
	typeBinary           = 0x25
	typeShort            = 0x26
	typeBoolean          = 0x27
	typeTextP            = 0x28
	typeStrategy         = 0x29
	typeBulkSet          = 0x2a
	typeTree             = 0x2b
	typeMetrics          = 0x2c
	typeTraversalMetrics = 0x2d
	typeChar             = 0x80
	typeDuration         = 0x81
	typeInstant          = 0x83
	typeOffsetDateTime   = 0x88
	typeNull             = 0xfe
)

// enumTypes names the tokens' types by their codes.
var enumTypes = [256]string{
	0x13: "Barrier", 0x16: "Cardinality", 0x17: "Column", 0x18: "Direction", 0x19: "Operator", 0x1a: "Order",
	0x1b: "Pick", 0x1c: "Pop", 0x1f: "Scope", 0x20: "T", 0x2e: "Merge", 0x2f: "DT", 0x30: "GType",
}

var enumCodes = func() map[string]byte {
	codes := map[string]byte{}
	for code, name := range enumTypes {
		if name != "" {
			codes[name] = byte(code)
		}
	}
	return codes
}()

// foreignTypes names the types that Trellis has no value for.
var foreignTypes = map[byte]string{
	0x82: "InetAddress", 0x84: "LocalDate", 0x85: "LocalDateTime", 0x86: "LocalTime",
	0x87: "MonthDay", 0x89: "OffsetTime", 0x8a: "Period", 0x8b: "Year", 0x8c: "YearMonth",
	0x8d: "ZonedDateTime", 0x8e: "ZoneOffset",
}
