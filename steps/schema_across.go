package steps

import (
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
)

func init() {
	define(plans.InSchemaStep, definition{build: buildAcross})
	define(plans.InDataStep, definition{build: buildAcross})
}

// across swaps the run's graph while its chain is at work, and back for the steps after it.
type across struct {
	env           *plans.Env
	inside, outer pgraph.Graph
	body          *pipeline
}

func buildAcross(c *compiler, s *plans.Step, next stage) (stage, error) {
	a := &across{env: &c.run.env, inside: c.run.seenGraph()}
	if s.Name == plans.InSchemaStep {
		a.inside = c.run.env.Tx.Meta()
	}
	leave := stageFunc(func(t *traverser) error {
		a.env.Graph = a.outer
		err := next.push(t)
		a.env.Graph = a.inside
		return err
	})
	return a, a.within(func() (err error) {
		a.body, err = c.compile(s.Args[0].(*plans.Chain), leave)
		return err
	})
}

func (a *across) within(work func() error) error {
	a.outer, a.env.Graph = a.env.Graph, a.inside
	err := work()
	a.env.Graph = a.outer
	return err
}

func (a *across) push(t *traverser) error { return a.within(func() error { return a.body.push(t) }) }

func (a *across) flush() error { return a.within(a.body.flush) }

func (a *across) reset() { a.body.reset() }
