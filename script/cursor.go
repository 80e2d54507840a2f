package script

import (
	"iter"
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// cursor is Java's Iterator. It gives what is in its buffer, and then whatever
// its traversal, if that is still running, has yet to find.
type cursor struct {
	buffer  []any
	running *suspended
	err     error // to report once the buffer is empty
	stamp   stamp
	mark    mark
}

// suspended is a traversal that waits between two results.
type suspended struct {
	graph  *graph
	pull   func() (any, bool)
	stop   func()
	active bool // it is looking for a result just now
}

// suspendedSize stands for a goroutine's stack and a pipeline.
const suspendedSize = 32 << 10

var iteratorMethods = table{} // of cursors and traversals

func init() {
	t := iteratorMethods
	on(t, "hasNext", "", func(c call, self any) (any, error) {
		results, err := c.upcoming(self, 1)
		return err == nil && len(results.buffer) > 0, err
	})
	on(t, "next", "", func(c call, self any) (any, error) { return c.first(self) })
	on(t, "tryNext", "", func(c call, self any) (any, error) {
		taken, err := c.takeNext(self, 1)
		if err != nil || len(taken) == 0 {
			return optionalOf(nil), err
		}
		return optionalOf(taken[0]), nil
	})
	on(t, "next", "i", func(c call, self any) (any, error) {
		taken, err := c.takeNext(self, max(c.int(0), 0))
		return c.listOf(slices.Clone(taken)...), err
	})
	field(t, "iterator", func(self any) any { return self })
	on(t, "close", "", func(c call, self any) (any, error) {
		results, err := c.upcoming(self, 0)
		if err == nil {
			c.changingCursor(results)
			c.finish(results, nil)
			results.buffer = nil
		}
		return nil, err
	})
}

func (*cursor) TypeName() string { return "Iterator" }
func (*cursor) String() string   { return "iterator" }
func (*cursor) methods() []table { return []table{iteratorMethods, collectionMethods, itemMethods} }

func (c *cursor) count(census *census) {
	if census.first(&c.mark) {
		census.add(c.buffer...)
		if c.running != nil {
			census.bytes += suspendedSize
		}
	}
}

func (r *run) cursorOver(l *list) *cursor { return &cursor{buffer: l.items, stamp: r.stamp} }

func (r *run) changingCursor(c *cursor) {
	if r.firstChange(&c.stamp) {
		old := *c
		r.onFailure(func() { *c = old })
	}
}

// start marks a traversal as run, with no results yet.
func (r *run) start(w *walk) (*source, error) {
	claim(w)
	r.changingWalk(w)
	w.results = &cursor{stamp: r.stamp}
	if w.source != nil {
		return w.source, nil
	}
	if len(w.steps) == 0 || w.steps[0].Name != "inject" {
		return nil, errEvaluation("the traversal has no source to run on; start it with g, as in g.V()")
	}
	return &source{graph: r.home.graph}, nil
}

// consume runs a traversal that has not run, and yields the engine's own values.
func (r *run) consume(w *walk, yield func(v any, bulk int64) error) error {
	s, err := r.start(w)
	if err != nil {
		return err
	}
	return r.execute(s, w.bytecode(), yield)
}

// gather returns up to most results, or all if that is negative. Unless the
// traversal had already started, the rest are never computed.
func (r *run) gather(w *walk, most int64) (*list, error) {
	if w.results != nil {
		return r.toList(w.results)
	}
	results := r.newList()
	return results, r.consume(w, func(v any, bulk int64) error {
		for ; bulk > 0; bulk-- {
			item, err := r.take(v)
			if err == nil {
				err = r.push(results, item)
			}
			if err == nil {
				err = r.tick()
			}
			if err == nil && int64(len(results.items)) == most {
				err = errEnough
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// open returns the cursor over a traversal's results. A traversal that writes
// runs to its end at once, so that no commit can find it half done.
func (r *run) open(w *walk) (*cursor, error) {
	if w.results != nil {
		return w.results, nil
	}
	if writes(w.bytecode()) {
		return r.openBuffered(w, -1)
	}
	s, err := r.start(w)
	if err != nil {
		return nil, err
	}
	c, bytecode := w.results, w.bytecode()
	c.running = &suspended{graph: s.graph}
	c.running.pull, c.running.stop = iter.Pull(r.results(s, bytecode, &c.err))
	r.cursors = append(r.cursors, c)
	r.note(suspendedSize)
	return c, nil
}

func (r *run) openBuffered(w *walk, most int64) (*cursor, error) {
	results, err := r.gather(w, most)
	if err == nil {
		w.results.buffer = results.items
	}
	return w.results, err
}

// results runs on a coroutine, inside the enter and leave of whoever pulls.
func (r *run) results(s *source, b *traversal.Bytecode, failure *error) iter.Seq[any] {
	return func(yield func(any) bool) {
		*failure = r.submit(s, b, func(v any, bulk int64) error {
			for ; bulk > 0; bulk-- {
				item, err := r.take(v)
				if err != nil {
					return err
				}
				if !yield(item) {
					return errEnough
				}
			}
			return nil
		}, nil)
	}
}

// upcoming returns the cursor of a traversal or iterator, with n results in its
// buffer if it has as many.
func (r *run) upcoming(self any, n int64) (c *cursor, err error) {
	switch self := self.(type) {
	case *cursor:
		c = self
	case *walk:
		if self.lastUse && self.results == nil && n > 0 {
			c, err = r.openBuffered(self, n)
		} else {
			c, err = r.open(self)
		}
	}
	if err == nil {
		err = r.fill(c, n)
	}
	if err == nil && int64(len(c.buffer)) < n {
		err = c.err
	}
	return c, err
}

// fill pulls until n results wait. The traversal's own failure is left in c.err.
func (r *run) fill(c *cursor, n int64) error {
	for c.running != nil && int64(len(c.buffer)) < n {
		running := c.running
		if running.active {
			return errEvaluation("a traversal cannot be read from inside one of its own steps")
		}
		outer, err := r.enter(running.graph)
		if err != nil {
			return err
		}
		running.active = true
		item, more := running.pull()
		running.active = false
		r.leave(outer)
		if !more {
			r.finish(c, c.err)
			break
		}
		c.buffer = append(c.buffer, item)
		if err := r.tick(); err != nil {
			return err
		}
	}
	return nil
}

// finish ends c's traversal, if it is running. Reading on then fails with reason.
func (r *run) finish(c *cursor, reason error) {
	if running := c.running; running != nil && !running.active {
		c.running = nil
		running.stop()
		c.err = reason
		r.cursors = slices.DeleteFunc(r.cursors, func(other *cursor) bool { return other == c })
	}
}

func (r *run) takeNext(self any, n int64) ([]any, error) {
	c, err := r.upcoming(self, n)
	if err != nil {
		return nil, err
	}
	r.changingCursor(c)
	taken := c.buffer[:min(n, int64(len(c.buffer)))]
	c.buffer = c.buffer[len(taken):]
	return taken, nil
}

func (r *run) advance(c *cursor) (any, bool, error) {
	taken, err := r.takeNext(c, 1)
	if len(taken) == 0 {
		return nil, false, err
	}
	return taken[0], true, nil
}

func (r *run) first(self any) (any, error) {
	taken, err := r.takeNext(self, 1)
	if err != nil {
		return nil, err
	}
	if len(taken) == 0 {
		return nil, errAs("FastNoSuchElementException", "next() found no result; use tryNext(), hasNext() or toList() where there may be none")
	}
	return taken[0], nil
}

// resultsKept is how many unread results of a traversal outlast their request.
const resultsKept = 10_000

// settle reads ahead in every suspended traversal, up to most results, because
// its snapshot is about to end.
func (r *run) settle(most int64) error {
	if len(r.cursors) > 0 {
		r.countReachable() // which ends those that the script has let go of
	}
	for len(r.cursors) > 0 {
		c := r.cursors[0]
		if err := r.fill(c, most); err != nil {
			return err
		}
		r.finish(c, errAbandoned())
		if c.err != nil && !catchable(c.err) && most > resultsKept {
			return c.err
		}
	}
	return nil
}

// abandon ends the suspended traversals that pass a test.
func (r *run) abandon(test func(*cursor) bool) {
	for _, c := range slices.Clone(r.cursors) {
		if test(c) {
			r.finish(c, errAbandoned())
		}
	}
}

func errAbandoned() error {
	return fault.New(fault.Closed, "only %d results of a traversal outlast the request that started it; use toList(), or range()", resultsKept)
}
