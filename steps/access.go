package steps

// Access is the filters and order that a step which reads elements has taken
// over from the steps after it, so that the graph can use an index.
type Access struct {
	// Filters are has steps that the elements must pass.
	Filters []*Step
}
