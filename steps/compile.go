package steps

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
)

// compiler builds the stages of one run.
type compiler struct {
	run *run
	// wrap, if set, may put a stage of its own around each step's, to measure it.
	wrap func(s *Step, built stage) stage
}

// pipeline is a compiled chain. A stage that holds one as a part of the same
// stream, as union does, passes its own flush and reset on to it.
type pipeline struct {
	head      stage
	flushers  []flusher
	resetters []resetter
}

// compile builds a chain from its end, since each stage is given the next.
func (c *compiler) compile(chain *Chain, tail stage) (*pipeline, error) {
	p := &pipeline{head: tail}
	for _, step := range slices.Backward(chain.Steps) {
		d := definitions[step.Name]
		if d == nil || d.build == nil {
			return nil, fault.New(fault.Unsupported, "the step %s() is not supported", step.Name)
		}
		next := p.head
		if len(step.Labels) > 0 {
			next = &labeller{labels: step.Labels, next: next}
		}
		built, err := d.build(c, step, next)
		if err != nil {
			return nil, err
		}
		if c.wrap != nil {
			built = c.wrap(step, built)
		}
		p.prepend(built)
	}
	slices.Reverse(p.flushers)
	return p, nil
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
