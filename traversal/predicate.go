package traversal

// P is a predicate, such as gt(5) or containing('a').
//
// Args holds its operands: the members for within and without, the two ends
// for between, inside and outside, and other predicates for and, or and not.
type P struct {
	Name string
	Args []any
}
