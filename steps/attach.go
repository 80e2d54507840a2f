package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// attached returns the graph's own vertex or edge for a copy of one, such as a
// client sends. Anything else, and a copy of what is not there, stays as it is.
func (r *run) attached(it *item) *item {
	if it.form != holdsValue {
		return it
	}
	return r.findCopy(it)
}

func (r *run) findCopy(it *item) *item {
	graph := r.env.Graph
	switch copied := it.boxed.(type) {
	case *value.Vertex:
		if num, ok := graph.Find(pgraph.VertexKind, copied.ID); ok {
			return &item{graph: graph, num: num, form: holdsVertex}
		}
	case *value.Edge:
		if num, ok := graph.Find(pgraph.EdgeKind, copied.ID); ok {
			found := &item{}
			found.setEdge(graph, graph.Link(num))
			return found
		}
	}
	return it
}

// attachedAs is attached for a step that takes only vertices, or only edges.
func (r *run) attachedAs(want form, it *item, step string) (*item, error) {
	if it = r.attached(it); it.form == want {
		return it, nil
	}
	if want == holdsVertex {
		return nil, cannotTake(step, "a vertex", it.get())
	}
	return nil, cannotTake(step, "an edge", it.get())
}

// cannotTake is the error of a step that was pushed the wrong kind of thing.
func cannotTake(step, want string, got any) error {
	switch got.(type) {
	case nil:
		return fault.New(fault.Evaluation, "%s() takes %s, but was given null", step, want)
	case *value.Vertex, *value.Edge:
		return fault.New(fault.Evaluation, "%s() takes %s, but was given %s, which is a copy that may not be in this graph",
			step, want, value.String(got))
	}
	return fault.New(fault.Evaluation, "%s() takes %s, but was given the %s %.100s",
		step, want, value.TypeName(got), value.String(got))
}

// propsOf appends to dst the properties of a vertex, an edge or a vertex
// property. It reports false for anything else. A copy gives those that it has.
func propsOf(dst []pgraph.Prop, it *item, keys *pgraph.Names) ([]pgraph.Prop, bool) {
	if ref, ok := it.ref(); ok {
		return it.graph.Props(dst, ref, keys), true
	}
	switch holder := it.boxed.(type) {
	case *pgraph.VertexProperty:
		for _, meta := range holder.Meta() {
			if keys.Has(meta.Name) {
				dst = append(dst, meta)
			}
		}
	case *value.VertexProperty:
		dst = appendCopiedProps(dst, holder.Properties, keys)
	case *value.Edge:
		dst = appendCopiedProps(dst, holder.Properties, keys)
	case *value.Vertex:
		for _, p := range holder.Properties {
			if keys.Has(p.Key) {
				meta := appendCopiedProps(nil, p.Properties, nil)
				dst = append(dst, pgraph.Prop{Name: p.Key, Value: p.Value, ID: p.ID, Meta: meta})
			}
		}
	default:
		return dst, false
	}
	return dst, true
}

func appendCopiedProps(dst []pgraph.Prop, properties []*value.Property, keys *pgraph.Names) []pgraph.Prop {
	for _, p := range properties {
		if keys.Has(p.Key) {
			dst = append(dst, pgraph.Prop{Name: p.Key, Value: p.Value})
		}
	}
	return dst
}

// propertyOf returns one of the properties that propsOf gave, as a value.
func propertyOf(it *item, p pgraph.Prop) any {
	if it.form == holdsVertex {
		return &pgraph.VertexProperty{Vertex: pgraph.Vertex{Graph: it.graph, Num: it.num}, Prop: p}
	}
	switch owner := it.get().(type) {
	case valuebase.Attached:
		return &pgraph.Property{Owner: owner, Prop: p}
	case *value.Vertex:
		for _, copied := range owner.Properties {
			if copied.Key == p.Name && value.Same(copied.ID, p.ID) {
				return copied
			}
		}
	}
	return &value.Property{Key: p.Name, Value: p.Value}
}
