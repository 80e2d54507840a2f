package script

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// element is a vertex, edge or property that a script holds. The engine's handle
// dies with its transaction, so it also knows how to find itself again.
type element struct {
	source source
	// reference is its copy, without properties.
	reference any
	owner     *element // of a property of either kind
	handle    valuebase.Attached
	epoch     uint64 // in which handle is good
}

// Structure implements valuebase.Attached, by which elements equal, sort and print.
func (e *element) Structure() valuebase.Structure { return valueop.StructureOf(e.reference) }

// ID implements valuebase.Attached.
func (e *element) ID() any {
	id, _ := valueop.ElementID(e.reference)
	return id
}

// Detach implements valuebase.Attached.
func (e *element) Detach(bool) any { return e.reference }

func (e *element) count(c *census) {
	c.bytes += 2*objectSize + valueop.Size(e.reference)
	c.add(e.source.graph)
	if e.owner != nil {
		c.add(e.owner)
	}
}

func isElement(v any) bool {
	structure := valueop.StructureOf(v)
	return structure != 0 && structure != valuebase.IsProperty
}

// wrapElements puts an element around each handle that the running traversal gave.
func (r *run) wrapElements(v any) any {
	if r.inside == nil {
		return v
	}
	return valueop.Replace(v, func(leaf any) (any, bool) {
		handle, ok := leaf.(valuebase.Attached)
		if _, wrapped := leaf.(*element); !ok || wrapped {
			return leaf, false
		}
		return r.wrap(r.inside, handle), true
	})
}

func (r *run) wrap(g *graph, handle valuebase.Attached) *element {
	e := &element{
		source:    source{graph: g, onSchema: schematx.InSchema(handle)},
		reference: handle.Detach(false), handle: handle, epoch: r.epoch,
	}
	switch h := handle.(type) {
	case *pgraph.VertexProperty:
		e.owner = r.wrap(g, h.Vertex)
	case *pgraph.Property:
		e.owner = r.wrap(g, h.Owner)
	}
	r.scope.holdsElements = true
	r.note(3 * objectSize)
	return e
}

// attach replaces the elements in a frozen value or in bytecode by their handles.
// One that has been removed gives way to its copy.
func (r *run) attach(v any) (_ any, failure error) {
	if !r.scope.holdsElements {
		return v, nil
	}
	v, _ = rewriter(func(leaf any) (any, bool) {
		e, ok := leaf.(*element)
		if !ok || failure != nil {
			return leaf, false
		}
		if failure = r.refind(e); e.handle == nil {
			return e.reference, true
		}
		return e.handle, true
	}).value(v)
	return v, failure
}

// refind leaves e with a handle in this transaction, or nil if it is gone.
func (r *run) refind(e *element) error {
	if e.epoch == r.epoch {
		return nil
	}
	var steps []traversal.Instruction
	switch reference := e.reference.(type) {
	case *value.Vertex:
		steps = append(steps, step("V", reference.ID))
	case *value.Edge:
		steps = append(steps, step("E", reference.ID))
	case *value.VertexProperty:
		steps = append(steps, step("inject", e.owner), step("properties"), step("hasId", reference.ID))
	case *value.Property:
		steps = append(steps, step("inject", e.owner), step("properties"), step("hasKey", reference.Key))
	}
	e.handle = nil
	if e.owner != nil {
		if err := r.refind(e.owner); err != nil || e.owner.handle == nil {
			return err
		}
	}
	err := r.execute(&e.source, &traversal.Bytecode{Steps: steps}, func(v any, _ int64) error {
		e.handle, _ = v.(valuebase.Attached)
		return nil
	})
	if err == nil {
		e.epoch = r.epoch
	}
	return err
}

func errGone(e *element) error {
	return fault.New(fault.NotFound, "%s no longer exists", value.String(e))
}

func step(name string, args ...any) traversal.Instruction {
	return traversal.Instruction{Name: name, Args: args}
}

// from runs steps that start at an element. Every method of elements is such a
// traversal, so that it meets the same checks as any other.
func (r *run) from(start any, steps ...traversal.Instruction) (*list, error) {
	s := &source{graph: r.home.graph}
	if e, ok := start.(*element); ok {
		if err := r.refind(e); err != nil {
			return nil, err
		}
		if s = &e.source; e.handle == nil {
			return nil, errGone(e)
		}
	}
	return r.traverse(s, append([]traversal.Instruction{step("inject", start)}, steps...)...)
}

// traverse runs steps whose arguments are a script's values.
func (r *run) traverse(s *source, steps ...traversal.Instruction) (*list, error) {
	w := r.newWalk(s)
	for _, step := range steps {
		if _, err := r.addStep(w, step.Name, append([]any(nil), step.Args...)); err != nil {
			return nil, err
		}
	}
	return r.gather(w, -1)
}

// only returns the first of a traversal's results, or null if there is none.
func only(results *list, err error) (any, error) {
	if err != nil || len(results.items) == 0 {
		return nil, err
	}
	return results.items[0], nil
}
