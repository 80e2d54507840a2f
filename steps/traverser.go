package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valueop"
)

type form uint8

const (
	holdsNothing form = iota // the traverser that starts a traversal
	holdsValue
	holdsVertex
	holdsEdge
)

// item is a Gremlin value, with vertices and edges unboxed so that moving along
// the graph does not allocate. An attached vertex or edge is never in boxed.
type item struct {
	boxed        any
	graph        pgraph.Graph
	num, out, in pgraph.Num
	edgeType     pgraph.TypeNum
	form         form
	// backwards marks an edge that was reached from its target, where otherV() will ask.
	backwards bool
}

func itemOf(v any) item {
	var it item
	it.set(v)
	return it
}

func (it *item) set(v any) {
	switch v := v.(type) {
	case pgraph.Vertex:
		it.setVertex(v.Graph, v.Num)
	case pgraph.Edge:
		it.setEdge(v.Graph, v.Link)
	default:
		it.boxed, it.form = v, holdsValue
	}
}

func (it *item) setVertex(graph pgraph.Graph, num pgraph.Num) {
	it.graph, it.num, it.form = graph, num, holdsVertex
}

func (it *item) setEdge(graph pgraph.Graph, link pgraph.Link) {
	it.graph, it.num, it.out, it.in, it.edgeType, it.form = graph, link.Edge, link.Out, link.In, link.Type, holdsEdge
	it.backwards = false
}

// get returns the value. For a vertex or an edge it allocates a handle.
func (it *item) get() any {
	switch it.form {
	case holdsValue:
		return it.boxed
	case holdsVertex:
		return pgraph.Vertex{Graph: it.graph, Num: it.num}
	case holdsEdge:
		return pgraph.Edge{Graph: it.graph, Link: it.link()}
	}
	return nil
}

// ref names the vertex or edge, if that is what the item holds.
func (it *item) ref() (pgraph.Ref, bool) {
	if it.form == holdsEdge {
		return pgraph.Ref{Kind: pgraph.EdgeKind, Num: it.num}, true
	}
	return pgraph.Ref{Kind: pgraph.VertexKind, Num: it.num}, it.form == holdsVertex
}

func (it *item) link() pgraph.Link {
	return pgraph.Link{Edge: it.num, Out: it.out, In: it.in, Type: it.edgeType}
}

// same is value.Same.
func (it *item) same(other *item) bool {
	if it.form != holdsValue && other.form != holdsValue && it.graph == other.graph {
		return it.form == other.form && it.num == other.num
	}
	return value.Same(it.get(), other.get())
}

// size estimates the memory that the item holds on to.
func (it *item) size() int64 {
	if it.form == holdsValue {
		return valueop.Size(it.boxed)
	}
	return 0
}

// traverser is an item on its way through a pipeline, bulk times over.
//
// Its path is history and then the item itself, so a step that makes many
// traversers of one extends the path once.
type traverser struct {
	item
	labels  []string // the step labels on the item
	history *pathNode
	bulk    int64
	sack    any
	loop    *loop
}

// traverserSize is what a buffered traverser is charged, beside its item.
const traverserSize = 192

// pathNode is one earlier place of a traverser. Nodes are shared, and never
// change. Unless whole paths are kept, only labelled places have one.
type pathNode struct {
	item
	labels []string
	before *pathNode
}

// loop counts the turns of the innermost repeat. Loops are shared, and never
// change.
type loop struct {
	name  string
	turns int
	outer *loop
}

// path returns what has been kept of the traverser's path.
func (t *traverser) path() *value.Path {
	path := &value.Path{}
	if t.form != holdsNothing {
		path.Objects, path.Labels = append(path.Objects, t.get()), append(path.Labels, t.labels)
	}
	for node := t.history; node != nil; node = node.before {
		path.Objects, path.Labels = append(path.Objects, node.get()), append(path.Labels, node.labels)
	}
	slices.Reverse(path.Objects)
	slices.Reverse(path.Labels)
	return path
}

// labelled returns the last item that has a step label, or nil.
func (t *traverser) labelled(label string) *item {
	if slices.Contains(t.labels, label) {
		return &t.item
	}
	for node := t.history; node != nil; node = node.before {
		if slices.Contains(node.labels, label) {
			return &node.item
		}
	}
	return nil
}
