package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("union", definition{build: buildUnion, traits: plans.Starts})
	define("choose", definition{build: buildChoose, mods: []string{"option"}, traitsOf: closureTraits})
	define("branch", definition{build: buildBranch, mods: []string{"option"}, traitsOf: closureTraits})
}

// fork sends each traverser down some of its arms. An arm is part of the same
// stream as the step, so a limit or a count in it spans all that it is sent.
//
// If any arm has such a step, the arms' results come one arm after the other.
// Otherwise they come traverser by traverser.
type fork struct {
	run   *run
	out   outlet
	arms  []*arm
	route func(t *traverser) error
	// gathers says that arms wait for the end of the input.
	gathers bool
}

type arm struct {
	pipeline *pipeline
	// waiting is nil for an arm that takes its input as it comes.
	waiting *traverserSet
	// fed says that there was input since the last flush. Without any, not even
	// a count() gives a result.
	fed, full bool
}

func (c *compiler) fork(s *plans.Step, next stage) *fork {
	return &fork{run: c.run, out: outlet{next: next}, gathers: gathersInput(s)}
}

func (f *fork) addArm(c *compiler, chain *plans.Chain) (*arm, error) {
	p, err := c.compile(chain, stageFunc(func(t *traverser) error {
		if t.form == holdsNothing {
			return nil
		}
		return f.out.push(t)
	}))
	a := &arm{pipeline: p}
	// An arm that reduces gives nothing before its flush, so it need not wait.
	reduces := slices.ContainsFunc(chain.Steps, func(s *plans.Step) bool { return s.Is(plans.Reduces) })
	if f.gathers && !(reduces && c.run.isUnobserved()) {
		a.waiting = c.traverserSet()
	}
	f.arms = append(f.arms, a)
	return a, err
}

func (a *arm) push(t *traverser) error {
	a.fed = true
	switch {
	case a.waiting != nil:
		return a.waiting.add(t)
	case a.full:
		return nil
	}
	err := a.pipeline.push(t)
	a.full = isEnough(err)
	return err
}

func (f *fork) push(t *traverser) error {
	if f.out.enough {
		return errEnough
	}
	return f.route(t)
}

func (f *fork) send(t *traverser, arms ...*arm) error {
	for _, a := range arms {
		if err := f.out.outcome(f.run.pushCopy(a, t)); err != nil {
			return err
		}
	}
	return nil
}

func (f *fork) flush() error {
	for _, a := range f.arms {
		if err := f.finish(a); err != nil {
			return err
		}
		a.fed, a.full = false, false
	}
	f.out.enough = false
	return nil
}

func (f *fork) finish(a *arm) error {
	switch {
	case !a.fed:
		return nil
	case a.waiting != nil && f.out.enough:
		a.waiting.clear()
		return nil
	case a.waiting != nil:
		if err := failure(a.waiting.drain(a.pipeline.push)); err != nil {
			return err
		}
	}
	return a.pipeline.flush()
}

func (f *fork) reset() {
	for _, a := range f.arms {
		a.pipeline.reset()
	}
}

func buildUnion(c *compiler, s *plans.Step, next stage) (stage, error) {
	chains, err := childChains(s)
	if err != nil {
		return nil, err
	}
	f := c.fork(s, next)
	for _, chain := range chains {
		if _, err := f.addArm(c, chain); err != nil {
			return nil, err
		}
	}
	f.route = func(t *traverser) error { return f.send(t, f.arms...) }
	return f, nil
}

func buildChoose(c *compiler, s *plans.Step, next stage) (stage, error) {
	if len(s.Args) > 1 {
		return buildIfElse(c, s, next)
	}
	w, err := c.switchOn(s, next)
	if err != nil {
		return nil, err
	}
	// What no option takes passes through.
	through, err := w.addArm(c, &plans.Chain{})
	for _, pick := range []traversal.Pick{traversal.PickNone, traversal.PickUnproductive} {
		w.picked[pick] = append(w.picked[pick], through)[:1]
	}
	return w.fork, err
}

func buildBranch(c *compiler, s *plans.Step, next stage) (stage, error) {
	w, err := c.switchOn(s, next)
	if err != nil {
		return nil, err
	}
	return w.fork, nil
}

func buildIfElse(c *compiler, s *plans.Step, next stage) (stage, error) {
	if s.Mod("option") != nil {
		return nil, fault.New(fault.Argument, "option() cannot follow a choose() that has its branches as arguments")
	}
	holds, err := c.condition(s.Args[0], s.Name)
	if err != nil {
		return nil, err
	}
	if closure, ok := s.Args[0].(invoke.Closure); ok {
		holds = func(t *traverser) (bool, error) { return closureVerdict(closure.Call(t.get())) }
	}
	f := c.fork(s, next)
	for _, arg := range []any{s.Args[1], argOr(s.Args, 2, &plans.Chain{})} {
		chain, ok := arg.(*plans.Chain)
		if !ok {
			return nil, notATraversal(s.Name, arg)
		}
		if _, err := f.addArm(c, chain); err != nil {
			return nil, err
		}
	}
	f.route = func(t *traverser) error {
		ok, err := holds(t)
		switch {
		case err != nil:
			return err
		case ok:
			return f.send(t, f.arms[0])
		}
		return f.send(t, f.arms[1])
	}
	return f, nil
}

// switcher routes by the options of branch, or by the first that fits in choose.
type switcher struct {
	*fork
	choice    func(t *traverser) (*item, error)
	firstOnly bool
	picked    map[traversal.Pick][]*arm
	keyed     []keyedArm
	chosen    traverser
}

type keyedArm struct {
	fits func(choice *traverser) (bool, error)
	arm  *arm
}

func (c *compiler) switchOn(s *plans.Step, next stage) (*switcher, error) {
	w := &switcher{fork: c.fork(s, next), firstOnly: s.Name == "choose", picked: map[traversal.Pick][]*arm{}}
	w.route = w.pick
	choice, err := c.by(s.Args[0], false)
	if err != nil {
		return nil, err
	}
	if closure, ok := s.Args[0].(invoke.Closure); ok && !w.firstOnly {
		choice.computed(func(t *traverser) (any, bool, error) { return produced(c.run.callWithTraverser(closure, t)) })
	}
	w.choice = choice.of
	// TinkerPop reads the arms of Pick tokens before the others.
	for _, picks := range []bool{true, false} {
		for _, option := range s.ModsNamed("option") {
			args := option.Args
			if len(args) == 1 {
				args = []any{traversal.PickAny, args[0]}
			}
			if _, isPick := args[0].(traversal.Pick); isPick != picks {
				continue
			}
			if err := w.addOption(c, args[0], args[1]); err != nil {
				return nil, err
			}
		}
	}
	return w, nil
}

func (w *switcher) addOption(c *compiler, key, body any) error {
	chain, ok := body.(*plans.Chain)
	if !ok {
		return notATraversal("option", body)
	}
	a, err := w.addArm(c, chain)
	if err != nil {
		return err
	}
	fits := func(choice *traverser) (bool, error) { return value.Equal(choice.get(), key), nil }
	switch key := key.(type) {
	case traversal.Pick:
		if key == traversal.PickAny && w.firstOnly {
			return fault.New(fault.Argument, "Choose step can not have an any-option as only one option per traverser is allowed")
		}
		w.picked[key] = append(w.picked[key], a)
		return nil
	case *plans.Chain:
		if w.firstOnly {
			return fault.New(fault.Argument, "Traversal is not allowed as a Pick token for choose().option(); use a predicate")
		}
		fits, err = c.condition(key, "option")
	case *traversal.P:
		fits, err = c.condition(key, "option")
	case invoke.Closure:
		fits = func(choice *traverser) (bool, error) { return closureVerdict(key.Call(choice.get())) }
	}
	w.keyed = append(w.keyed, keyedArm{fits, a})
	return err
}

func (w *switcher) pick(t *traverser) error {
	choice, err := w.choice(t)
	if err != nil {
		return err
	}
	token := traversal.PickUnproductive
	if choice != nil {
		w.chosen.item, w.chosen.bulk = *choice, 1
		token, _ = w.chosen.get().(traversal.Pick)
	}
	if token != traversal.PickAny {
		if err := w.send(t, w.picked[traversal.PickAny]...); err != nil {
			return err
		}
	}
	if arms := w.picked[token]; len(arms) > 0 {
		return w.send(t, arms...)
	}
	if token == "" {
		if taken, err := w.sendByKey(t); taken || err != nil {
			return err
		}
	}
	return w.send(t, w.picked[traversal.PickNone]...)
}

func (w *switcher) sendByKey(t *traverser) (taken bool, err error) {
	for _, option := range w.keyed {
		fits, err := option.fits(&w.chosen)
		if fits && err == nil {
			taken, err = true, w.send(t, option.arm)
		}
		if err != nil || taken && w.firstOnly {
			return taken, err
		}
	}
	return taken, nil
}
