package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

func init() {
	reducerMakers["group"], reducerMakers["groupCount"] = makeGroups, makeGroupCounts
	grouping := definition{build: buildGrouping, mods: []string{"by"}, traitsOf: func(s *plans.Step) plans.Trait {
		if len(s.Args) > 0 {
			return plans.Filters | plans.Blocks | plans.Affects
		}
		return plans.Blocks | plans.Reduces
	}}
	define("group", grouping)
	define("groupCount", grouping)
}

func buildGrouping(c *compiler, s *plans.Step, next stage) (stage, error) {
	if len(s.Args) > 0 {
		return buildGroupEffect(c, s, next)
	}
	return buildReducer(c, s, next)
}

// groupKeys numbers the keys that a by() gives.
type groupKeys struct {
	run     *run
	by      *by
	account *account
	index   itemIndex
	keys    []any
}

// find returns the position of a traverser's key, or -1 if it has none.
func (g *groupKeys) find(t *traverser) (position int, added bool, err error) {
	key, err := g.by.of(t)
	if key == nil {
		return -1, false, err
	}
	if position, added = g.index.place(g.run, key); added {
		g.keys = append(g.keys, key.get())
		err = g.account.charge(2*indexEntrySize + key.size())
	}
	return position, added, err
}

func (g *groupKeys) clear() {
	g.index.clear()
	g.keys = g.keys[:0]
}

type groupCount struct {
	groupKeys
	counts []counter
}

func makeGroupCounts(c *compiler, s *plans.Step, a *account) (func() reducer, error) {
	key, err := c.onlyBy(s, "GroupCount")
	return func() reducer { return &groupCount{groupKeys: groupKeys{run: c.run, by: key, account: a}} }, err
}

func (g *groupCount) push(t *traverser) error {
	position, added, err := g.find(t)
	if added {
		g.counts = append(g.counts, 0)
	}
	if position >= 0 {
		g.counts[position].add(t.bulk)
	}
	return err
}

func (g *groupCount) result() (any, bool, error) {
	counts := valueop.NewMapSized(len(g.keys))
	for i, key := range g.keys {
		count, _, err := g.counts[i].result()
		if err != nil {
			return nil, false, err
		}
		counts.Set(key, count)
	}
	return counts, true, nil
}

func (g *groupCount) clear() {
	g.groupKeys.clear()
	g.counts = g.counts[:0]
}

// groupValues runs the value traversal of a group(). The steps before its first
// barrier run for each traverser as it comes, the barrier keeps a state for each
// key, and the steps after it run for each key at the end.
type groupValues struct {
	before *pipeline
	// current is the state that before is filling.
	current  reducer
	newState func() reducer
	// after is nil if a state's result is the key's value.
	after *probe
	out   *output
}

type group struct {
	groupKeys
	values *groupValues
	states []reducer
}

func makeGroups(c *compiler, s *plans.Step, a *account) (func() reducer, error) {
	mods := s.ModsNamed("by")
	if len(mods) > 2 {
		return nil, fault.New(fault.Argument, "The key and value traversals for group()-step have already been set")
	}
	mods = append(mods, &plans.Mod{}, &plans.Mod{})
	key, err := c.by(argOr(mods[0].Args, 0, nil), mods[0].Productive)
	if err != nil {
		return nil, err
	}
	values, err := c.groupValues(mods[1], a)
	return func() reducer {
		return &group{groupKeys: groupKeys{run: c.run, by: key, account: a}, values: values}
	}, err
}

func (c *compiler) groupValues(mod *plans.Mod, a *account) (*groupValues, error) {
	v := &groupValues{out: c.output(nil)}
	fill := stageFunc(func(t *traverser) error { return v.current.push(t) })
	chain, ok := argOr(mod.Args, 0, nil).(*plans.Chain)
	if !ok {
		// A key, a token or a closure gives the list of what it projects.
		b, err := c.by(argOr(mod.Args, 0, nil), mod.Productive)
		v.newState = func() reducer { return &listFold{account: a} }
		v.before = &pipeline{head: c.projector(b, fill)}
		return v, err
	}
	split := slices.IndexFunc(chain.Steps, gathersForKey)
	if split < 0 {
		split = len(chain.Steps)
	}
	err := v.compileBarrier(c, chain.Steps[split:], a)
	if err == nil {
		v.before, err = c.compile(&plans.Chain{Steps: chain.Steps[:split]}, fill)
	}
	return v, err
}

func (c *compiler) projector(b *by, next stage) stage {
	var projected traverser
	return stageFunc(func(t *traverser) error {
		it, err := b.of(t)
		if it == nil {
			return err
		}
		projected.item, projected.bulk = *it, t.bulk
		return next.push(&projected)
	})
}

// gathersForKey reports whether a step of a value traversal sees all that has
// one key.
func gathersForKey(s *plans.Step) bool {
	switch s.Name {
	case "dedup", "limit", "range", "skip", "tail", "order", "sample":
		return s.Is(plans.Blocks | plans.Remembers)
	case "cap":
		return true
	}
	return s.Is(plans.Reduces)
}

// compileBarrier takes the steps from the first barrier on.
func (v *groupValues) compileBarrier(c *compiler, steps []*plans.Step, a *account) (err error) {
	if len(steps) == 0 {
		v.newState = func() reducer { return &lastValue{account: a} }
		return nil
	}
	maker := reducerMakers[steps[0].Name]
	if maker == nil {
		v.newState, err = makeReplays(c, &plans.Chain{Steps: steps}, a)
		return err
	}
	if v.newState, err = maker(c, steps[0], a); err != nil || len(steps) == 1 {
		return err
	}
	start := &plans.Step{Name: plans.StartStep, Labels: steps[0].Labels}
	v.after, err = c.probe(&plans.Chain{Steps: append([]*plans.Step{start}, steps[1:]...)})
	return err
}

func (v *groupValues) of(state reducer) (any, bool, error) {
	reduced, ok, err := state.result()
	if !ok || err != nil || v.after == nil {
		return reduced, ok, err
	}
	if err := v.out.fresh(); err != nil {
		return nil, false, err
	}
	v.out.t.set(reduced)
	first, err := v.after.first(&v.out.t)
	if first == nil {
		return nil, false, err
	}
	return first.get(), true, nil
}

func (g *group) push(t *traverser) error {
	position, added, err := g.find(t)
	if added {
		g.states = append(g.states, g.values.newState())
	}
	if position < 0 || err != nil {
		return err
	}
	g.values.current = g.states[position]
	if last, ok := g.values.current.(*lastValue); ok {
		last.open = true
	}
	return g.values.before.runOne(t)
}

func (g *group) result() (any, bool, error) {
	groups := valueop.NewMapSized(len(g.keys))
	for i, key := range g.run.inDrawingOrder(g.keys) {
		v, ok, err := g.values.of(g.states[i])
		if err != nil {
			return nil, false, err
		}
		if ok {
			groups.Set(key, v)
		}
	}
	return groups, true, nil
}

func (g *group) clear() {
	g.groupKeys.clear()
	clear(g.states)
	g.states = g.states[:0]
}

// lastValue stands in where a value traversal has no barrier: a key gets the
// first result for the last traverser that had one.
type lastValue struct {
	account   *account
	value     any
	size      int64
	fed, open bool
}

func (l *lastValue) push(t *traverser) error {
	if v := t.get(); l.open && v != nil {
		size := t.size()
		if err := l.account.charge(size); err != nil {
			return err
		}
		l.account.refund(l.size)
		l.value, l.size = v, size
	}
	l.fed, l.open = true, false
	return errEnough
}

func (l *lastValue) result() (any, bool, error) { return l.value, l.fed, nil }

func (l *lastValue) clear() { *l = lastValue{account: l.account} }

// replay stands in for a barrier that is not a reducer, such as dedup() or
// order(). It keeps a key's traversers, and runs the rest of the steps on them.
type replay struct {
	kept    *traverserSet
	account *account
	rest    *replayed
}

// replayed is the steps that all of a group's replays share.
type replayed struct {
	pipeline *pipeline
	first    lastValue
}

func makeReplays(c *compiler, chain *plans.Chain, a *account) (func() reducer, error) {
	rest := &replayed{first: lastValue{account: &account{}}}
	var err error
	rest.pipeline, err = c.compile(chain, &rest.first)
	return func() reducer { return &replay{kept: &traverserSet{run: c.run}, account: a, rest: rest} }, err
}

func (r *replay) push(t *traverser) error {
	before := r.kept.account.held
	if err := r.kept.add(t); err != nil {
		return err
	}
	return r.account.charge(r.kept.account.held - before)
}

func (r *replay) result() (any, bool, error) {
	rest := r.rest
	rest.first.clear()
	rest.first.open = true
	err := failure(r.kept.each(rest.pipeline.push))
	if err == nil {
		err = rest.pipeline.flush()
	}
	rest.pipeline.reset()
	return rest.first.value, rest.first.fed, err
}

func (r *replay) clear() { r.kept.clear() }
