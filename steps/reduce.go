package steps

import (
	"math"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// reducer makes one value of many traversers. A step has one, and group() one
// for each of its keys.
type reducer interface {
	stage
	// result reports false if there is none. More traversers may follow, and
	// they do not change a result that has been given.
	result() (v any, ok bool, err error)
	clear()
}

// reducerMaker compiles a step into the function that makes its reducers. They
// all charge one account.
type reducerMaker func(c *compiler, s *plans.Step, a *account) (func() reducer, error)

var reducerMakers = map[string]reducerMaker{}

func init() {
	defineReducer("count", func(*compiler, *plans.Step, *account) (func() reducer, error) {
		return func() reducer { return new(counter) }, nil
	})
	defineReducer("fold", makeFolds)
	for _, name := range []string{"sum", "mean", "min", "max"} {
		defineReducer(name, makeStatistics)
	}
}

func defineReducer(name string, maker reducerMaker) {
	reducerMakers[name] = maker
	define(name, definition{build: buildReducer, traitsOf: func(s *plans.Step) plans.Trait {
		if local, _ := scoped(s.Args); local && s.Name != "fold" {
			return 0
		}
		return plans.Blocks | plans.Reduces
	}})
}

// reduction is the stage around a reducer.
type reduction struct {
	reducer reducer
	out     *output
	account account
	// spent says that a result has been sent, and nothing has come since. A turn
	// of a repeat that brings nothing then gives nothing.
	spent bool
}

func buildReducer(c *compiler, s *plans.Step, next stage) (stage, error) {
	if !s.Is(plans.Reduces) {
		return buildLocalReducer(c, s, next), nil
	}
	r := &reduction{out: c.output(next), account: c.account()}
	newReducer, err := reducerMakers[s.Name](c, s, &r.account)
	if err != nil {
		return nil, err
	}
	r.reducer = newReducer()
	if count, ok := r.reducer.(*counter); ok {
		return counting{r, count}, nil
	}
	return r, nil
}

func (r *reduction) push(t *traverser) error {
	r.spent = false
	return r.reducer.push(t)
}

func (r *reduction) flush() error {
	if r.spent {
		return nil
	}
	r.spent = true
	v, ok, err := r.reducer.result()
	r.reducer.clear()
	if ok && err == nil {
		if err = r.out.fresh(); err == nil {
			err = r.out.value(v)
		}
	}
	r.account.release()
	return err
}

func (r *reduction) reset() { r.spent = false }

// buildLocalReducer reduces the members of each collection.
func buildLocalReducer(c *compiler, s *plans.Step, next stage) stage {
	if s.Name == "count" {
		return buildLocalCount(c, next)
	}
	members := newStatistic(s.Name)
	add := members.add
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		members.clear()
		if err := c.run.eachMember(t.get(), add); err != nil {
			return nil, false, err
		}
		return members.result()
	})
}

type counter int64

func (n *counter) push(t *traverser) error {
	n.add(t.bulk)
	return nil
}

func (n *counter) add(bulk int64) { *n = counter(addBulks(int64(*n), bulk)) }

func (n *counter) result() (any, bool, error) {
	if *n == math.MaxInt64 {
		return nil, false, fault.New(fault.Evaluation, "there are more traversers to count than a Long can hold")
	}
	return int64(*n), true, nil
}

func (n *counter) clear() { *n = 0 }

// counting is the stage of count(), which takes batches.
type counting struct {
	*reduction
	count *counter
}

func (c counting) push(t *traverser) error {
	c.spent = false
	c.count.add(t.bulk)
	return nil
}

func (c counting) pushVertices(t *traverser, vertices []pgraph.Num) error {
	c.spent = false
	c.count.add(multiplyBulks(t.bulk, int64(len(vertices))))
	return nil
}

func makeFolds(c *compiler, s *plans.Step, a *account) (func() reducer, error) {
	if len(s.Args) == 0 {
		return func() reducer { return &listFold{account: a} }, nil
	}
	var combine func(sofar, next any) (any, error)
	switch f := argOr(s.Args, 1, nil).(type) {
	case traversal.Operator:
		combine = func(a, b any) (any, error) { return traversalop.Apply(f, a, b) }
	case invoke.Closure:
		combine = func(sofar, next any) (any, error) { return f.Call(sofar, next) }
	default:
		return nil, fault.New(fault.Argument, "fold() takes nothing, or a seed and an Operator or closure")
	}
	seed := s.Args[0]
	return func() reducer {
		fold := &seededFold{run: c.run, account: a, seed: seed, combine: combine}
		fold.clear()
		return fold
	}, nil
}

// listFold is fold() without arguments.
type listFold struct {
	account *account
	list    []any
}

func (f *listFold) push(t *traverser) error {
	if err := f.account.chargeEach(t.bulk, memberSize); err != nil {
		return err
	}
	if err := f.account.charge(t.size() + 2*memberSize); err != nil {
		return err
	}
	member := t.get()
	for range t.bulk {
		f.list = append(f.list, member)
	}
	return nil
}

func (f *listFold) result() (any, bool, error) {
	if f.list == nil {
		return []any{}, true, nil
	}
	return f.list[:len(f.list):len(f.list)], true, nil
}

func (f *listFold) clear() { f.list = nil }

// seededFold is fold(seed, function).
type seededFold struct {
	run         *run
	account     *account
	seed, sofar any
	combine     func(sofar, next any) (any, error)
}

func (f *seededFold) push(t *traverser) error {
	member := t.get()
	// As in TinkerPop, a collection is combined with a list of the members.
	if isListOrSet(f.seed) {
		member = []any{member}
	}
	for range t.bulk {
		err := f.run.tick()
		if err == nil {
			f.sofar, err = f.combine(f.sofar, member)
		}
		if err == nil && !valueop.IsNumber(f.sofar) {
			err = f.account.charge(memberSize + t.size())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func isListOrSet(v any) bool {
	family := valueop.FamilyOf(v)
	return family == valuebase.ListFamily || family == valuebase.SetFamily
}

func (f *seededFold) result() (any, bool, error) { return f.sofar, true, nil }

func (f *seededFold) clear() { f.sofar = copyOfCollection(f.seed) }
