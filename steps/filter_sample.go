package steps

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

// manyTosses is the bulk from which coin() keeps the expected share of a
// traverser, as TinkerPop does, instead of tossing for each copy.
const manyTosses = 100

func init() {
	define("coin", definition{build: buildCoin, traits: plans.Filters | plans.Random})
	define("sample", definition{build: buildSample, traits: plans.Random, traitsOf: unlessLocal(plans.Filters | plans.Blocks), mods: []string{"by"}})
}

func buildCoin(c *compiler, s *plans.Step, next stage) (stage, error) {
	chance, _ := value.ToFloat64(s.Args[0])
	random := c.random()
	var kept traverser
	return stageFunc(func(t *traverser) error {
		kept = *t
		switch {
		case t.bulk < manyTosses:
			for range t.bulk {
				if !(chance >= random.float()) {
					kept.bulk--
				}
			}
		case chance >= 1:
		case chance > 0:
			kept.bulk = int64(math.Round(chance * float64(t.bulk)))
		default:
			return nil
		}
		if kept.bulk == 0 {
			return nil
		}
		return next.push(&kept)
	}), nil
}

func buildSample(c *compiler, s *plans.Step, next stage) (stage, error) {
	local, args := scoped(s.Args)
	amount, _ := valueop.ToInt64(args[0])
	amount = max(amount, 0)
	if local {
		if s.Mod("by") != nil {
			return nil, fault.New(fault.Argument, "by() cannot follow sample(local), which takes no weights")
		}
		return c.sampleLocal(next, amount), nil
	}
	by, err := c.onlyBy(s, "Sample")
	base := sampler{run: c.run, next: next, amount: amount, random: c.random()}
	if s.Mod("by") != nil {
		base.by = by
	}
	if c.run.plan.Seed != nil {
		return &seededSampler{sampler: base, held: c.traverserSet(), picked: c.traverserSet()}, err
	}
	return &reservoir{sampler: base, account: c.account()}, err
}

func (c *compiler) sampleLocal(next stage, amount int64) stage {
	random, account := c.random(), c.account()
	return c.mapper(next, func(t *traverser) (any, bool, error) {
		var members []any
		switch v := t.get().(type) {
		case *value.Map:
			members = v.Entries()
		case *value.BulkSet:
			defer account.release()
			if err := account.charge(multiplyBulks(v.Size(), listedSize)); err != nil {
				return nil, false, err
			}
			members = v.Expand()
		case []any, *value.Set:
			members, _ = value.Items(v)
			members = slices.Clone(members)
		}
		if int64(len(members)) <= amount {
			return t.get(), true, nil
		}
		picked := pickMembers(members, int(amount), random, c.run.plan.Seed != nil)
		if _, ok := t.get().(*value.Map); !ok {
			return picked, true, nil
		}
		sample := valueop.NewMapSized(len(picked))
		for _, member := range picked {
			entry, _ := member.(value.Entry)
			sample.Set(entry.Key, entry.Value)
		}
		return sample, true, nil
	})
}

// pickMembers draws from a list that it may change. Keeping the rest in order is
// slower, and makes a seed pick what it picks in TinkerPop.
func pickMembers(members []any, amount int, random *random, inOrder bool) []any {
	picked := make([]any, amount)
	for i := range picked {
		at, last := random.below(len(members)), len(members)-1
		picked[i] = members[at]
		if inOrder {
			copy(members[at:], members[at+1:])
		} else {
			members[at] = members[last]
		}
		members = members[:last]
	}
	return picked
}

// sampler is what the two ways to sample traversers share. Both draw without
// replacement, each copy in a bulk with a chance that follows its weight.
type sampler struct {
	run    *run
	next   stage
	amount int64
	random *random
	by     *by
}

func (s *sampler) weigh(t *traverser) (weight float64, ok bool, err error) {
	if s.by == nil {
		return 1, true, nil
	}
	it, err := s.by.of(t)
	if it == nil {
		return 0, false, err
	}
	if weight, ok = value.ToFloat64(it.get()); !ok || !(weight >= 0) || math.IsInf(weight, 0) {
		return 0, false, fault.New(fault.Evaluation, "Traverser %s does not evaluate to a number that sample() can take as a weight: "+
			"its by() gives %s", value.String(t.get()), value.String(it.get()))
	}
	return weight, true, nil
}

// reservoir gives each copy a random waiting time, shorter for more weight, and
// keeps those that are due first. It holds no more traversers than it samples.
type reservoir struct {
	sampler
	draws   drawHeap
	seen    int
	account account
}

type draw struct {
	due     float64
	arrival int
	t       traverser
}

// drawHeap has the draw that is due last at its root.
type drawHeap []*draw

func (h drawHeap) Len() int           { return len(h) }
func (h drawHeap) Less(i, j int) bool { return h[i].due > h[j].due }
func (h drawHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *drawHeap) Push(d any)        { *h = append(*h, d.(*draw)) }

func (h *drawHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

func (r *reservoir) push(t *traverser) error {
	weight, ok, err := r.weigh(t)
	if !ok {
		return err
	}
	r.seen++
	due := 0.0
	for left := t.bulk; left > 0 && r.amount > 0; left-- {
		if err := r.run.tick(); err != nil {
			return err
		}
		// The wait for the first of the copies that are left.
		due += (math.SmallestNonzeroFloat64 - math.Log(1-r.random.float())) / (weight * float64(left))
		if int64(len(r.draws)) < r.amount {
			if err := r.account.keep(t); err != nil {
				return err
			}
			heap.Push(&r.draws, &draw{due, r.seen, *t})
		} else if due < r.draws[0].due {
			*r.draws[0] = draw{due, r.seen, *t}
			heap.Fix(&r.draws, 0)
		} else {
			break
		}
	}
	return nil
}

func (r *reservoir) flush() error {
	defer r.account.release()
	draws := r.draws
	r.draws = nil
	slices.SortFunc(draws, func(a, b *draw) int { return cmp.Compare(a.arrival, b.arrival) })
	for _, d := range draws {
		d.t.bulk = 1
		if err := r.next.push(&d.t); err != nil {
			return err
		}
	}
	return nil
}

// seededSampler spends its random numbers as TinkerPop does, one on each copy
// that it passes over, so that a seed gives the same sample in both.
type seededSampler struct {
	sampler
	held, picked *traverserSet
	weights      []float64 // beside the members of held
}

func (s *seededSampler) push(t *traverser) error {
	weight, ok, err := s.weigh(t)
	if !ok {
		return err
	}
	if err = s.held.add(t); s.held.len() > len(s.weights) {
		s.weights = append(s.weights, weight)
	}
	return err
}

func (s *seededSampler) flush() error {
	defer func() { s.held.clear(); s.weights = s.weights[:0] }()
	var copies int64
	var total float64
	for i, weight := range s.weights {
		bulk := s.held.members[i].bulk
		copies, total = addBulks(copies, bulk), total+weight*float64(bulk)
	}
	if copies <= s.amount {
		return s.held.each(s.next.push)
	}
	for range s.amount {
		chosen, err := s.pick(total)
		if err != nil {
			return err
		}
		one := *chosen
		one.bulk, chosen.bulk = 1, chosen.bulk-1
		if err := s.picked.add(&one); err != nil {
			return err
		}
	}
	return s.picked.drain(s.next.push)
}

func (s *seededSampler) pick(total float64) (*traverser, error) {
	for {
		var weightless *traverser
		remaining, hopeful := total, false
		for i, weight := range s.weights {
			member := &s.held.members[i]
			for range member.bulk {
				if err := s.run.tick(); err != nil {
					return nil, err
				}
				if s.random.float() <= weight/remaining {
					return member, nil
				}
				remaining, hopeful, weightless = remaining-weight, hopeful || weight > 0, cmp.Or(weightless, member)
			}
		}
		if !hopeful {
			return weightless, nil
		}
	}
}
