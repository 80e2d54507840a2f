package pgraph

// Query asks for the elements with some labels that meet all of some
// conditions. It must not be changed once it has been used: a transaction
// keeps it, to check at commit that its answer still holds.
type Query struct {
	Labels *Names
	Where  []*Condition

	// OrderBy asks for the order of a key, which Where must name too. It is
	// honoured only if Access says so.
	OrderBy    string
	Descending bool

	// NoIndex forbids indexes, to show that no answer depends on one.
	NoIndex bool
}

// Access says how a query is answered.
type Access struct {
	// Indexes names the schema's indexes that are used.
	Indexes []string
	// Scans says that some elements are found by looking at all of a label, or
	// at all of a vertex's edges.
	Scans bool
	// Ordered says that results come in the order that the query asked for.
	Ordered bool
}

// Condition is met by an element that has a value of Key that passes Predicate.
// With a nil Predicate any value will do.
type Condition struct {
	Key       string
	Predicate Predicate

	// Prepared is for the graph, to keep what it has worked out from the above.
	Prepared any
}

// Predicate tests values.
type Predicate interface {
	Test(v any) bool
	// Ranges returns ranges that hold every value that passes, or nil if there
	// are none to give. Exact says that every value in them passes.
	Ranges() (ranges []Range, exact bool)
	// Convert returns the same predicate on converted operands.
	Convert(convert func(any) any) Predicate
}

// Range is a stretch of the values that can be compared with its ends.
type Range struct {
	Form RangeForm
	// A nil end has no bound. An open end is not in the range.
	Low, High         any
	LowOpen, HighOpen bool
}

// RangeForm says how a Range is to be read.
type RangeForm uint8

// The forms of a Range.
const (
	Between  RangeForm = iota // from Low to High
	Point                     // equal to Low
	Prefixed                  // strings that start with Low
)
