package script

import (
	"errors"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
)

// errEnough, from a visit, ends each early and without an error.
var errEnough = errors.New("enough")

// isCollection reports whether v has items. Maps and strings, which each also
// walks, are not collections.
func isCollection(v any) bool {
	switch v.(type) {
	case *list, *set, *span, *value.Path, *value.BulkSet, *walk, *cursor:
		return true
	}
	return false
}

// each visits the items of a collection, the entries of a map or the characters
// of a string. As in Groovy, null has no items and anything else is its own one.
func (r *run) each(v any, visit func(item any) error) error {
	next, err := r.iterate(v)
	for err == nil {
		var item any
		var more bool
		if item, more, err = next(); !more || err != nil {
			break
		}
		if err = r.tick(); err == nil {
			err = visit(item)
		}
	}
	return unlessEnough(err)
}

func unlessEnough(err error) error {
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// iterator gives a next item, or reports that there is none.
type iterator func() (item any, more bool, err error)

// counted iterates over positions. It asks for the size each time, so that a
// visit may shorten the collection.
func counted(size func() int64, at func(i int64) any) iterator {
	i, atStart := int64(-1), size()
	return func() (any, bool, error) {
		if i++; i >= min(atStart, size()) {
			return nil, false, nil
		}
		return at(i), true, nil
	}
}

func (r *run) overFrozen(items []any) iterator {
	return counted(func() int64 { return int64(len(items)) }, func(i int64) any { return r.thaw(items[i]) })
}

func (r *run) iterate(v any) (iterator, error) {
	switch c := v.(type) {
	case nil:
		return r.overFrozen(nil), nil
	case *list:
		return counted(func() int64 { return int64(len(c.items)) }, func(i int64) any { return c.items[i] }), nil
	case *span:
		return counted(func() int64 { return c.size }, c.at), nil
	case *set:
		return r.overFrozen(slices.Clone(c.members.Items())), nil
	case *value.Path:
		return r.overFrozen(c.Objects), nil
	case *value.BulkSet:
		if err := r.reserveEach(c.Size(), slotSize); err != nil {
			return nil, err
		}
		return r.overFrozen(c.Expand()), nil
	case *dict:
		pairs := c.pairs.Clone()
		return counted(func() int64 { return int64(pairs.Len()) }, func(i int64) any {
			r.note(objectSize)
			return &entry{key: r.thaw(pairs.Keys()[i]), value: pairs.Values()[i]}
		}), nil
	case *value.Tree:
		return r.iterate(r.thaw(c.Map()))
	case string:
		return overCharacters(c), nil
	case *walk:
		results, err := r.open(c)
		if err != nil {
			return nil, err
		}
		return r.iterate(results)
	case *cursor:
		r.keep(c) // or the census would end it, if it came straight from a closure
		return func() (any, bool, error) { return r.advance(c) }, nil
	}
	return r.overFrozen([]any{v}), nil
}

func (r *run) size(v any) (int64, error) {
	switch c := v.(type) {
	case *list:
		return int64(len(c.items)), nil
	case *set:
		return int64(c.members.Len()), nil
	case *dict:
		return int64(c.pairs.Len()), nil
	case *span:
		return c.size, nil
	case *value.BulkSet:
		return c.Size(), nil
	}
	var n int64
	err := r.each(v, func(any) error { n++; return nil })
	return n, err
}
