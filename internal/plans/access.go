package plans

// Access is what strategies have settled about how a step does its work, mostly
// from the steps after it. Copies of a plan share its slices.
type Access struct {
	// Filters are has steps that the elements must pass, which for a move are the
	// edges. Each was accepted by Inspector.Takes.
	Filters []*Step
	// NoIndex forbids indexes.
	NoIndex bool

	// First, if not 0, says that only so many results are wanted: for order() its
	// own first, and for a step that reads elements the first by the key OrderBy
	// for each traverser. Either may give more.
	First      int64
	OrderBy    string
	Descending bool

	// Counted says that the results are only counted, so the step may send on
	// its input with their number as its bulk.
	Counted bool
	// Sided makes bothE() mark which end of each edge it came from, and lets
	// otherV() rely on that.
	Sided bool
}

// EditAccess returns the step's Access, which it creates if need be.
func (s *Step) EditAccess() *Access {
	if s.Access == nil {
		s.Access = &Access{}
	}
	return s.Access
}

// Settled returns a copy of the step's Access, which is zero if it has none.
func (s *Step) Settled() Access {
	if s.Access == nil {
		return Access{}
	}
	return *s.Access
}
