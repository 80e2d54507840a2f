package valuebase

// Family is a group of types whose values can be compared with one another.
type Family uint8

// The families, in the order in which order() sorts them.
const (
	NullFamily Family = iota
	BooleanFamily
	NumberFamily
	DateFamily
	StringFamily
	UUIDFamily
	VertexFamily
	EdgeFamily
	VertexPropertyFamily
	PropertyFamily
	PathFamily
	SetFamily
	ListFamily
	MapFamily
	EntryFamily
	CharFamily
	BinaryFamily
	DurationFamily
	OtherFamily
)
