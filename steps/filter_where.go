package steps

import (
	"context"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// leadsStep is what the assembler makes of as('a').out().as('b') in a where().
// Its arguments are the name to start from, a traversal, and the name to reach.
// Either name may be null.
const leadsStep = "~leads"

func init() {
	define("where", definition{build: buildWhere, traits: plans.Filters, mods: []string{"by"}, traitsOf: func(s *plans.Step) plans.Trait {
		if _, p := wherePredicate(s); p != nil {
			return plans.ReadsLabels
		}
		return 0
	}})
	define(leadsStep, definition{build: buildLeads, traits: plans.Filters | plans.ReadsLabels})
}

// wherePredicate returns the parts of where(P) or where(start, P). For any other
// step the predicate is nil.
func wherePredicate(s *plans.Step) (start any, p *traversal.P) {
	if s.Name != "where" || len(s.Args) == 0 {
		return nil, nil
	}
	if p, _ = s.Args[len(s.Args)-1].(*traversal.P); len(s.Args) > 1 {
		start = s.Args[0]
	}
	return start, p
}

// comparer is where(P), whose operands are names.
type comparer struct {
	ctx       context.Context
	start     *variable // nil for the traverser's own item
	predicate *traversal.P
	ring      *byRing
	// names and operands follow the predicate's operands, in which each name has
	// been replaced by its position.
	names    []*variable
	subject  item
	operands []item
	members  []vertexMembers
	resolve  func(position any) any
}

func buildWhere(c *compiler, s *plans.Step, next stage) (stage, error) {
	start, p := wherePredicate(s)
	if p == nil {
		if s.Mod("by") != nil {
			return nil, fault.New(fault.Argument, "by() can follow where() with a predicate, but not where() with a traversal")
		}
		return buildAnd(c, s, next)
	}
	ring, err := c.byRing(s)
	if err != nil {
		return nil, err
	}
	w := &comparer{ctx: c.run.ctx, ring: ring}
	if name, ok := start.(string); ok {
		w.start = c.variable(name)
	}
	w.predicate = traversalop.MapOperands(p, func(operand any) any {
		name, ok := operand.(string)
		if !ok {
			err = fault.New(fault.Argument, "the predicate of where() compares with labels, such as eq('a'), "+
				"not with %s; use is() for a value", value.TypeName(operand))
		}
		v := c.variable(name)
		v.glance = true
		w.names = append(w.names, v)
		return len(w.names) - 1
	})
	w.operands, w.members = make([]item, len(w.names)), make([]vertexMembers, len(w.names))
	w.resolve = func(position any) any { return w.operands[position.(int)].get() }
	return filter(next, w.test), err
}

func (w *comparer) test(t *traverser) (bool, error) {
	subject, err := w.project(0, w.start, t)
	if subject == nil {
		return false, err
	}
	w.subject = *subject
	for i, name := range w.names {
		operand, err := w.project(i+1, name, t)
		if operand == nil {
			return false, err
		}
		w.operands[i] = *operand
	}
	return w.holds(w.predicate)
}

func (w *comparer) project(turn int, name *variable, t *traverser) (*item, error) {
	if name == nil {
		return w.ring.of(turn, t)
	}
	found, err := name.require(t, "where")
	if err != nil {
		return nil, err
	}
	return w.ring.ofObject(turn, found)
}

// holds compares vertices and edges for equality without boxing them.
func (w *comparer) holds(p *traversal.P) (bool, error) {
	switch {
	case p.Name == "and" || p.Name == "or" || p.Name == "not":
		for _, arg := range p.Args {
			part, _ := arg.(*traversal.P)
			if passed, err := w.holds(part); err != nil || passed == (p.Name != "and") {
				return p.Name == "or", err
			}
		}
		return p.Name != "or", nil
	case w.subject.form != holdsValue && (p.Name == "eq" || p.Name == "neq"):
		return w.subject.same(&w.operands[p.Args[0].(int)]) == (p.Name == "eq"), nil
	case len(p.Args) == 1 && (p.Name == "within" || p.Name == "without"):
		if i, ok := p.Args[0].(int); ok {
			if found, known := w.members[i].has(&w.operands[i], &w.subject); known {
				return found == (p.Name == "within"), nil
			}
		}
	}
	return traversalop.Test(w.ctx, p, w.subject.get(), w.resolve)
}

func buildLeads(c *compiler, s *plans.Step, next stage) (stage, error) {
	var ends [2]*variable
	for i, arg := range []any{s.Args[0], s.Args[2]} {
		if name, ok := arg.(string); ok {
			ends[i] = c.variable(name)
		}
	}
	start, end := ends[0], ends[1]
	var goal *item
	var reached bool
	chain, _ := s.Args[1].(*plans.Chain)
	child, err := c.localChild(chain, stageFunc(func(t *traverser) error {
		if reached = goal == nil || t.same(goal); reached {
			return errEnough
		}
		return nil
	}))
	moved := c.output(stageFunc(child.run))
	return filter(next, func(t *traverser) (_ bool, err error) {
		if reached = false; end != nil {
			if goal, err = end.require(t, "where"); err != nil {
				return false, err
			}
		}
		if start == nil {
			err = child.run(t)
			return reached, failure(err)
		}
		origin, err := start.require(t, "where")
		if err == nil {
			moved.from(t)
			err = moved.item(origin)
		}
		return reached, failure(err)
	}), err
}

// bindVariables rewrites the traversal of a where(). A label at its start or its
// end is no label there, but a name to look up.
func bindVariables(chain *plans.Chain) error {
	if len(chain.Steps) == 0 {
		return nil
	}
	if first := chain.Steps[0]; first.Name == "and" || first.Name == "or" || first.Name == "not" {
		for child := range first.Children() {
			if err := bindVariables(child); err != nil {
				return err
			}
		}
	}
	start := takeStartLabel(chain)
	end, err := takeEndLabel(chain, "where")
	if start != nil || end != nil {
		chain.Steps = []*plans.Step{{Name: leadsStep, Args: []any{start, &plans.Chain{Steps: chain.Steps}, end}}}
	}
	return err
}

// takeStartLabel removes a leading as() of one label, and returns that, or nil.
func takeStartLabel(c *plans.Chain) any {
	if len(c.Steps) == 0 || c.Steps[0].Name != plans.StartStep || len(c.Steps[0].Labels) != 1 {
		return nil
	}
	label := c.Steps[0].Labels[0]
	c.Steps = slices.Delete(c.Steps, 0, 1)
	return label
}

// takeEndLabel removes the label of the last step, and returns it, or nil.
func takeEndLabel(c *plans.Chain, parent string) (any, error) {
	last := c.Last()
	if last == nil || len(last.Labels) == 0 {
		return nil, nil
	}
	if len(last.Labels) > 1 {
		return nil, fault.New(fault.Argument,
			"The end step of a %s()-traversal can only have one label, but has %v", parent, last.Labels)
	}
	label := last.Labels[0]
	last.Labels = nil
	return label, nil
}
