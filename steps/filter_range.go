package steps

import (
	"math"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
)

func init() {
	for _, name := range []string{"limit", "range", "skip"} {
		define(name, definition{build: buildRange, traitsOf: unlessLocal(plans.Filters | plans.Remembers)})
	}
	define("tail", definition{build: buildTail, traitsOf: unlessLocal(plans.Filters | plans.Blocks)})
	define("timeLimit", definition{build: buildTimeLimit, traits: plans.Filters | plans.Remembers | plans.Random})
}

// wholeArgument returns a step's i-th argument, which must be a whole number.
func wholeArgument(step string, args []any, i int, fallback int64) (int64, error) {
	arg := argOr(args, i, fallback)
	n, ok := value.Int(arg)
	if !ok {
		return 0, fault.New(fault.Argument, "%s() takes a whole number, not %s", step, value.String(arg))
	}
	return n, nil
}

// boundsOf returns the stretch that limit, range or skip keeps: from low up to
// high, which is the largest Long where there is no end.
func boundsOf(s *plans.Step) (low, high int64, err error) {
	_, args := scoped(s.Args)
	if low, err = wholeArgument(s.Name, args, 0, 0); err != nil {
		return 0, 0, err
	}
	if high, err = wholeArgument(s.Name, args, 1, -1); err != nil {
		return 0, 0, err
	}
	if s.Name == "limit" {
		low, high = 0, low
	}
	if low != -1 && high != -1 && low > high {
		return 0, 0, fault.New(fault.Argument, "Not a legal range: [%d, %d]", low, high)
	}
	if high == -1 {
		high = math.MaxInt64
	}
	return max(low, 0), max(high, 0), nil
}

// Limit returns how many traversers a global limit() or range() reads at most.
func (s inspector) Limit() (int64, bool) {
	if s.Name != "limit" && s.Name != "range" || !s.Is(plans.Remembers) {
		return 0, false
	}
	_, high, err := boundsOf(s.Step)
	return high, err == nil && high != math.MaxInt64
}

// window is limit(), range() or skip(). It counts afresh after each flush, and
// so in each turn of a repeat.
type window struct {
	low, high, seen int64
	next            stage
	part            traverser
}

func buildRange(c *compiler, s *plans.Step, next stage) (stage, error) {
	low, high, err := boundsOf(s)
	if local, _ := scoped(s.Args); local {
		return c.slicer(next, func(int64) (int64, int64) { return low, high }), err
	}
	return &window{low: low, high: high, next: next}, err
}

func (w *window) push(t *traverser) error {
	before := w.seen
	w.seen = addBulks(before, t.bulk)
	kept := min(w.seen, w.high) - max(before, w.low)
	if kept > 0 {
		if kept != t.bulk {
			w.part = *t
			w.part.bulk = kept
			t = &w.part
		}
		if err := w.next.push(t); err != nil {
			return err
		}
	}
	if w.seen >= w.high {
		return errEnough
	}
	return nil
}

func (w *window) flush() error {
	w.seen = 0
	return nil
}

// tail keeps the last traversers, as many as make up its limit.
type tail struct {
	limit int64
	run   *run
	next  stage

	kept    []traverser
	oldest  int
	bulk    int64 // of kept[oldest:]
	account account
}

func buildTail(c *compiler, s *plans.Step, next stage) (stage, error) {
	local, args := scoped(s.Args)
	limit, err := wholeArgument(s.Name, args, 0, 1)
	limit = max(limit, 0)
	if local {
		return c.slicer(next, func(size int64) (int64, int64) { return max(size-limit, 0), size }), err
	}
	return &tail{limit: limit, run: c.run, next: next, account: c.account()}, err
}

func (s *tail) push(t *traverser) error {
	if err := s.account.keep(t); err != nil {
		return err
	}
	s.kept = append(s.kept, *t)
	newest := &s.kept[len(s.kept)-1]
	newest.bulk = min(newest.bulk, s.limit)
	excess := newest.bulk - (s.limit - s.bulk)
	s.bulk += newest.bulk - max(excess, 0)
	for s.oldest < len(s.kept) && s.kept[s.oldest].bulk <= excess {
		excess -= s.kept[s.oldest].bulk
		s.account.refund(traverserSize + s.kept[s.oldest].size())
		s.oldest++
	}
	if excess > 0 {
		s.kept[s.oldest].bulk -= excess
	}
	if s.oldest > len(s.kept)/2 {
		s.kept, s.oldest = s.kept[:copy(s.kept, s.kept[s.oldest:])], 0
	}
	return nil
}

func (s *tail) flush() error {
	var err error
	for i := s.oldest; i < len(s.kept) && err == nil; i++ {
		if err = s.run.tick(); err == nil {
			err = s.next.push(&s.kept[i])
		}
	}
	s.kept, s.oldest, s.bulk = s.kept[:0], 0, 0
	s.account.release()
	return err
}

// refund gives back part of what was charged.
func (a *account) refund(bytes int64) {
	a.budget.Release(bytes)
	a.held -= bytes
}

// timeLimit ends its input some time after the first traverser.
type timeLimit struct {
	milliseconds int64
	next         stage
	started      time.Time
}

func buildTimeLimit(_ *compiler, s *plans.Step, next stage) (stage, error) {
	milliseconds, err := wholeArgument(s.Name, s.Args, 0, 0)
	return &timeLimit{milliseconds: milliseconds, next: next}, err
}

func (s *timeLimit) push(t *traverser) error {
	if s.started.IsZero() {
		s.started = time.Now()
	}
	if time.Since(s.started).Milliseconds() >= s.milliseconds {
		return errEnough
	}
	return s.next.push(t)
}

func (s *timeLimit) reset() { s.started = time.Time{} }
