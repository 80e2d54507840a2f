package script

import (
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
	"github.com/trellis/trellis/traversal/syntax"
)

// chain follows links in a loop, so that its length costs no stack.
func (r *run) chain(head syntax.Node, links []syntax.Link) (any, error) {
	kept := len(r.kept)
	v, links, err := r.head(head, links)
	// A traversal that this chain itself spawned is held by no variable, so next()
	// need not leave it ready for another.
	var unnamed *walk
	for i := 0; i < len(links) && err == nil; i++ {
		link, receiver := &links[i], v
		if v, err = r.follow(receiver, link, i+1 < len(links) && asksPresence(&links[i+1])); err != nil {
			return nil, r.place(err, link.Pos)
		}
		w, _ := v.(*walk)
		if _, spawned := receiver.(*source); spawned {
			unnamed = w
		} else if w != unnamed {
			unnamed = nil
		}
		if unnamed != nil {
			unnamed.lastUse = i+1 < len(links) && isOneShot(&links[i+1])
		}
		r.dropKept(kept)
		r.keep(v)
		err = r.tick()
	}
	return v, err
}

func isOneShot(link *syntax.Link) bool {
	return link.Kind == syntax.Method && (link.Name == "next" || link.Name == "hasNext" || link.Name == "tryNext")
}

func asksPresence(link *syntax.Link) bool {
	switch link.Name {
	case "isPresent", "present", "isEmpty", "get", "orElse", "orElseGet", "orElseThrow", "ifPresent":
		return true
	}
	return false
}

// head evaluates the start of a chain, which takes in the first links when they
// spell a class with its package.
func (r *run) head(head syntax.Node, links []syntax.Link) (v any, rest []syntax.Link, err error) {
	if name, ok := head.(*syntax.Name); ok && isPackageRoot(name.Name) && r.variable(name.Name) == nil {
		path := []string{name.Name}
		for i := 0; i < len(links) && links[i].Kind == syntax.Property; i++ {
			if path = append(path, links[i].Name); isCapital(links[i].Name[0]) || links[i].Name == "__" {
				class, err := r.class(strings.Join(path, "."))
				return class, links[i+1:], err
			}
		}
	}
	v, err = r.eval(head)
	return v, links, err
}

func isPackageRoot(name string) bool {
	switch name {
	case "java", "javax", "groovy", "org", "com":
		return true
	}
	return false
}

func isCapital(c byte) bool { return 'A' <= c && c <= 'Z' }

func (r *run) follow(receiver any, link *syntax.Link, probing bool) (any, error) {
	if receiver == nil && (link.Safe || link.Each) {
		return nil, nil
	}
	args, err := r.arguments(link.Args)
	if err != nil {
		return nil, err
	}
	if r.probing = probing; link.Each {
		return r.mapItems(receiver, func(item any) (any, error) {
			if item == nil {
				return nil, nil
			}
			return r.member(item, link, append([]any(nil), args...))
		})
	}
	return r.member(receiver, link, args)
}

func (r *run) member(receiver any, link *syntax.Link, args []any) (any, error) {
	switch link.Kind {
	case syntax.Method:
		return r.invoke(receiver, link.Name, args)
	case syntax.Index:
		return r.index(receiver, args[0])
	}
	return r.property(receiver, link.Name)
}

func (r *run) mapItems(items any, transform func(item any) (any, error)) (*list, error) {
	mapped := r.newList()
	return mapped, r.each(items, func(item any) error {
		defer r.dropKept(len(r.kept))
		v, err := transform(item)
		if err != nil {
			return err
		}
		return r.push(mapped, v)
	})
}

// property reads x.name: a map's key, a class's constant, a getter, an element's
// property, or that property of each item of a list.
func (r *run) property(receiver any, name string) (any, error) {
	switch v := receiver.(type) {
	case nil:
		return nil, errNull("read the property " + name + " of")
	case *dict:
		return r.get(v, name)
	case value.Class:
		if constant, ok := constantOf(v, name); ok {
			return constant, nil
		}
	}
	capitalized := strings.ToUpper(name[:1]) + name[1:]
	for _, getter := range [...]string{name, "get" + capitalized, "is" + capitalized} {
		if m := findMethod(receiver, getter, nil); m != nil && m.getter {
			return m.do(call{run: r, name: getter, self: receiver})
		}
	}
	switch receiver.(type) {
	case *list, *set:
		if err := r.descend(); err != nil {
			return nil, err
		}
		defer func() { r.depth-- }()
		return r.mapItems(receiver, func(item any) (any, error) { return r.property(item, name) })
	case *walk, *source:
		return nil, fault.New(fault.Unsupported, "a step needs its parentheses: write %s()", name)
	}
	if isElement(receiver) {
		return r.invoke(receiver, "value", []any{name})
	}
	return nil, errNoMember(receiver, "property", name)
}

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
