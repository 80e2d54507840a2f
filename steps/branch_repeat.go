package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

// drainStep takes all its input, even when the steps after it want no more.
const drainStep = "~drain"

func init() {
	define("repeat", definition{build: buildRepeat, mods: []string{"until", "times", "emit"}, traitsOf: closureTraits})
	define("loops", definition{build: buildLoops})
	define(drainStep, definition{traits: plans.Filters, build: func(_ *compiler, _ *plans.Step, next stage) (stage, error) {
		return stageFunc(func(t *traverser) error { return failure(next.push(t)) }), nil
	}})
}

// loopTest is the until or the emit of a repeat. The zero loopTest never holds.
type loopTest struct {
	holds func(t *traverser) (bool, error)
	// before says that it is asked before each turn, and not after.
	before bool
}

func (l *loopTest) ask(t *traverser, before bool) (bool, error) {
	if l.holds == nil || l.before != before {
		return false, nil
	}
	return l.holds(t)
}

func buildRepeat(c *compiler, s *plans.Step, next stage) (stage, error) {
	body, ok := s.Args[len(s.Args)-1].(*plans.Chain)
	if !ok {
		return nil, notATraversal(s.Name, s.Args[len(s.Args)-1])
	}
	r := &repeater{run: c.run, out: outlet{next: next}, gathers: gathersInput(s), history: c.account(), batch: 1}
	r.name, _ = s.Args[0].(string)
	r.frontiers = []*traverserSet{c.traverserSet(), c.traverserSet()}
	r.coming = r.frontiers[0]
	for _, mod := range s.Mods {
		if mod.Name == plans.TogetherMod {
			continue
		}
		if err := r.addTest(c, mod); err != nil {
			return nil, err
		}
	}
	r.chooseSearch(c, s)
	var err error
	r.body, err = c.compile(withEffectsCompleted(body), stageFunc(r.arrive))
	return r, err
}

func (r *repeater) addTest(c *compiler, mod *plans.Mod) (err error) {
	test := &r.until
	if mod.Name == "emit" {
		test = &r.emit
	}
	if test.holds != nil {
		return fault.New(fault.Argument, "The repeat()-traversal was not defined: one %s() too many stands before repeat()", mod.Name)
	}
	test.before = mod.Before
	switch {
	case mod.Name == "times":
		times, _ := valueop.ToInt64(mod.Args[0])
		test.holds = func(t *traverser) (bool, error) { return int64(t.loop.turns) >= times, nil }
	case len(mod.Args) == 0:
		test.holds = func(*traverser) (bool, error) { return true, nil }
	default:
		test.holds, err = c.condition(mod.Args[0], mod.Name)
	}
	return err
}

// chooseSearch takes the short cuts that change neither the results nor their
// order, where nothing in the traversal could notice them.
func (r *repeater) chooseSearch(c *compiler, s *plans.Step) {
	if r.gathers || !c.run.isUnobserved() {
		return
	}
	r.eager = r.until.holds == nil || r.emit.holds == nil || r.until.before == r.emit.before
	times := int64(-1)
	if mod := s.Mod("times"); mod != nil && r.emit.holds == nil {
		times, _ = valueop.ToInt64(mod.Args[0])
	}
	switch {
	case c.run.mergeSacks != nil:
	case !c.run.keepsPaths:
		r.batches = times >= 0 || s.Mod(plans.TogetherMod) != nil
	case times >= 0 && times <= deepestDive:
		r.dives = true
		for int64(len(r.frontiers)) < times+2 {
			r.frontiers = append(r.frontiers, c.traverserSet())
		}
	default:
		r.looksAhead = times < 0 && c.profiler == nil && c.run.plan.Root.Has(plans.Remembers)
	}
}

// withEffectsCompleted keeps a limit in a repeat's body from stopping the side
// effects before it. In TinkerPop such a limit only filters.
func withEffectsCompleted(body *plans.Chain) *plans.Chain {
	for i, step := range slices.Backward(body.Steps) {
		if step.Is(plans.Remembers) && (&plans.Chain{Steps: body.Steps[:i]}).Has(plans.Affects|plans.Writes) {
			body = &plans.Chain{Steps: slices.Concat(body.Steps[:i], []*plans.Step{{Name: drainStep}}, body.Steps[i:])}
		}
	}
	return body
}

func buildLoops(c *compiler, s *plans.Step, next stage) (stage, error) {
	name, _ := argOr(s.Args, 0, nil).(string)
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		for l := t.loop; l != nil; l = l.outer {
			if name == "" || l.name == name {
				return int32(l.turns), true, nil
			}
		}
		if name != "" {
			return nil, false, fault.New(fault.Evaluation, "loops('%s') is not inside a repeat() of that name", name)
		}
		return int32(0), true, nil
	}), nil
}
