package steps

import (
	"maps"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

// sideEffects holds a run's named side effects.
type sideEffects struct {
	effects map[string]*sideEffect
	// unobserved caches isUnobserved.
	unobserved *bool
}

// sideEffect is one named value that steps fill and read. It is copied on
// write: a value that has been handed on, or came from the plan, never changes.
type sideEffect struct {
	key string
	// exists is false while steps have only asked for the name.
	exists bool
	value  any
	// shared says that someone else may hold value.
	shared bool
	// reducer is the Operator or Closure that withSideEffect gave, or nil.
	reducer any
	// settlers bring value up to date before each read. They are for steps that
	// keep their work in a form of their own, as group does.
	settlers []func() error
	// members indexes the elements of a subgraph.
	members *value.Set
	// account is charged for what is added. It lasts as long as the request.
	account account
}

func (r *run) setUpSideEffects() error {
	for _, args := range r.plan.SideEffects {
		key, _ := argOr(args, 0, nil).(string)
		initial, err := supplied(argOr(args, 1, nil))
		if err != nil {
			return err
		}
		e := r.effect(key)
		e.exists, e.value, e.shared = true, initial, true
		if reducer := argOr(args, 2, nil); reducer != nil {
			e.reducer = reducer
		}
	}
	return nil
}

// isUnobserved reports that no step of the plan could tell when, or how often,
// another runs. A stage may then do its work early, late or twice.
func (r *run) isUnobserved() bool {
	if r.unobserved == nil {
		unobserved := !r.plan.Root.Any(isImpure)
		r.unobserved = &unobserved
	}
	return *r.unobserved
}

func isImpure(s *plans.Step) bool {
	return s.Is(plans.Affects|plans.Writes|plans.Random) || hasClosure(s)
}

// supplied returns v, or what it gives if it is a closure.
func supplied(v any) (any, error) {
	if supplier, ok := v.(invoke.Closure); ok {
		return supplier.Call()
	}
	return v, nil
}

// effect returns the side effect of a name, for reading. Whether it exists is
// known only once the whole plan has been compiled.
func (r *run) effect(key string) *sideEffect {
	e := r.effects[key]
	if e == nil {
		if r.effects == nil {
			r.effects = map[string]*sideEffect{}
		}
		e = &sideEffect{key: key, account: account{budget: r.env.Budget}}
		r.effects[key] = e
	}
	return e
}

// declareEffect returns the side effect of a name, for filling. It starts as
// empty unless withSideEffect or another step has declared it.
func (c *compiler) declareEffect(key string, empty any) *sideEffect {
	e := c.run.effect(key)
	if !e.exists {
		e.exists, e.value = true, empty
	}
	return e
}

// peek returns the value for a look that keeps nothing of it.
func (e *sideEffect) peek() (any, error) {
	if !e.exists {
		return nil, fault.New(fault.Evaluation, "The side-effect key does not exist in the side-effects: %s", e.key)
	}
	// A settler may run steps that read this side effect.
	settlers := e.settlers
	e.settlers = nil
	defer func() { e.settlers = settlers }()
	for _, settle := range settlers {
		if err := settle(); err != nil {
			return nil, err
		}
	}
	return e.value, nil
}

// read returns the value, to be handed on.
func (e *sideEffect) read() (any, error) {
	v, err := e.peek()
	e.shared = true
	return v, err
}

// replace gives the side effect another value.
func (e *sideEffect) replace(v any) error {
	old, err := e.peek()
	if err != nil {
		return err
	}
	if len(e.settlers) > 0 || e.members != nil {
		return fault.New(fault.Unsupported, "a closure cannot change the side effect %s, which a step is filling", e.key)
	}
	e.value, e.shared = v, true
	return e.account.charge(max(valueop.Size(v)-valueop.Size(old), 0))
}

// handOverSideEffects gives them to the plan's KeepSideEffect.
func (r *run) handOverSideEffects() error {
	for _, key := range slices.Sorted(maps.Keys(r.effects)) {
		if e := r.effects[key]; e.exists {
			v, err := e.read()
			if err == nil {
				err = r.plan.KeepSideEffect(key, v)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// own returns the value as one that the caller may change in place. What is
// inside a collection is still shared, unless that is a tree.
func (e *sideEffect) own() any {
	if e.shared {
		e.value, e.shared = copyOfCollection(e.value), false
	}
	return e.value
}

func copyOfCollection(v any) any {
	switch v := v.(type) {
	case []any:
		return slices.Clone(v)
	case *value.Set:
		return v.Clone()
	case *value.BulkSet:
		return v.Clone()
	case *value.Map:
		return v.Clone()
	case *value.Tree:
		tree := value.NewTree()
		tree.Merge(v)
		return tree
	case *value.Graph:
		return &value.Graph{Vertices: slices.Clone(v.Vertices), Edges: slices.Clone(v.Edges)}
	}
	return v
}

// refuse is the error of a step that cannot add to what the side effect holds.
func (e *sideEffect) refuse(step, want string) error {
	return fault.New(fault.Evaluation, "%s('%s') needs a side effect that is %s, but that one is a %s",
		step, e.key, want, value.TypeName(e.value))
}
