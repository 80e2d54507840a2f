package script

import (
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
)

// Estimates, in bytes.
const (
	slotSize     = 24
	pairSize     = 80
	variableSize = 96
	objectSize   = 64
)

// memory keeps a script within its budget without charging it for garbage. It
// adds up what is allocated, and when that has grown by half of what was last in
// use, it counts what the script can still reach. So the counting costs a fixed
// share of the allocating, and the budget is overrun by a half at most.
type memory struct {
	live, allocated int64
	mark            mark
}

// mark tells what a count has already visited.
type mark uint32

// note records bytes already allocated, which the next reserve accounts for.
func (r *run) note(bytes int64) { r.scope.memory.allocated += bytes }

// reserve asks for bytes that are about to be allocated.
func (r *run) reserve(bytes int64) error {
	const leastBetweenCounts = 256 << 10
	m := &r.scope.memory
	if m.allocated += bytes; m.allocated <= max(m.live/2, leastBetweenCounts) {
		return nil
	}
	m.live, m.allocated = r.countReachable(), 0
	if err := r.charge(m.live + bytes); err != nil {
		return err
	}
	m.live += bytes
	return nil
}

// reserveEach is reserve for a product that might overflow.
func (r *run) reserveEach(count, bytes int64) error {
	const tooMuch = 1 << 46
	if bytes > 0 && count > tooMuch/bytes {
		return errTooLarge()
	}
	return r.reserve(max(count, 0) * bytes)
}

// charge makes the script's share of the request's budget equal to total.
func (r *run) charge(total int64) error {
	if total < r.charged {
		r.budget.Release(r.charged - total)
	} else if err := r.budget.Charge(total - r.charged); err != nil {
		return err
	}
	r.charged = total
	return nil
}

// keep makes v count as reachable until its statement ends.
func (r *run) keep(v any) {
	switch v.(type) {
	case nil, bool, int32, int64, float64:
	default:
		r.kept = append(r.kept, v)
	}
}

// dropKept forgets all but the first n values kept.
func (r *run) dropKept(n int) {
	clear(r.kept[n:])
	r.kept = r.kept[:n]
}

// countReachable also ends the suspended traversals that are out of reach.
func (r *run) countReachable() int64 {
	c := r.scope.takeCensus(r.frame, r.kept)
	r.abandon(func(open *cursor) bool { return open.mark != c.mark })
	return c.bytes
}

// Size estimates the bytes that the scope keeps. No request may be running in it.
func (s *sessionScope) Size() int64 { return s.takeCensus(nil, nil).bytes }

func (s *sessionScope) takeCensus(running *frame, kept []any) *census {
	s.memory.mark++
	c := &census{mark: s.memory.mark}
	c.add(kept...)
	c.add(running)
	for _, v := range s.variables {
		c.bytes += variableSize
		c.add(v.value)
	}
	for _, overloads := range s.functions {
		for _, function := range overloads {
			c.add(function)
		}
	}
	// Values may nest without limit, so the walk keeps its own stack.
	for len(c.waiting) > 0 {
		last := len(c.waiting) - 1
		next := c.waiting[last]
		c.waiting = c.waiting[:last]
		next.count(c)
	}
	return c
}

type census struct {
	mark     mark
	bytes    int64
	waiting  []holder
	programs map[*program]bool
}

// holder is a script's value that holds others.
type holder interface{ count(c *census) }

func (c *census) add(values ...any) {
	for _, v := range values {
		switch v := v.(type) {
		case holder:
			c.bytes += slotSize
			c.waiting = append(c.waiting, v)
		case []any: // frozen, but it may hold hosts
			c.bytes += objectSize
			c.add(v...)
		case *value.Set:
			c.bytes += slotSize * int64(v.Len())
			c.add(v.Items())
		case *value.Map:
			c.add(v.Keys(), v.Values())
		case value.Entry:
			c.add(v.Key, v.Value)
		case *strings.Builder:
			c.bytes += int64(v.Cap())
		default:
			c.bytes += valueop.Size(v)
		}
	}
}

// first reports whether the holder marked m is met for the first time.
func (c *census) first(m *mark) bool {
	if *m == c.mark {
		return false
	}
	*m = c.mark
	c.bytes += objectSize
	return true
}

func (f *frame) count(c *census) {
	if f != nil && c.first(&f.mark) {
		c.add(f.parent)
		for _, v := range f.variables {
			c.bytes += variableSize
			c.add(v.value)
		}
	}
}

// addProgram counts the tree that a closure keeps alive after its own request.
func (c *census) addProgram(p *program) {
	if c.programs == nil {
		c.programs = make(map[*program]bool)
	}
	if !c.programs[p] {
		c.programs[p] = true
		c.bytes += int64(len(p.text()))
	}
}

// textBuilder builds a string within the budget.
type textBuilder struct {
	r    *run
	text *strings.Builder
}

func (r *run) newText() textBuilder {
	b := textBuilder{r, new(strings.Builder)}
	r.keep(b.text)
	return b
}

func (b textBuilder) write(parts ...string) error {
	for _, part := range parts {
		if err := b.r.reserve(int64(len(part))); err != nil {
			return err
		}
		b.text.WriteString(part)
	}
	return b.r.tick()
}

// print writes any value as Groovy shows it.
func (b textBuilder) print(v any) error {
	text, err := b.r.text(v)
	if err != nil {
		return err
	}
	return b.write(text)
}

func (b textBuilder) String() string { return b.text.String() }
