package steps

import (
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
)

const (
	// A frontier lets so many traversers through before it starts to merge: few
	// are not worth the trouble, and whoever wants only the first gets them at once.
	frontierLead     = 64
	lateFrontierLead = 4096
	// A frontier in order lets go after a number of arrivals that grows by this
	// factor, which bounds the work that is wasted if the reader stops early.
	frontierGrowth = 8
	// frontierCapacity bounds the memory of a frontier. It is not charged, because
	// an optimization must not be what makes a request fail.
	frontierCapacity = 1 << 19
)

func init() {
	for _, name := range []string{plans.MergeStep, plans.SortedMergeStep, plans.LateMergeStep} {
		define(name, definition{build: buildFrontier, traits: plans.Filters | plans.Blocks})
	}
	define(plans.ForgetStep, definition{build: buildForget, traits: plans.Filters})
}

// frontier is a barrier for vertices that differ in nothing but their numbers,
// which is all that it keeps of them. It lets go of those that it holds when
// anything else comes, such as a vertex with another history.
type frontier struct {
	run    *run
	next   stage
	sorted bool
	lead   int

	// like is the traverser that those held are like.
	like   traverser
	bulks  numTable
	seen   int // arrivals that were like it
	due    int // the number of arrivals at which to let go
	enough bool
}

func buildFrontier(c *compiler, s *plans.Step, next stage) (stage, error) {
	f := &frontier{run: c.run, next: next, sorted: s.Name == plans.SortedMergeStep, lead: frontierLead}
	if s.Name == plans.LateMergeStep {
		f.lead = lateFrontierLead
	}
	return f, nil
}

func (f *frontier) push(t *traverser) error {
	holds, err := f.admit(t, 1)
	if err != nil {
		return err
	}
	if !holds {
		return f.note(f.next.push(t))
	}
	bulk := f.bulks.slot(t.num)
	*bulk = addBulks(*bulk, t.bulk)
	return f.releaseIfDue()
}

func (f *frontier) pushVertices(t *traverser, vertices []pgraph.Num) error {
	holds, err := f.admit(t, len(vertices))
	if err != nil {
		return err
	}
	if !holds {
		return f.note(pushEach(f.next, t, vertices))
	}
	f.bulks.addToEach(vertices, t.bulk)
	return f.releaseIfDue()
}

// admit counts n arrivals like t, and reports whether they are to be held.
func (f *frontier) admit(t *traverser, n int) (bool, error) {
	if f.enough {
		return false, errEnough
	}
	if t.form != holdsVertex || t.sack != nil {
		return false, f.release()
	}
	if like := &f.like; t.history != like.history || t.loop != like.loop || t.graph != like.graph ||
		len(t.labels) != len(like.labels) || len(t.labels) > 0 && &t.labels[0] != &like.labels[0] {
		if err := f.release(); err != nil {
			return false, err
		}
		f.like, f.seen, f.due = *t, 0, f.lead*frontierGrowth
	}
	f.seen += n
	return f.seen-n >= f.lead, nil
}

func (f *frontier) releaseIfDue() error {
	if len(f.bulks.keys) < frontierCapacity && (f.sorted || f.seen < f.due) {
		return nil
	}
	f.due = f.seen * frontierGrowth
	return f.release()
}

func (f *frontier) release() error {
	if len(f.bulks.keys) == 0 {
		return nil
	}
	if f.sorted {
		f.bulks.sort()
	}
	defer f.bulks.clear()
	for _, num := range f.bulks.keys {
		f.like.num, f.like.bulk = num, f.bulks.get(num)
		if err := f.run.tick(); err != nil {
			return err
		}
		if err := f.next.push(&f.like); err != nil {
			return f.note(err)
		}
	}
	return nil
}

func (f *frontier) note(err error) error {
	f.enough = isEnough(err)
	return err
}

func (f *frontier) flush() error {
	err := f.release()
	f.like.graph, f.enough = nil, false
	return err
}

func buildForget(_ *compiler, _ *plans.Step, next stage) (stage, error) {
	var bare traverser
	return stageFunc(func(t *traverser) error {
		bare.item, bare.bulk, bare.sack, bare.loop = t.item, t.bulk, t.sack, t.loop
		return next.push(&bare)
	}), nil
}
