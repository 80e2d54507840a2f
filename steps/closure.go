package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// traverserView is a traverser as a closure sees it.
type traverserView struct {
	run *run
	t   traverser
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

// callWithTraverser gives the closure a copy, which a script may keep.
func (r *run) callWithTraverser(f traversal.Closure, t *traverser) (any, error) {
	return f.Call(&traverserView{run: r, t: *t})
}

// closureTraits are the traits of a step that hands traversers to a closure,
// which may read their labels and do anything. It sees whole paths only under
// withPath(), or where a step needs them.
func closureTraits(s *Step) Trait {
	if s.hasClosure() {
		return ReadsLabels | Affects
	}
	return 0
}

func (s *Step) hasClosure() bool {
	holds := func(args []any) bool {
		return slices.ContainsFunc(args, func(arg any) bool { _, ok := arg.(traversal.Closure); return ok })
	}
	return holds(s.Args) || slices.ContainsFunc(s.Mods, func(mod *Mod) bool { return holds(mod.Args) })
}

// closureVerdict reads a closure's result as Groovy reads a condition.
func closureVerdict(result any, err error) (bool, error) {
	switch v := result.(type) {
	case nil:
		return false, err
	case bool:
		return v, err
	case string:
		return v != "", err
	case []any:
		return len(v) > 0, err
	case interface{ Len() int }:
		return v.Len() > 0, err
	}
	return !value.Equal(result, int32(0)), err
}

// binaryFunc compiles an Operator, or a closure of two values.
func binaryFunc(arg any, step string) (func(a, b any) (any, error), error) {
	switch f := arg.(type) {
	case traversal.Operator:
		return f.Apply, nil
	case traversal.Closure:
		return func(a, b any) (any, error) { return f.Call(a, b) }, nil
	}
	return nil, fault.New(fault.Argument, "%s() takes an Operator or a closure, not %s", step, value.TypeName(arg))
}
