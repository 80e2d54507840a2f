package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
)

// compiler builds the stages of one run.
type compiler struct {
	run *run
	// profiler, once set, measures every step that is built.
	profiler *profiler
	// leading says that the step whose build has just begun is its chain's first.
	leading bool
}

// pipeline is a compiled chain. A stage that holds one as a part of the same
// stream, as union does, passes its own flush and reset on to it.
type pipeline struct {
	head      stage
	flushers  []flusher
	resetters []resetter
}

// compile builds a chain from its end, since each stage is given the next.
func (c *compiler) compile(chain *plans.Chain, tail stage) (*pipeline, error) {
	p := &pipeline{head: tail}
	for i, step := range slices.Backward(chain.Steps) {
		if err := c.run.check(); err != nil {
			return nil, err
		}
		c.leading = i == 0
		built, err := c.build(step, p.head)
		if err != nil {
			return nil, err
		}
		p.prepend(built)
	}
	slices.Reverse(p.flushers)
	return p, nil
}

func (c *compiler) build(step *plans.Step, next stage) (stage, error) {
	d := definitions[step.Name]
	if d == nil || d.build == nil {
		return nil, fault.New(fault.Unsupported, "the step %s() is not supported", step.Name)
	}
	if len(step.Labels) > 0 {
		next = &labeller{labels: step.Labels, next: next}
	}
	if c.profiler == nil {
		return d.build(c, step, next)
	}
	meter := c.profiler.meter(step)
	built, err := d.build(c, step, meter.counting(next))
	return meter.timing(built), err
}

func (p *pipeline) prepend(s stage) {
	p.head = s
	if f, ok := s.(flusher); ok {
		p.flushers = append(p.flushers, f)
	}
	if r, ok := s.(resetter); ok {
		p.resetters = append(p.resetters, r)
	}
}

func (p *pipeline) push(t *traverser) error { return p.head.push(t) }

// flush ends the input of each stage in turn. It never returns errEnough.
func (p *pipeline) flush() error {
	for _, f := range p.flushers {
		if err := failure(f.flush()); err != nil {
			return err
		}
	}
	return nil
}

func (p *pipeline) reset() {
	for _, r := range p.resetters {
		r.reset()
	}
}

// runOne takes one traverser through the pipeline as its whole input.
func (p *pipeline) runOne(t *traverser) error {
	if err := failure(p.head.push(t)); err != nil {
		return err
	}
	if err := p.flush(); err != nil {
		return err
	}
	p.reset()
	return nil
}
