package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// traverserView is a traverser as a closure sees it.
type traverserView struct {
	run *run
	t   traverser
	// goesOn says that the step sends t on, so that a change to it lasts.
	goesOn bool
}

func (v *traverserView) Get() any    { return v.t.get() }
func (v *traverserView) Sack() any   { return v.t.sack }
func (v *traverserView) Bulk() int64 { return v.t.bulk }

func (v *traverserView) Loops() int {
	if v.t.loop == nil {
		return 0
	}
	return v.t.loop.turns
}

func (v *traverserView) Path(label ...string) (any, error) {
	if len(label) == 0 {
		return v.t.path(), nil
	}
	labelled := variable{name: label[0], pop: traversal.PopMixed}
	if found := labelled.fromPath(&v.t); found != nil {
		return found.get(), nil
	}
	return nil, fault.New(fault.Evaluation, "The step with label %s does not exist", label[0])
}

func (v *traverserView) SideEffect(key string) (any, error) { return v.run.effect(key).read() }

// SetObject, SetSack and the two after them are how a script's closure changes
// things. SetObject takes a collection of the kind that Get gave.
func (v *traverserView) SetObject(object any) { v.t.set(object) }

func (v *traverserView) SetSack(sack any) error {
	if !v.goesOn {
		return fault.New(fault.Unsupported, "only the closures of sack(), sideEffect(), filter(), map() and flatMap() can change a sack")
	}
	v.t.sack = sack
	account := account{budget: v.run.env.Budget}
	defer account.release()
	return account.charge(valueop.Size(sack))
}

func (v *traverserView) SetSideEffect(key string, to any) error { return v.run.effect(key).replace(to) }

// AddSideEffect combines a value with the side effect by withSideEffect's reducer.
// Without one, it replaces it.
func (v *traverserView) AddSideEffect(key string, operand any) error {
	e := v.run.effect(key)
	if e.reducer == nil {
		return e.replace(operand)
	}
	reduce, err := binaryFunc(e.reducer, "withSideEffect")
	if err != nil {
		return err
	}
	total, err := e.read()
	if err == nil {
		total, err = reduce(total, operand)
	}
	if err != nil {
		return err
	}
	return e.replace(total)
}

// closureStage calls a closure for each traverser, and hands its result to send,
// with the traverser as the closure has left it.
func (c *compiler) closureStage(f invoke.Closure, send func(t *traverser, result any) error) stage {
	return stageFunc(func(t *traverser) error {
		view := &traverserView{run: c.run, t: *t, goesOn: true}
		result, err := f.Call(view)
		if err != nil {
			return err
		}
		return send(&view.t, result)
	})
}

// callWithTraverser gives the closure a copy, which a script may keep.
func (r *run) callWithTraverser(f invoke.Closure, t *traverser) (any, error) {
	return f.Call(&traverserView{run: r, t: *t})
}

// closureTraits are the traits of a step that hands traversers to a closure,
// which may read their labels and do anything. It sees whole paths only under
// withPath(), or where a step needs them.
func closureTraits(s *plans.Step) plans.Trait {
	if hasClosure(s) {
		return plans.ReadsLabels | plans.Affects
	}
	return 0
}

func hasClosure(s *plans.Step) bool {
	holds := func(args []any) bool {
		return slices.ContainsFunc(args, func(arg any) bool { _, ok := arg.(invoke.Closure); return ok })
	}
	return holds(s.Args) || slices.ContainsFunc(s.Mods, func(mod *plans.Mod) bool { return holds(mod.Args) })
}

func closureVerdict(result any, err error) (bool, error) { return isTruthy(result), err }

// isTruthy reads a closure's result as Groovy reads a condition.
func isTruthy(result any) bool {
	switch v := result.(type) {
	case nil:
		return false
	case bool:
		return v
	case string:
		return v != ""
	case []any:
		return len(v) > 0
	case interface{ Len() int }:
		return v.Len() > 0
	}
	return !value.Equal(result, int32(0))
}

// binaryFunc compiles an Operator, or a closure of two values.
func binaryFunc(arg any, step string) (func(a, b any) (any, error), error) {
	switch f := arg.(type) {
	case traversal.Operator:
		return func(a, b any) (any, error) { return traversalop.Apply(f, a, b) }, nil
	case invoke.Closure:
		return func(a, b any) (any, error) { return f.Call(a, b) }, nil
	}
	return nil, fault.New(fault.Argument, "%s() takes an Operator or a closure, not %s", step, value.TypeName(arg))
}
