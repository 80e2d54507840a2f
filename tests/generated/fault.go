package generated

import "strings"

// Fault is a fault of Gremlin Server 3.8.1 that generated traversals meet by
// chance. Each has a wording that means the same and does not meet it, so a
// server that answers the two wordings differently has shown the fault itself.
// A Fault may also be several, joined with |.
type Fault uint8

// The faults, in the order of docs/reference-server.md.
const (
	LocalReducesNothing Fault = 1 << iota
	MatchKeepsResults
	GroupLeaksState

	AllFaults = LocalReducesNothing | MatchKeepsResults | GroupLeaksState
)

func (f Fault) String() string {
	switch f {
	case LocalReducesNothing:
		return "local() runs a reducer on no input"
	case MatchKeepsResults:
		return "match() keeps results from the traverser before"
	case GroupLeaksState:
		return "group() leaks a barrier's empty state"
	}
	return "several faults together"
}

// localOf words local(child). A union() asks its arm for results only once its
// first step has input.
func (g *writer) localOf(child string) string {
	if g.avoids&LocalReducesNothing != 0 {
		child = "__.union(__.identity()" + child[len("__"):] + ")"
	}
	return ".local(" + child + ")"
}

// matchOf words match(patterns). A barrier leaves no result behind in it.
func (g *writer) matchOf(patterns string) string {
	if g.avoids&MatchKeepsResults != 0 {
		return ".match(" + patterns + ").barrier()"
	}
	return ".match(" + patterns + ")"
}

// groupOf words group() with its two by(). The state leaks for a key that gets no
// value, so each gets a list of one or none, and a second group() unwraps these.
func (g *writer) groupOf(modulators string) string {
	if g.avoids&GroupLeaksState != 0 {
		const value = "__.select(Column.values).unfold()"
		return ".group()" + strings.TrimSuffix(modulators, ")") + ".fold())" +
			".map(__.unfold().filter(" + value + ").group().by(__.select(Column.keys)).by(" + value + "))"
	}
	return ".group()" + modulators
}
