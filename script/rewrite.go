package script

import (
	"maps"
	"slices"

	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// rewriter replaces values anywhere in bytecode or in an argument, and copies
// only what is around a change. It reports whether it changed its argument.
type rewriter func(leaf any) (any, bool)

func (replace rewriter) value(v any) (any, bool) {
	switch v.(type) {
	case nil, bool, int32, int64, float64, string:
		return v, false
	}
	changed := false
	v = valueop.Replace(v, func(leaf any) (any, bool) {
		leaf, leafChanged := replace.leaf(leaf)
		changed = changed || leafChanged
		return leaf, leafChanged
	})
	return v, changed
}

func (replace rewriter) leaf(v any) (any, bool) {
	switch v := v.(type) {
	case *traversal.Bytecode:
		return replace.bytecode(v)
	case *traversal.P:
		if args, changed := replace.values(v.Args); changed {
			return &traversal.P{Name: v.Name, Args: args}, true
		}
		return v, false
	case traversal.CardinalityValue:
		inner, changed := replace.value(v.Value)
		return traversal.CardinalityValue{Cardinality: v.Cardinality, Value: inner}, changed
	case *traversal.Strategy:
		rewritten := v
		for key, setting := range v.Config {
			if setting, changed := replace.value(setting); changed {
				if rewritten == v {
					rewritten = &traversal.Strategy{Name: v.Name, Config: maps.Clone(v.Config)}
				}
				rewritten.Config[key] = setting
			}
		}
		return rewritten, rewritten != v
	}
	return replace(v)
}

func (replace rewriter) values(values []any) ([]any, bool) { return rewriteEach(values, replace.value) }

func (replace rewriter) bytecode(b *traversal.Bytecode) (*traversal.Bytecode, bool) {
	source, sourceChanged := rewriteEach(b.Source, replace.instruction)
	steps, stepsChanged := rewriteEach(b.Steps, replace.instruction)
	if !sourceChanged && !stepsChanged {
		return b, false
	}
	return &traversal.Bytecode{Source: source, Steps: steps}, true
}

func (replace rewriter) instruction(i traversal.Instruction) (_ traversal.Instruction, changed bool) {
	if i.Args, changed = replace.values(i.Args); changed {
		adaptClosures(i.Name, i.Args)
	}
	return i, changed
}

func rewriteEach[E any](items []E, rewrite func(E) (E, bool)) (_ []E, copied bool) {
	for i, item := range items {
		if item, changed := rewrite(item); changed {
			if !copied {
				items, copied = slices.Clone(items), true
			}
			items[i] = item
		}
	}
	return items, copied
}
