package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
)

// shortPath is the longest path in which comparing every pair beats hashing.
const shortPath = 32

func init() {
	mods := []string{"by", "from", "to"}
	define("path", definition{build: buildPath, traits: plans.ReadsPath | plans.ReadsLabels, mods: mods})
	define("simplePath", definition{build: buildPathFilter, traits: plans.Filters | plans.ReadsPath | plans.ReadsLabels, mods: mods})
	define("cyclicPath", definition{build: buildPathFilter, traits: plans.Filters | plans.ReadsPath | plans.ReadsLabels, mods: mods})
}

// place is one object of a path.
type place struct {
	*item
	labels []string
}

// pathReader gives the stretch of a path between from() and to(), projected by
// by(). What it returns is good until the next call.
type pathReader struct {
	ring      *byRing
	from, to  *string
	places    []place
	projected []item
}

func (c *compiler) pathReader(s *plans.Step) (_ *pathReader, err error) {
	p := &pathReader{}
	if p.from, err = pathBound(s, "from"); err != nil {
		return nil, err
	}
	if p.to, err = pathBound(s, "to"); err != nil {
		return nil, err
	}
	p.ring, err = c.byRing(s)
	return p, err
}

func pathBound(s *plans.Step, name string) (*string, error) {
	mod := s.Mod(name)
	if mod == nil {
		return nil, nil
	}
	label, ok := argOr(mod.Args, 0, nil).(string)
	if !ok {
		return nil, fault.New(fault.Argument, "%s() after %s() takes a step label", name, s.Name)
	}
	return &label, nil
}

func (p *pathReader) stretch(t *traverser) ([]place, error) {
	p.places = p.places[:0]
	for it, labels := range t.places {
		p.places = append(p.places, place{it, labels})
	}
	slices.Reverse(p.places)
	first, last := 0, len(p.places)-1
	if p.from != nil {
		if first = p.lastWith(*p.from); first < 0 {
			return nil, fault.New(fault.Evaluation, "Could not locate path from-label: %s", *p.from)
		}
	}
	if p.to != nil {
		if last = p.lastWith(*p.to); last < 0 {
			return nil, fault.New(fault.Evaluation, "Could not locate path to-label: %s", *p.to)
		}
		if first > last {
			return nil, fault.New(fault.Evaluation, "Could not isolate path because from comes after to: %s->%s", *p.from, *p.to)
		}
	}
	return p.places[first : last+1], nil
}

func (p *pathReader) lastWith(label string) int {
	for i, at := range slices.Backward(p.places) {
		if slices.Contains(at.labels, label) {
			return i
		}
	}
	return -1
}

// read reports false if a by() produces nothing.
func (p *pathReader) read(t *traverser) ([]place, bool, error) {
	places, err := p.stretch(t)
	if err != nil || p.ring.plain {
		return places, err == nil, err
	}
	p.projected = slices.Grow(p.projected[:0], len(places))[:len(places)]
	for i := range places {
		projected, err := p.ring.ofObject(i, places[i].item)
		if projected == nil {
			return nil, false, err
		}
		p.projected[i] = *projected
		places[i].item = &p.projected[i]
	}
	return places, true, nil
}

func buildPath(c *compiler, s *plans.Step, next stage) (stage, error) {
	reader, err := c.pathReader(s)
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		places, ok, err := reader.read(t)
		if !ok {
			return nil, false, err
		}
		path := &value.Path{Objects: make([]any, len(places)), Labels: make([][]string, len(places))}
		for i, at := range places {
			path.Objects[i], path.Labels[i] = at.get(), at.labels
		}
		return path, true, nil
	}), err
}

func buildPathFilter(c *compiler, s *plans.Step, next stage) (stage, error) {
	reader, err := c.pathReader(s)
	wantsSimple := s.Name == "simplePath"
	seen := map[uint64]*item{}
	return filter(next, func(t *traverser) (bool, error) {
		places, ok, err := reader.read(t)
		switch {
		case !ok:
			return false, err
		case len(places) > shortPath:
			// A tick stands for far less work than this.
			return hashesDiffer(places, seen) == wantsSimple, c.run.check()
		}
		return allDiffer(places) == wantsSimple, nil
	}), err
}

// allDiffer starts from the newest place, which is the likeliest to repeat one.
func allDiffer(places []place) bool {
	for i := len(places) - 1; i > 0; i-- {
		for _, earlier := range places[:i] {
			if places[i].same(earlier.item) {
				return false
			}
		}
	}
	return true
}

func hashesDiffer(places []place, seen map[uint64]*item) bool {
	defer clear(seen)
	for _, at := range places {
		hash := at.hash()*goldenRatio + uint64(at.form)
		for ; seen[hash] != nil; hash++ {
			if at.same(seen[hash]) {
				return false
			}
		}
		seen[hash] = at.item
	}
	return true
}
