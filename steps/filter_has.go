package steps

import (
	"context"
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// hasTokens are the has steps that are named for the part that they test.
var hasTokens = map[string]traversal.T{
	"hasId": traversal.ID, "hasLabel": traversal.Label, "hasKey": traversal.Key, "hasValue": traversal.Value,
}

func init() {
	has := definition{build: buildHas, traits: plans.Filters, mods: []string{"with"}}
	define("has", has)
	for name := range hasTokens {
		define(name, has)
	}
	define("hasNot", definition{build: buildHasNot, traits: plans.Filters})
	define("is", definition{build: buildIs, traits: plans.Filters})
	define("discard", definition{build: buildDiscard, traits: plans.Filters})
}

// check is one test that a has step makes: of a token, or else of a key.
type check struct {
	token traversal.T
	key   string
	// p is nil where any value of the key will do.
	p *traversal.P
}

// checksOf reports false for a step that is not a has step, or that tests with a
// traversal.
func checksOf(s *plans.Step) ([]check, bool) {
	if token, ok := hasTokens[s.Name]; ok {
		args := s.Args
		if token == traversal.ID {
			args = spreadIDs(args)
		}
		if len(args) == 1 {
			return []check{{token: token, p: predicateFor(args[0])}}, true
		}
		return []check{{token: token, p: &traversal.P{Name: "within", Args: args}}}, true
	}
	if s.Name != "has" || len(s.Args) == 0 {
		return nil, false
	}
	if _, ok := s.Args[len(s.Args)-1].(*plans.Chain); ok {
		return nil, false
	}
	if len(s.Args) == 3 {
		return []check{{token: traversal.Label, p: predicateFor(s.Args[0])}, checkOf(s.Args[1:])}, true
	}
	return []check{checkOf(s.Args)}, true
}

// checkOf takes a key or token, and perhaps what its value must be.
func checkOf(args []any) check {
	var c check
	if len(args) > 1 {
		c.p = predicateFor(args[1])
	}
	switch key := args[0].(type) {
	case traversal.T:
		c.token = key
	case string:
		if c.key = key; c.p != nil && (key == "~id" || key == "~label") {
			c.token = traversal.T(key[1:])
		}
	default:
		// No property has a null key, and nothing is within nothing.
		c.token, c.p = traversal.Key, &traversal.P{Name: "within"}
	}
	if c.token != "" && c.p == nil {
		c.p = &traversal.P{Name: "without"}
	}
	return c
}

// predicateFor takes a predicate, or a value to be equal to.
func predicateFor(arg any) *traversal.P {
	if p, ok := arg.(*traversal.P); ok {
		return p
	}
	return &traversal.P{Name: "eq", Args: []any{arg}}
}

// listsValues reports whether a predicate is met by its operands and no more.
func listsValues(p *traversal.P) bool { return p.Name == "eq" || p.Name == "within" }

// labels returns the labels that pass, if the check is a list of those.
func (c check) labels() (*pgraph.Names, bool) {
	if c.token != traversal.Label || !listsValues(c.p) {
		return nil, false
	}
	if len(c.p.Args) == 0 {
		return pgraph.NoNames(), true
	}
	return namesOf(c.p.Args), true
}

func (c check) condition(ctx context.Context) (*pgraph.Condition, error) {
	if c.p == nil {
		return &pgraph.Condition{Key: c.key}, nil
	}
	predicate, err := newGraphPredicate(ctx, c.p)
	return &pgraph.Condition{Key: c.key, Predicate: predicate}, err
}

// IDs returns the ids that a has step lets through, each once, if it does no
// more than list some.
func (s inspector) IDs() []any {
	checks, _ := checksOf(s.Step)
	if len(checks) != 1 || checks[0].token != traversal.ID || !listsValues(checks[0].p) {
		return nil
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(checks[0].p.Args), func(id any) bool {
		text, ok := valueop.IDText(id)
		useless := !ok || seen[text]
		seen[text] = seen[text] || ok
		return useless
	})
}

// itemTest is pushed only elements and properties.
type itemTest func(it *item) bool

func buildHas(c *compiler, s *plans.Step, next stage) (stage, error) {
	checks, ok := checksOf(s)
	if !ok {
		return buildHasByTraversal(c, s, next)
	}
	tests := make([]itemTest, len(checks))
	for i, check := range checks {
		var err error
		if tests[i], err = c.itemTest(check); err != nil {
			return nil, err
		}
	}
	return &hasFilter{run: c.run, tests: tests, next: next}, nil
}

// testsBeforeRemembering spares short traversals the cost of remembering.
const testsBeforeRemembering = 128

// hasFilter remembers its answer for each vertex, where nothing can change it. Walks
// that cannot be merged, such as those with paths, meet the same ones many times.
type hasFilter struct {
	run   *run
	tests []itemTest
	next  stage

	tested int
	// graph is nil until answers are remembered, and then is the one they are for.
	graph          pgraph.Graph
	passed, failed pgraph.NumSet
}

func (h *hasFilter) push(t *traverser) error {
	remembers := t.form == holdsVertex && t.graph == h.graph
	switch {
	case remembers && h.failed.Has(t.num):
		return nil
	case remembers && h.passed.Has(t.num):
		return h.next.push(t)
	}
	it, err := h.run.testable(t)
	if err != nil {
		return err
	}
	if h.tested++; h.tested == testsBeforeRemembering && h.run.isUnobserved() {
		// In any other transaction the caller could write between two results.
		if tx, ok := it.graph.(pgraph.Tx); ok && tx.ReadOnly() {
			h.graph = it.graph
		}
	}
	for _, test := range h.tests {
		if !test(it) {
			if remembers {
				h.failed.Add(t.num)
			}
			return nil
		}
	}
	if remembers {
		h.passed.Add(t.num)
	}
	return h.next.push(t)
}

func (r *run) testable(t *traverser) (*item, error) {
	if t.form == holdsVertex || t.form == holdsEdge {
		return &t.item, nil
	}
	if valueop.StructureOf(t.get()) == 0 {
		return nil, fault.New(fault.Evaluation,
			"Traverser to has() must be of type Property or Element, not %s", valueop.JavaClass(t.get()))
	}
	return r.attached(&t.item), nil
}

func (c *compiler) itemTest(check check) (itemTest, error) {
	switch check.token {
	case "":
		return c.keyTest(check)
	case traversal.ID:
		return c.idTest(check.p)
	}
	passes, err := traversalop.Compile(c.run.ctx, check.p)
	labels, listed := check.labels()
	reader := &tokenReader{token: check.token}
	return func(it *item) bool {
		ref, isElement := it.ref()
		switch {
		case isElement && listed:
			return it.graph.HasLabel(ref, labels)
		case isElement && check.token == traversal.Label:
			label, _ := reader.of(it) // an element has one
			return passes(label)
		}
		part, ok := findToken(it, check.token)
		return ok && passes(part)
	}, err
}

func (c *compiler) keyTest(check check) (itemTest, error) {
	condition, err := check.condition(c.run.ctx)
	keys := pgraph.NewNames(check.key)
	var props []pgraph.Prop
	return func(it *item) bool {
		if ref, ok := it.ref(); ok {
			return it.graph.Has(ref, condition)
		}
		props, _ = propsOf(props[:0], it, keys)
		return slices.ContainsFunc(props, func(p pgraph.Prop) bool {
			return condition.Predicate == nil || condition.Predicate.Test(p.Value)
		})
	}, err
}

// buildHasByTraversal runs has(key, traversal), which older drivers send.
func buildHasByTraversal(c *compiler, s *plans.Step, next stage) (stage, error) {
	child, ok := argOr(s.Args, 1, nil).(*plans.Chain)
	if !ok || len(s.Args) != 2 {
		return nil, fault.New(fault.Argument, "has() takes a traversal only after a key or a token")
	}
	part := &plans.Step{Name: "values", Args: s.Args[:1]}
	if token, ok := s.Args[0].(traversal.T); ok {
		part = &plans.Step{Name: string(token)}
	}
	p, err := c.probe(&plans.Chain{Steps: append([]*plans.Step{part}, child.Steps...)})
	return filter(next, p.test), err
}

func buildHasNot(c *compiler, s *plans.Step, next stage) (stage, error) {
	has, err := c.itemTest(checkOf([]any{argOr(s.Args, 0, nil)}))
	return filter(next, func(t *traverser) (bool, error) {
		it, err := c.run.testable(t)
		return err == nil && !has(it), err
	}), err
}

func buildIs(c *compiler, s *plans.Step, next stage) (stage, error) {
	passes, err := traversalop.Compile(c.run.ctx, predicateFor(argOr(s.Args, 0, nil)))
	return stageFunc(func(t *traverser) error {
		if !passes(t.get()) {
			return nil
		}
		return next.push(t)
	}), err
}

func buildDiscard(*compiler, *plans.Step, stage) (stage, error) {
	return stageFunc(func(*traverser) error { return nil }), nil
}
