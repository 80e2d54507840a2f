package script

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// purpose says what freezing makes of the values that only scripts have.
type purpose uint8

const (
	// plainValue leaves them as they are: for keys, equality and text.
	plainValue purpose = iota
	// stepArgument makes bytecode of a traversal, and keeps closures callable.
	stepArgument
	// result runs a traversal, attaches elements, and makes text of the rest.
	result
)

// weight is the room that a value takes once written out, where a shared part
// counts each time, and how deep its traversals and predicates nest.
type weight struct {
	bytes  int64
	height int
	// closures leads the census to the closures inside, which bytecode would hide.
	closures holder
}

func (w *weight) add(other weight) {
	w.bytes, w.height = w.bytes+other.bytes, max(w.height, other.height)
	if other.closures != nil {
		w.closures = &entry{key: w.closures, value: other.closures}
	}
}

func (w weight) count(c *census) {
	c.bytes += objectSize + w.bytes
	if w.closures != nil {
		c.add(w.closures)
	}
}

func (r *run) freeze(v any) (any, error) {
	frozen, _, err := r.freezeAs(plainValue, v)
	return frozen, err
}

// freezeAs returns the Gremlin value for a script's value.
func (r *run) freezeAs(p purpose, v any) (any, weight, error) {
	f := freezer{run: r, purpose: p}
	frozen, err := f.value(v, 0)
	r.budget.Release(f.charged)
	return frozen, f.weight, err
}

// freezer charges the budget as it copies, because a list that holds another
// twice, and so on, is small until it is written out.
type freezer struct {
	run     *run
	purpose purpose
	weight  weight
	charged int64
}

func (f *freezer) grow(w weight) error {
	const chargeSize = 64 << 10
	if f.weight.add(w); f.weight.bytes-f.charged < chargeSize {
		return nil
	}
	if err := f.run.budget.Charge(f.weight.bytes - f.charged); err != nil {
		return err
	}
	f.charged = f.weight.bytes
	return f.run.canceled()
}

func (f *freezer) value(v any, depth int) (any, error) {
	if depth > valuebase.MaxDepth {
		return nil, fault.New(fault.LimitDepth, "a collection contains itself, or nests deeper than %d", valuebase.MaxDepth)
	}
	switch v := v.(type) {
	case string:
		return v, f.grow(weight{bytes: slotSize + int64(len(v))})
	case *list:
		return f.items(v.items, depth)
	case []any:
		return f.items(v, depth)
	case *set:
		return f.value(v.members, depth)
	case *value.Set:
		items, err := f.items(v.Items(), depth)
		return value.NewSet(items...), err
	case *dict:
		return f.pairs(v.pairs, depth)
	case *value.Map:
		return f.pairs(v, depth)
	case *entry:
		return f.value(value.Entry{Key: v.key, Value: v.value}, depth)
	case value.Entry:
		both, err := f.items([]any{v.Key, v.Value}, depth)
		if err != nil {
			return nil, err
		}
		return value.Entry{Key: both[0], Value: both[1]}, nil
	case *span:
		return f.drain(v, depth)
	case host:
		return f.host(v, depth)
	}
	if err := f.grow(weight{bytes: valueop.Size(v)}); err != nil || f.purpose != result {
		return v, err
	}
	return f.run.attach(v)
}

func (f *freezer) items(items []any, depth int) ([]any, error) {
	err := f.grow(weight{bytes: objectSize})
	frozen := make([]any, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		frozen[i], err = f.value(items[i], depth+1)
	}
	return frozen, err
}

func (f *freezer) pairs(pairs *value.Map, depth int) (any, error) {
	// Freezing may run a traversal whose closure changes the map.
	flat := make([]any, 0, 2*pairs.Len())
	for key, v := range pairs.All() {
		flat = append(flat, key, v)
	}
	frozen, err := f.items(flat, depth)
	if err != nil {
		return nil, err
	}
	return value.MapOf(frozen...), nil
}

func (f *freezer) drain(collection any, depth int) (any, error) {
	frozen := []any{}
	err := f.run.each(collection, func(item any) error {
		item, err := f.value(item, depth+1)
		frozen = append(frozen, item)
		return err
	})
	return frozen, err
}

func (f *freezer) host(h host, depth int) (any, error) {
	if f.purpose == plainValue {
		return h, f.grow(weight{bytes: objectSize + int64(len(h.String()))})
	}
	switch h := h.(type) {
	case *walk:
		if f.purpose == stepArgument {
			return f.child(h)
		}
		if h.source != nil {
			return f.drain(h, depth)
		}
	case *cursor:
		return f.drain(h, depth)
	case *fragment:
		if f.purpose == stepArgument {
			return h.argument, f.grow(h.weight)
		}
	case *closure:
		if f.purpose == stepArgument {
			return &stepClosure{scope: f.run.scope, closure: h}, f.grow(weight{closures: h})
		}
	case standIn:
		v, err := h.standsFor(f.run)
		if err != nil {
			return nil, err
		}
		return f.value(v, depth+1)
	}
	if f.purpose == stepArgument {
		return nil, fault.New(fault.Argument, "%s cannot be given to a step", aType(h))
	}
	return f.value(h.String(), depth)
}

// standIn is a host object that is some other value outside scripts.
type standIn interface {
	standsFor(r *run) (any, error)
}

func (f *freezer) child(w *walk) (any, error) {
	if w.source != nil {
		return nil, fault.New(fault.Argument, "The child traversal of %s was not spawned anonymously - "+
			"use the __ class rather than a TraversalSource to construct the child traversal", w)
	}
	return w.bytecode(), f.grow(w.weight)
}

// take brings a value from outside into the script, within the budget.
func (r *run) take(v any) (any, error) {
	if err := r.reserve(valueop.Size(v)); err != nil {
		return nil, err
	}
	return r.thaw(r.wrapElements(v)), nil
}

// thaw returns a script's own copy of a frozen value.
func (r *run) thaw(v any) any {
	switch v := v.(type) {
	case []any:
		items := make([]any, len(v))
		for i, item := range v {
			items[i] = r.thaw(item)
		}
		return r.listOf(items...)
	case *value.Set:
		r.note(pairSize * int64(v.Len()))
		return &set{members: v.Clone(), stamp: r.stamp}
	case *value.Map:
		r.note(pairSize * int64(v.Len()))
		pairs := valueop.NewMapSized(v.Len())
		for key, item := range v.All() {
			pairs.Set(key, r.thaw(item))
		}
		return &dict{pairs: pairs, stamp: r.stamp}
	case value.Entry:
		return &entry{key: r.thaw(v.Key), value: r.thaw(v.Value)}
	case *traversal.P, *traversal.Strategy, traversal.CardinalityValue:
		return &fragment{argument: v, weight: weight{bytes: objectSize}}
	}
	return v
}

// text returns v as Groovy prints it, which differs from Java only for maps.
func (r *run) text(v any) (string, error) {
	if text, ok := v.(string); ok {
		return text, nil
	}
	frozen, w, err := r.freezeAs(plainValue, v)
	if err == nil {
		err = r.reserve(w.bytes)
	}
	if err != nil {
		return "", err
	}
	return string(appendText(nil, frozen)), nil
}

func appendText(dst []byte, v any) []byte {
	switch v := v.(type) {
	case []any:
		dst = append(dst, '[')
		for i, item := range v {
			dst = appendText(appendComma(dst, i), item)
		}
		return append(dst, ']')
	case *value.Set:
		return appendText(dst, v.Items())
	case *value.Map:
		if v.Len() == 0 {
			return append(dst, "[:]"...)
		}
		dst = append(dst, '[')
		for i, key := range v.Keys() {
			dst = appendText(append(appendText(appendComma(dst, i), key), ':'), v.Values()[i])
		}
		return append(dst, ']')
	}
	return valueop.AppendString(dst, v)
}

func appendComma(dst []byte, i int) []byte {
	if i == 0 {
		return dst
	}
	return append(dst, ", "...)
}
