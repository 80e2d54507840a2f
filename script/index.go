package script

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// index reads x[key].
func (r *run) index(receiver, key any) (any, error) {
	name, named := key.(string)
	switch v := receiver.(type) {
	case nil:
		return nil, errNull("index")
	case *dict:
		return r.get(v, key)
	case *value.Tree:
		return r.index(r.thaw(v.Map()), key)
	case *value.Path:
		if named {
			return r.labeled(v, traversal.PopMixed, name)
		}
	case string:
		if !named {
			return r.indexText(v, key)
		}
	case *span:
		if i, ok := value.Int(key); ok && 0 <= i && i < v.size {
			return v.at(i), nil
		}
	}
	if named && name != "" {
		return r.property(receiver, name)
	}
	if !isCollection(receiver) {
		return nil, errEvaluation("%s cannot be indexed with %s", aType(receiver), aType(key))
	}
	l, err := r.asList(receiver)
	if err != nil {
		return nil, err
	}
	return r.indexList(l.items, key)
}

func (r *run) indexList(items []any, key any) (any, error) {
	switch key := key.(type) {
	case *span:
		positions, err := key.within(len(items))
		if err != nil {
			return nil, err
		}
		return r.mapItems(positions, func(i any) (any, error) { return items[i.(int64)], nil })
	case *list:
		return r.mapItems(key, func(i any) (any, error) { return itemAt(items, i) })
	}
	return itemAt(items, key)
}

// itemAt counts a negative index from the end, and gives null past the end.
func itemAt(items []any, key any) (any, error) {
	i, err := position(key, len(items))
	if err != nil || i >= int64(len(items)) {
		return nil, err
	}
	return items[i], nil
}

func position(key any, size int) (int64, error) {
	i, ok := value.Int(key)
	switch {
	case !ok:
		return 0, errEvaluation("an index must be a whole number, not %s", aType(key))
	case i < -int64(size):
		return 0, errIndex(i, size)
	case i < 0:
		return i + int64(size), nil
	}
	return i, nil
}

// within returns the positions that a range such as 1..-1 picks out of size.
func (s *span) within(size int) (*span, error) {
	from, to := s.first, s.end
	if from < 0 {
		from += int64(size)
	}
	if to < 0 {
		to += int64(size)
	}
	positions, err := newSpan(from, to, s.open, true)
	if err == nil && positions.size > 0 {
		for _, i := range []int64{from, positions.at(positions.size - 1).(int64)} {
			if i < 0 || i >= int64(size) {
				return nil, errIndex(i, size)
			}
		}
	}
	return positions, err
}

// setIndex is x[key] = v and x.key = v. A list grows to fit.
func (r *run) setIndex(receiver, key, v any) error {
	switch c := receiver.(type) {
	case nil:
		return errNull("assign to a part of")
	case *dict:
		return r.put(c, key, v)
	case *list:
		i, err := position(key, len(c.items))
		if err != nil {
			return err
		}
		r.changing(c)
		if missing := i - int64(len(c.items)); missing >= 0 {
			if err := r.reserveEach(missing, slotSize); err != nil {
				return err
			}
			c.items = append(c.items, make([]any, missing+1)...)
		}
		c.items[i] = v
		return nil
	}
	if isElement(receiver) {
		return fault.New(fault.Unsupported, "an element's property is not set with =; use property(key, value)")
	}
	return errEvaluation("%s has no part that can be assigned", aType(receiver))
}
