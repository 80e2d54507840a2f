package script

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/lang/syntax"
	"github.com/trellis/trellis/traversal"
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
			unnamed.lastUse = i+1 < len(links) && r.isLastUse(&links[i+1])
		}
		r.dropKept(kept)
		r.keep(v)
		err = r.tick()
	}
	return v, err
}

// isLastUse reports that a link does not hand on the traversal that it is called on.
func (r *run) isLastUse(link *syntax.Link) bool {
	switch link.Name {
	case "next", "hasNext", "tryNext":
		return link.Kind == syntax.Method
	case "iterate":
		return link == r.lastLink
	}
	return false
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
	case *value.Path:
		if slices.ContainsFunc(v.Labels, func(labels []string) bool { return slices.Contains(labels, name) }) {
			return r.labeled(v, traversal.PopMixed, name)
		}
	case *value.Tree:
		return r.index(v, name)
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
		if signature.IsStep(name) {
			return nil, fault.New(fault.Unsupported, "a step needs its parentheses: write %s()", name)
		}
	}
	if isElement(receiver) {
		return r.invoke(receiver, "value", []any{name})
	}
	return nil, errNoMember(receiver, "property", name)
}
