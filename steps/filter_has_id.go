package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// fewIDs is the most ids that hasId() looks up, to compare numbers in place of
// reading the id of each element.
const fewIDs = 16

func (c *compiler) idTest(p *traversal.P) (itemTest, error) {
	passes, err := c.compileOnIDs(p)
	byID := func(it *item) bool {
		id, ok := findToken(it, traversal.ID)
		return ok && passes(id)
	}
	if !listsValues(p) || len(p.Args) > fewIDs {
		return byID, err
	}
	var found foundIDs
	return func(it *item) bool {
		ref, ok := it.ref()
		if !ok {
			return byID(it)
		}
		if found.graph != it.graph || found.kind != ref.Kind {
			if found.graph != nil {
				return byID(it)
			}
			found = findIDs(it.graph, ref.Kind, p.Args)
		}
		return slices.Contains(found.nums, ref.Num) || (found.missing || mayHaveMovedIDs(it.graph)) && byID(it)
	}, err
}

// mayHaveMovedIDs reports whether an id could have been dropped and given to
// another element, so that two numbers have had it.
func mayHaveMovedIDs(graph pgraph.Graph) bool {
	tx, ok := graph.(pgraph.Tx)
	return !ok || tx.Dirty()
}

// foundIDs is what some ids name among one kind of element.
type foundIDs struct {
	graph   pgraph.Graph
	kind    pgraph.Kind
	nums    []pgraph.Num
	missing bool
}

func findIDs(graph pgraph.Graph, kind pgraph.Kind, ids []any) foundIDs {
	found := foundIDs{graph: graph, kind: kind}
	for _, id := range ids {
		if num, ok := graph.Find(kind, id); ok {
			found.nums = append(found.nums, num)
		} else {
			found.missing = true
		}
	}
	return found
}

// compileOnIDs compiles a predicate for ids, whose text is their identity.
func (c *compiler) compileOnIDs(p *traversal.P) (func(id any) bool, error) {
	passes, err := traversalop.Compile(c.run.ctx, p)
	if err != nil {
		return nil, err
	}
	switch p.Name {
	case "eq", "within":
		return isAmongIDs(p.Args), nil
	case "neq", "without":
		among := isAmongIDs(p.Args)
		return func(id any) bool { return !among(id) }, nil
	case "and", "or", "not":
		return c.connectOnIDs(p)
	}
	if _, ok := argOr(p.Args, 0, nil).(string); !ok || p.Name == "typeOf" {
		return passes, nil
	}
	return func(id any) bool {
		text, _ := valueop.IDText(id)
		return passes(text)
	}, nil
}

func isAmongIDs(ids []any) func(id any) bool {
	texts := make(map[string]bool, len(ids))
	for _, id := range ids {
		if text, ok := valueop.IDText(id); ok {
			texts[text] = true
		}
	}
	return func(id any) bool {
		text, ok := valueop.IDText(id)
		return ok && texts[text]
	}
}

func (c *compiler) connectOnIDs(p *traversal.P) (func(id any) bool, error) {
	parts := make([]func(any) bool, len(p.Args))
	for i, arg := range p.Args {
		var err error
		if parts[i], err = c.compileOnIDs(predicateFor(arg)); err != nil {
			return nil, err
		}
	}
	// The first part that gives decisive settles the answer.
	decisive, answer := p.Name != "and", p.Name == "or"
	return func(id any) bool {
		for _, part := range parts {
			if part(id) == decisive {
				return answer
			}
		}
		return !answer
	}, nil
}
