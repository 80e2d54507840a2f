package value

// Char is one character, as distinct from a string of length one.
type Char rune

// Date is Java's Date, which drivers before 3.8 send: milliseconds since 1970.
type Date int64

// Timestamp is Java's SQL Timestamp: milliseconds since 1970.
type Timestamp int64

// Duration is a length of time. It spans more than time.Duration can, as
// Java's does. Nanos is never negative.
type Duration struct {
	Seconds int64
	Nanos   int32
}

// Class names a Java class, such as "java.lang.String".
type Class string

// Enum is one of Gremlin's tokens, such as T.id or Direction.OUT.
type Enum interface {
	// EnumType is the name before the dot.
	EnumType() string
	// String is the name after it.
	String() string
}

// Extension is a value that Gremlin passes along and never looks into, such as
// a script's object. Two are equal when their type names and texts are.
type Extension interface {
	TypeName() string
	String() string
}
