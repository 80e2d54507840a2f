package pgraph

// Num is an element's dense internal number. Vertices and edges are numbered
// apart, from 1.
type Num uint64

// TypeNum is the number of a label, a key or an index. They share one series,
// from 1.
type TypeNum uint32

// Kind tells vertices from edges.
type Kind uint8

// The kinds of element that have a Num.
const (
	VertexKind Kind = iota
	EdgeKind
)

func (k Kind) String() string {
	if k == EdgeKind {
		return "edge"
	}
	return "vertex"
}

// Title is String for the start of a sentence.
func (k Kind) Title() string {
	if k == EdgeKind {
		return "Edge"
	}
	return "Vertex"
}

// Ref names a vertex or an edge of some graph.
type Ref struct {
	Kind Kind
	Num  Num
}

// Direction says which of a vertex's edges are meant.
type Direction uint8

// The directions.
const (
	Out Direction = 1 << iota
	In
	Both = Out | In
)

// Link is what is known of an edge without reading its record.
type Link struct {
	Edge, Out, In Num
	Type          TypeNum
}

// Run is some of a vertex's edges, all of one type and direction. Others holds
// the far end of each. Its slices must not be changed.
type Run struct {
	Type          TypeNum
	Direction     Direction
	Edges, Others []Num
}

// Link returns the run's i-th edge, given the vertex that the run belongs to.
func (r *Run) Link(vertex Num, i int) Link {
	if r.Direction == Out {
		return Link{Edge: r.Edges[i], Out: vertex, In: r.Others[i], Type: r.Type}
	}
	return Link{Edge: r.Edges[i], Out: r.Others[i], In: vertex, Type: r.Type}
}

// Prop is one value of one key.
type Prop struct {
	Key TypeNum
	// Name is the key's name. Reads fill it in, and writes ignore it.
	Name  string
	Value any

	// The rest is for a vertex's properties only. The id is ID if that is not
	// nil, and else follows from the vertex and Serial. A write of a Prop that
	// has neither generates one.
	Meta   []Prop
	ID     any
	Serial uint16
}

// Graph is what steps read: a transaction's data graph, or its schema graph.
//
// A read that has no error result, and fails, returns a zero value and leaves
// its error in Err. Whoever hands a result on must check Err first.
//
// A nil *Names stands for all labels or keys. A visit may write to the graph:
// elements that it adds are not visited. Its error ends the call, which returns
// it. An element that the transaction has removed keeps its id, label and ends,
// and has no properties or edges.
type Graph interface {
	Err() error

	// Find returns the element with an id. Text is an id's identity.
	Find(kind Kind, id any) (Num, bool)
	Exists(element Ref) bool
	ID(element Ref) any
	Label(element Ref) string
	HasLabel(element Ref, labels *Names) bool
	Link(edge Num) Link

	// Value returns the element's first value for the keys, and how many values
	// there are, counting no further than 2.
	Value(element Ref, keys *Names) (first any, count int)
	// Props appends the element's properties for the keys to dst.
	Props(dst []Prop, element Ref, keys *Names) []Prop
	// Has reports whether some value of the element meets the condition.
	Has(element Ref, condition *Condition) bool

	// Select visits the elements that meet a query, through an index if one
	// serves.
	Select(kind Kind, query *Query, visit func(Num) error) error
	// Count is exact, and scans nothing.
	Count(kind Kind, labels *Names) int64

	// Adjacent visits a vertex's edges without reading their records: outgoing
	// before incoming, and in each type by sort key or else by age.
	Adjacent(vertex Num, direction Direction, labels *Names, visit func(Run) error) error
	Degree(vertex Num, direction Direction, labels *Names) int64
	// Incident visits those of a vertex's edges that meet a query, through a
	// vertex-centric index if one serves.
	Incident(vertex Num, direction Direction, query *Query, visit func(Link) error) error

	// Access says how Select would answer a query, or with a direction other
	// than 0, how Incident would.
	Access(kind Kind, direction Direction, query *Query) Access
	// Examined counts the elements that Select and Incident have looked at.
	Examined() int64
}
