package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/plans"
)

// The steps that run a child afresh for each traverser. With local and optional
// the child's own traversers go on. With the others only their items do, and the
// child's labels, path and sack are forgotten.
func init() {
	define("local", definition{build: buildLocal})
	define("optional", definition{build: buildLocal})
	define("map", definition{build: buildMap, traitsOf: closureTraits})
	define("flatMap", definition{build: buildFlatMap, traitsOf: closureTraits})
	define("coalesce", definition{build: buildCoalesce})
}

// fewCopies is the bulk up to which local() gives each copy's results in turn.
// Beyond it, where nobody can tell, one run stands for all.
const fewCopies = 16

// localStage treats each unit of a traverser's bulk as a traverser.
type localStage struct {
	run      *run
	next     stage
	child    *localChild
	optional bool
	// repeatable says that every run for a traverser gives the same results.
	repeatable bool
	copies     int64
	t          traverser
}

func buildLocal(c *compiler, s *plans.Step, next stage) (stage, error) {
	chains, err := childChains(s)
	if err != nil {
		return nil, err
	}
	l := &localStage{run: c.run, next: next, optional: s.Name == "optional"}
	l.repeatable = !chains[0].Any(isImpure) && c.run.mergeSacks == nil
	l.child, err = c.localChild(chains[0], stageFunc(l.deliver))
	return l, err
}

func (l *localStage) push(t *traverser) error {
	for left := t.bulk; left > 0; left -= l.copies {
		l.copies = 1
		if l.repeatable && (left > fewCopies || left < t.bulk && l.child.produced <= 1) {
			l.copies = left
		}
		if err := l.runCopies(t); err != nil {
			return err
		}
	}
	return nil
}

func (l *localStage) runCopies(t *traverser) error {
	if err := l.run.tick(); err != nil {
		return err
	}
	if err := l.child.run(t); err != nil || l.child.produced > 0 || !l.optional {
		return err
	}
	l.t = *t
	l.t.bulk = l.copies
	return l.next.push(&l.t)
}

func (l *localStage) deliver(t *traverser) error {
	if l.copies == 1 {
		return l.next.push(t)
	}
	l.t = *t
	l.t.bulk = multiplyBulks(t.bulk, l.copies)
	return l.next.push(&l.t)
}

func buildMap(c *compiler, s *plans.Step, next stage) (stage, error) {
	switch f := s.Args[0].(type) {
	case invoke.Closure:
		out := c.output(next)
		return c.closureStage(f, func(t *traverser, result any) error {
			out.from(t)
			return out.value(result)
		}), nil
	case *plans.Chain:
		p, err := c.probe(f)
		out := c.output(next)
		return stageFunc(func(t *traverser) error {
			result, err := p.first(t)
			if result == nil {
				return err
			}
			out.from(t)
			return out.item(&result.item)
		}), err
	}
	return nil, notATraversal(s.Name, s.Args[0])
}

func buildFlatMap(c *compiler, s *plans.Step, next stage) (stage, error) {
	f, ok := s.Args[0].(invoke.Closure)
	if !ok {
		return buildCoalesce(c, s, next)
	}
	out := c.output(next)
	return c.closureStage(f, func(t *traverser, result any) error {
		out.from(t)
		return sendIterated(result, t.bulk, out)
	}), nil
}

// sendIterated sends what Groovy would find by iterating over v.
func sendIterated(v any, bulk int64, out *output) error {
	members := slices.Values([]any{v})
	switch v := v.(type) {
	case nil:
		return nil
	case *value.BulkSet:
		for member, n := range v.All() {
			out.t.bulk = multiplyBulks(bulk, n)
			if err := out.value(member); err != nil {
				return err
			}
		}
		return nil
	case *value.Map:
		members = slices.Values(v.Entries())
	default:
		if items, ok := value.Items(v); ok {
			members = slices.Values(items)
		}
	}
	for member := range members {
		if err := out.value(member); err != nil {
			return err
		}
	}
	return nil
}

// buildCoalesce sends on the results of the first child that has any.
func buildCoalesce(c *compiler, s *plans.Step, next stage) (stage, error) {
	chains, err := childChains(s)
	if err != nil {
		return nil, err
	}
	out := c.output(next)
	var bulk int64
	tail := stageFunc(func(result *traverser) error {
		out.t.bulk = multiplyBulks(bulk, result.bulk)
		return out.item(&result.item)
	})
	children := make([]*localChild, len(chains))
	for i, chain := range chains {
		if children[i], err = c.localChild(chain, tail); err != nil {
			return nil, err
		}
	}
	firstProductive := stageFunc(func(t *traverser) error {
		out.from(t)
		bulk = t.bulk
		for _, child := range children {
			if err := child.run(t); err != nil || child.produced > 0 {
				return err
			}
		}
		return nil
	})
	// What is written does not depend on how traversers happen to be merged.
	if slices.ContainsFunc(chains, func(chain *plans.Chain) bool { return chain.Has(plans.Writes) }) {
		return c.unbulked(firstProductive), nil
	}
	return firstProductive, nil
}
