package script

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/traversal"
)

var pathMethods, treeMethods, bulkSetMethods = table{}, table{}, table{}

func init() {
	t := pathMethods
	field(t, "size", func(p *value.Path) any { return whole(len(p.Objects)) })
	getter(t, "objects", func(c call, p *value.Path) (any, error) { return c.toList(p) })
	getter(t, "labels", func(c call, p *value.Path) (any, error) {
		all := make([]any, len(p.Labels))
		for i, labels := range p.Labels {
			members := value.NewSet()
			for _, label := range labels {
				members.Add(label)
			}
			all[i] = members
		}
		return c.take(all)
	})
	field(t, "isSimple", func(p *value.Path) bool { return value.NewSet(p.Objects...).Len() == len(p.Objects) })
	on(t, "head", "", func(c call, p *value.Path) (any, error) { return c.invoke(p, "last", nil) })
	on(t, "hasLabel", "s", func(c call, p *value.Path) (any, error) {
		return slices.ContainsFunc(p.Labels, func(labels []string) bool { return slices.Contains(labels, c.str(0)) }), nil
	})
	on(t, "get", "s", func(c call, p *value.Path) (any, error) { return c.labeled(p, traversal.PopMixed, c.str(0)) })
	on(t, "get", "as", func(c call, p *value.Path) (any, error) {
		pop, ok := c.arg(0).(traversal.Pop)
		if !ok {
			return nil, errEvaluation("Path.get() takes a Pop before the label, not %s", aType(c.arg(0)))
		}
		return c.labeled(p, pop, c.str(1))
	})

	on(bulkSetMethods, "get", "a", func(c call, b *value.BulkSet) (any, error) {
		member, err := c.freeze(c.arg(0))
		return b.Bulk(member), err
	})
	field(bulkSetMethods, "uniqueSize", func(b *value.BulkSet) any { return whole(b.Len()) })
	field(bulkSetMethods, "longSize", (*value.BulkSet).Size)
	on(bulkSetMethods, "asBulk", "", func(c call, b *value.BulkSet) (any, error) {
		bulks := value.NewMap()
		for member, bulk := range b.All() {
			bulks.Set(member, bulk)
		}
		return c.take(bulks)
	})
	defineTree()
}

// labeled returns the objects of a path that carry a label.
func (r *run) labeled(p *value.Path, pop traversal.Pop, label string) (any, error) {
	var found []any
	for i, labels := range p.Labels {
		if slices.Contains(labels, label) {
			found = append(found, p.Objects[i])
		}
	}
	switch {
	case pop == traversal.PopAll || pop == traversal.PopMixed && len(found) > 1:
		return r.thaw(found), nil
	case found == nil:
		return nil, errAs("IllegalArgumentException", "The step with label %s does not exist", label)
	case pop == traversal.PopLast:
		return r.thaw(found[len(found)-1]), nil
	}
	return r.thaw(found[0]), nil
}

func defineTree() {
	field(treeMethods, "isLeaf", func(t *value.Tree) bool {
		_, inner := splitLeaves(t)
		return len(inner) == 0
	})
	getter(treeMethods, "getLeafObjects", func(c call, t *value.Tree) (any, error) {
		var all []any
		for level := []*value.Tree{t}; len(level) > 0; level = level[1:] {
			leaves, inner := splitLeaves(level[0])
			all, level = append(all, leaves...), append(level, inner...)
		}
		return c.take(all)
	})
	on(treeMethods, "getTreesAtDepth getObjectsAtDepth", "i", func(c call, t *value.Tree) (any, error) {
		level := []*value.Tree{t}
		for depth := c.int(0); depth != 1 && len(level) > 0; depth-- {
			var below []*value.Tree
			for _, tree := range level {
				for _, subtree := range tree.All() {
					below = append(below, subtree)
				}
			}
			level = below
		}
		var found []any
		for _, tree := range level {
			if c.name == "getTreesAtDepth" {
				found = append(found, tree)
			} else {
				found = append(found, tree.Keys()...)
			}
		}
		return c.take(found)
	})
}

// splitLeaves parts the keys that have nothing below them from the other subtrees.
func splitLeaves(t *value.Tree) (leaves []any, inner []*value.Tree) {
	for key, subtree := range t.All() {
		if subtree.Len() == 0 {
			leaves = append(leaves, key)
		} else {
			inner = append(inner, subtree)
		}
	}
	return leaves, inner
}
