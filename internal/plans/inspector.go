package plans

// Inspector tells strategies what a step's arguments mean, which only the step's
// definition knows. It comes from steps.Inspect.
type Inspector interface {
	// Takes reports whether a step that reads elements can make a has step part of
	// its query.
	Takes(has *Step) bool
	// IDs returns the ids that a has step lets through, if it does no more than list some.
	IDs() []any
	// Limit returns how many traversers a global limit() or range() reads at most.
	Limit() (int64, bool)
	// ComputedKey returns the key of the property that an algorithm computes, or "".
	ComputedKey() string
	// PatternsFromOrigin returns the patterns of a match() that start from its input.
	PatternsFromOrigin() []*Chain
	// WrittenKeys returns the property keys that the step is known to write.
	WrittenKeys() []string
}
