package steps

import "unsafe"

const (
	// largestBatch is the most starts that are searched from together.
	largestBatch = 1 << 16
	// deepestDive is the most turns that are searched depth first.
	deepestDive = 64
	// costlyFrontier is the size from which a frontier of paths is built only
	// once it is known to be needed.
	costlyFrontier = 4096

	pathNodeSize = int64(unsafe.Sizeof(pathNode{}))
)

// repeater is repeat() at work: a breadth-first search, without recursion.
//
// A turn pushes one frontier through the body, and flushes it. What comes out
// leaves at once if until or emit says so, and else joins the next frontier.
// There is a search for each start in turn, unless the body has a barrier, a
// limit or a dedup: then there is one for all, when the input ends.
type repeater struct {
	run         *run
	out         outlet
	name        string
	body        *pipeline
	until, emit loopTest

	gathers bool // one search for all starts
	batches bool // one search for ever more starts, so that more traversers merge
	dives   bool // depth first, since only the last turn gives results
	eager   bool // what is asked before a turn is asked on arrival from the last
	// looksAhead finishes a turn's results before it builds a costly frontier,
	// which a limit further on may make needless.
	looksAhead bool

	frontiers []*traverserSet
	coming    *traverserSet // the frontier that is being built
	batch     int
	history   account // for the paths behind the frontiers

	outer, arriving *loop
	known           [8]*loop // the loops of the first turns, to save allocating them
	// A turn that looks ahead first keeps nothing, and then sends nothing.
	keepsNothing, sendsNothing bool

	arrival, departure traverser
}

func (r *repeater) push(t *traverser) error {
	if r.out.enough {
		return errEnough
	}
	r.outer, r.coming = t.loop, r.frontiers[0]
	r.arrival = *t
	r.arrival.loop = r.loopAt(0)
	if err := r.enqueue(&r.arrival); err != nil || r.gathers || r.coming.len() < r.batch {
		return err
	}
	if r.batches {
		r.batch = min(2*r.batch, largestBatch)
	}
	return r.search()
}

func (r *repeater) flush() error {
	err := failure(r.search())
	r.out.enough, r.batch = false, 1
	return err
}

func (r *repeater) reset() { r.body.reset() }

func (r *repeater) loopAt(turns int) *loop {
	if turns >= len(r.known) {
		return &loop{name: r.name, turns: turns, outer: r.outer}
	}
	if l := r.known[turns]; l == nil || l.outer != r.outer {
		r.known[turns] = &loop{name: r.name, turns: turns, outer: r.outer}
	}
	return r.known[turns]
}

func (r *repeater) search() (err error) {
	if r.frontiers[0].len() == 0 {
		return nil
	}
	enclosing := r.run.loop
	if r.dives {
		err = r.dive()
	} else {
		err = r.spread()
	}
	r.run.loop = enclosing
	for _, frontier := range r.frontiers {
		frontier.clear()
	}
	r.history.release()
	return err
}

func (r *repeater) spread() error {
	for turns := 0; r.frontiers[turns%2].len() > 0; turns++ {
		current := r.frontiers[turns%2]
		r.begin(turns, r.frontiers[1-turns%2])
		if err := r.takeTurn(current.members); err != nil {
			return err
		}
		current.clear()
	}
	return nil
}

// dive takes one traverser at a time from the deepest frontier that has any.
func (r *repeater) dive() error {
	var taken [deepestDive + 2]int
	for depth := 0; depth >= 0; {
		current, i := r.frontiers[depth], taken[depth]
		if i == current.len() {
			current.clear()
			taken[depth] = 0
			depth--
			continue
		}
		taken[depth]++
		r.begin(depth, r.frontiers[depth+1])
		if err := r.feed(current.members[i : i+1]); err != nil {
			return err
		}
		depth++
	}
	return nil
}

func (r *repeater) begin(turns int, coming *traverserSet) {
	r.run.loop, r.arriving, r.coming = r.loopAt(turns), r.loopAt(turns+1), coming
}

func (r *repeater) takeTurn(frontier []traverser) error {
	if r.gathers {
		return r.feedAdmitted(frontier)
	}
	if !r.looksAhead {
		return r.feed(frontier)
	}
	for ; len(frontier) > 0 && r.coming.len() < costlyFrontier; frontier = frontier[1:] {
		if err := r.feed(frontier[:1]); err != nil {
			return err
		}
	}
	r.keepsNothing = true
	err := r.feed(frontier)
	r.keepsNothing = false
	if err == nil {
		r.sendsNothing = true
		err = r.feed(frontier)
		r.sendsNothing = false
	}
	return err
}

// feedAdmitted asks about a whole frontier before any of it enters the body.
func (r *repeater) feedAdmitted(frontier []traverser) error {
	admitted := frontier[:0]
	for i := range frontier {
		stays, err := r.decide(&frontier[i], true)
		if err != nil {
			return err
		}
		if stays {
			admitted = append(admitted, frontier[i])
		}
	}
	return r.feed(admitted)
}

// feed takes traversers through the body, as its whole input for a turn.
func (r *repeater) feed(frontier []traverser) error {
	if len(frontier) == 0 {
		return nil
	}
	var err error
	for i := 0; i < len(frontier) && err == nil && !r.out.enough; i++ {
		stays := true
		if err = r.run.tick(); err == nil && !r.eager && !r.gathers {
			stays, err = r.decide(&frontier[i], true)
		}
		if stays && err == nil {
			err = r.body.push(&frontier[i])
		}
	}
	if failure(err) != nil {
		return err
	}
	return r.out.outcome(r.body.flush())
}

// arrive is the end of the body.
func (r *repeater) arrive(t *traverser) error {
	r.arrival = *t
	r.arrival.loop = r.arriving
	if stays, err := r.decide(&r.arrival, false); !stays || err != nil {
		return err
	}
	return r.enqueue(&r.arrival)
}

// decide asks until and emit, those of them that stand before the repeat or
// those after it, and reports whether the traverser stays in the loop.
func (r *repeater) decide(t *traverser, before bool) (stays bool, err error) {
	done, err := r.until.ask(t, before)
	if err != nil {
		return false, err
	}
	leaves := done
	if !done {
		leaves, err = r.emit.ask(t, before)
	}
	if leaves && err == nil && !r.sendsNothing {
		err = r.leave(t, done)
	}
	return !done, err
}

func (r *repeater) leave(t *traverser, done bool) (err error) {
	r.departure = *t
	r.departure.loop = r.outer
	inner := r.run.loop
	r.run.loop = r.outer
	if done {
		err = r.out.push(&r.departure)
	} else {
		err = r.run.pushCopy(&r.out, &r.departure)
	}
	r.run.loop = inner
	return err
}

func (r *repeater) enqueue(t *traverser) error {
	if r.eager {
		if stays, err := r.decide(t, true); !stays || err != nil {
			return err
		}
	}
	if r.keepsNothing {
		return nil
	}
	if t.history != nil && !r.dives {
		if err := r.history.charge(pathNodeSize + t.history.size()); err != nil {
			return err
		}
	}
	if !r.run.keepsPaths || r.run.mergeSacks != nil {
		return r.coming.add(t)
	}
	// Whole paths are seldom equal, and comparing them costs their length.
	if err := r.coming.account.keep(t); err != nil {
		return err
	}
	r.coming.members = append(r.coming.members, *t)
	return nil
}
