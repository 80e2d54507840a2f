package steps

import "github.com/trellis/trellis/internal/plans"

// byRing is a step's by() modulators, which take turns.
type byRing struct {
	run *run
	bys []*by
	// plain says that there were none.
	plain   bool
	subject traverser
}

func (c *compiler) byRing(s *plans.Step) (*byRing, error) {
	bys, err := c.bys(s)
	return &byRing{run: c.run, bys: bys, plain: s.Mod("by") == nil}, err
}

// of projects a traverser with the i-th modulator.
func (r *byRing) of(i int, t *traverser) (*item, error) { return r.bys[i%len(r.bys)].of(t) }

// ofObject projects something that a traverser refers to. As in TinkerPop, the
// modulator meets it as a new traverser, with no past. The result is good until
// the next call.
func (r *byRing) ofObject(i int, it *item) (*item, error) {
	if r.plain {
		return it, nil
	}
	sack, err := r.run.newSack()
	if err != nil {
		return nil, err
	}
	r.subject.item, r.subject.bulk, r.subject.sack, r.subject.loop = *it, 1, sack, r.run.loop
	return r.of(i, &r.subject)
}
