package generated

import "slices"

type kind uint8

const (
	opaque kind = iota // anything, or a mix
	vertex
	edge
	property
	integer
	long
	double
	inexact // a number whose last digits depend on the order of a sum
	text
	list
	dictionary // from keys that come from the data
	record     // from names that the traversal gave
	entry
	path
)

// shape is the type of the values in a stream.
type shape struct {
	kind kind
	// member is the shape of a list's members, and of the values of a dictionary,
	// an entry or a property. key is that of the keys.
	member, key *shape
	fields      []named
	// loose marks a value that two right answers may differ in: a list in any
	// order, an inexact number, or what holds one.
	loose bool
}

type named struct {
	name  string
	shape shape
}

func (s shape) is(kinds ...kind) bool { return slices.Contains(kinds, s.kind) }
func (s shape) isElement() bool       { return s.is(vertex, edge) }
func (s shape) isNumber() bool        { return s.is(integer, long, double) }
func (s shape) isScalar() bool        { return s.isNumber() || s.is(text) }

// isSortable reports that order() leaves no ties between different values.
func (s shape) isSortable() bool { return s.isScalar() || s.isElement() }

func listOf(member shape, ordered bool) shape {
	return shape{kind: list, member: &member, loose: member.loose || !ordered}
}

func dictionaryOf(key, member shape) shape {
	return shape{kind: dictionary, key: &key, member: &member, loose: member.loose}
}

func recordOf(fields []named) shape {
	return shape{kind: record, fields: fields, loose: slices.ContainsFunc(fields, func(f named) bool { return f.shape.loose })}
}

// trail says what the paths of a stream hold.
type trail uint8

const (
	unknownTrail trail = iota // the paths are not determined
	anyTrail
	elementTrail
)

// stream is what is known of the traversers after some steps. It is copied by
// value, so its slices are never changed in place.
type stream struct {
	shape
	sorted   bool // their order is determined
	distinct bool // no two have the same value
	single   bool // there is at most one

	// What may be read of their past.
	labels []named
	trail  trail
	sack   bool
	inLoop bool

	moves int // how many more steps may multiply them
	place
}

// place is where in the traversal a stream is.
type place struct {
	depth int
	// partial marks a child that may be run only in part, or once for a whole
	// bulk, so that its side effects are not determined.
	partial bool
	// remembering marks the body of a repeat that reads the past, of which it must
	// therefore lose nothing.
	remembering bool
	noReducers  bool // as in the body of a repeat
}

// maps records a step that gives at most one result for each traverser.
func (s *stream) maps(to shape) {
	s.shape, s.distinct = to, s.single
	if to.loose {
		s.trail = unknownTrail
	} else if !to.isElement() {
		s.trail = min(s.trail, anyTrail)
	}
}

// spreads records a step that may give many results for each traverser.
func (s *stream) spreads(to shape) {
	s.sorted, s.single = false, false
	s.maps(to)
}

// merges records a step after which equal traversers may have moved together.
func (s *stream) merges() { s.sorted = s.sorted && s.distinct }

// picks records a step that chooses among traversers with the same value, and
// reports whether that is allowed.
func (s *stream) picks() bool {
	if s.distinct {
		return true
	}
	s.forget()
	return !s.remembering
}

func (s *stream) forget() { s.labels, s.trail, s.sack = nil, unknownTrail, false }

// reduces records a step that makes one new traverser of all.
func (s *stream) reduces(to shape) {
	s.forget()
	s.inLoop = false
	s.shape, s.sorted, s.distinct, s.single = to, true, true, true
}

// joined returns what is known of the results of several children together.
func joined(arms ...stream) stream {
	all := arms[0]
	for _, arm := range arms[1:] {
		if arm.kind != all.kind || !arm.isSortable() {
			all.shape = shape{loose: all.loose || arm.loose}
		}
		all.labels = slices.DeleteFunc(slices.Clone(all.labels), func(label named) bool {
			return !slices.ContainsFunc(arm.labels, func(other named) bool { return other.name == label.name })
		})
		all.inLoop = all.inLoop && arm.inLoop
		all.trail, all.sack, all.moves = min(all.trail, arm.trail), all.sack && arm.sack, min(all.moves, arm.moves)
	}
	all.sorted, all.distinct, all.single = false, false, false
	return all
}
