package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// localChild runs a child traversal afresh for each traverser, at a bulk of
// one, and pushes its results to a stage.
type localChild struct {
	pipeline *pipeline
	tail     stage
	start    traverser
	// produced counts the results of the last run, and enough says whether the
	// tail wanted no more.
	produced int
	enough   bool
}

func (c *compiler) localChild(chain *plans.Chain, tail stage) (*localChild, error) {
	child := &localChild{tail: tail}
	var err error
	child.pipeline, err = c.compile(chain, stageFunc(child.deliver))
	return child, err
}

func (l *localChild) deliver(t *traverser) error {
	if l.enough {
		return errEnough
	}
	l.produced++
	err := l.tail.push(t)
	l.enough = isEnough(err)
	return err
}

// run returns errEnough only if the tail did, not if a limit in the child did.
func (l *localChild) run(t *traverser) error {
	if t.bulk != 1 {
		l.start = *t
		l.start.bulk = 1
		t = &l.start
	}
	l.produced, l.enough = 0, false
	if err := l.pipeline.runOne(t); err != nil || !l.enough {
		return err
	}
	return errEnough
}

// probe runs a child traversal as far as its first result.
type probe struct {
	child  *localChild
	result traverser
}

func (c *compiler) probe(chain *plans.Chain) (*probe, error) {
	p := &probe{}
	var err error
	p.child, err = c.localChild(chain, stageFunc(func(t *traverser) error {
		p.result = *t
		return errEnough
	}))
	return p, err
}

// first returns the child's first result, or nil. It is good until the next call.
func (p *probe) first(t *traverser) (*traverser, error) {
	if err := failure(p.child.run(t)); err != nil || p.child.produced == 0 {
		return nil, err
	}
	return &p.result, nil
}

// test reports whether the child has a result.
func (p *probe) test(t *traverser) (bool, error) {
	result, err := p.first(t)
	return result != nil, err
}

// argument is a step's argument that may be a value or a child traversal. It
// reports false when the child has no result.
type argument func(t *traverser) (v any, ok bool, err error)

func (c *compiler) argument(arg any) (argument, error) {
	chain, ok := arg.(*plans.Chain)
	if !ok {
		return func(*traverser) (any, bool, error) { return arg, true, nil }, nil
	}
	p, err := c.probe(chain)
	return func(t *traverser) (any, bool, error) {
		result, err := p.first(t)
		if result == nil {
			return nil, false, err
		}
		return result.get(), true, nil
	}, err
}

// condition compiles a test of traversers: a child traversal, which must have a
// result, a predicate of the item, or a closure of the traverser.
func (c *compiler) condition(arg any, step string) (func(t *traverser) (bool, error), error) {
	switch arg := arg.(type) {
	case *plans.Chain:
		p, err := c.probe(arg)
		return p.test, err
	case *traversal.P:
		holds, err := traversalop.Compile(c.run.ctx, arg)
		return func(t *traverser) (bool, error) { return holds(t.get()), nil }, err
	case invoke.Closure:
		return func(t *traverser) (bool, error) { return closureVerdict(c.run.callWithTraverser(arg, t)) }, nil
	}
	return nil, notATraversal(step, arg)
}

func notATraversal(step string, arg any) error {
	return fault.New(fault.Argument, "%s() takes a traversal here, not %s", step, value.TypeName(arg))
}

// childChains returns a step's arguments, which must all be traversals.
func childChains(s *plans.Step) ([]*plans.Chain, error) {
	chains := make([]*plans.Chain, len(s.Args))
	for i, arg := range s.Args {
		var ok bool
		if chains[i], ok = arg.(*plans.Chain); !ok {
			return nil, notATraversal(s.Name, arg)
		}
	}
	return chains, nil
}

// outlet is where the children of a step send their results. A child's
// errEnough may come from a limit of its own, which ends nothing else; the
// outlet knows whether it came from the stages after the step. Its owner opens
// it again when it has been flushed.
type outlet struct {
	next   stage
	enough bool
}

func (o *outlet) push(t *traverser) error {
	if o.enough {
		return errEnough
	}
	err := o.next.push(t)
	o.enough = isEnough(err)
	return err
}

// outcome turns what a child returned into what the step should.
func (o *outlet) outcome(err error) error {
	if err = failure(err); err == nil && o.enough {
		return errEnough
	}
	return err
}
