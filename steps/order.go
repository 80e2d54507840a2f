package steps

import (
	"cmp"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("order", definition{build: buildOrder, mods: []string{"by"}, traitsOf: func(s *plans.Step) plans.Trait {
		traits := unlessLocal(plans.Filters | plans.Blocks)(s)
		for _, mod := range s.Mods {
			if len(mod.Args) > 0 && mod.Args[len(mod.Args)-1] == traversal.Shuffle {
				traits |= plans.Random
			}
		}
		return traits
	}})
}

// criterion is one by() of an order.
type criterion struct {
	by         *by
	order      traversal.Order
	comparator invoke.Closure
}

// sorter orders rows, each of which has a key for every criterion. Rows that tie
// keep the order of their arrival.
type sorter struct {
	run      *run
	criteria []criterion
	// random is set where the last criterion is shuffle.
	random *random

	keys      []any
	positions []int32
	// err is the first failure of a comparison.
	err error
}

func (c *compiler) sorter(s *plans.Step) (*sorter, error) {
	mods := s.ModsNamed("by")
	if len(mods) == 0 {
		mods = []*plans.Mod{{}}
	}
	sorter := &sorter{run: c.run, criteria: make([]criterion, len(mods))}
	for i, mod := range mods {
		var err error
		if sorter.criteria[i], err = c.criterion(mod); err != nil {
			return nil, err
		}
	}
	if sorter.criteria[len(mods)-1].order == traversal.Shuffle {
		sorter.random = c.random()
	}
	return sorter, nil
}

func (c *compiler) criterion(mod *plans.Mod) (criterion, error) {
	result, args := criterion{order: traversal.Asc}, mod.Args
	if len(args) > 0 {
		switch last := args[len(args)-1].(type) {
		case traversal.Order:
			result.order, args = last, args[:len(args)-1]
		case invoke.Closure:
			if len(args) == 2 || last.Arity() == 2 {
				result.comparator, args = last, args[:len(args)-1]
			}
		}
	}
	var err error
	result.by, err = c.by(argOr(args, 0, nil), mod.Productive)
	return result, err
}

// addRow appends the keys of t, unless one of them is missing.
func (s *sorter) addRow(t *traverser) (bool, error) {
	before := len(s.keys)
	for i := range s.criteria {
		key, err := s.criteria[i].by.of(t)
		if key == nil {
			s.keys = s.keys[:before]
			return false, err
		}
		s.keys = append(s.keys, key.get())
	}
	return true, nil
}

func (s *sorter) rows() int { return len(s.keys) / len(s.criteria) }

func (s *sorter) row(i int32) []any {
	return s.keys[int(i)*len(s.criteria):][:len(s.criteria)]
}

func (s *sorter) dropLastRow() { s.keys = s.keys[:len(s.keys)-len(s.criteria)] }

func (s *sorter) compare(a, b []any) int {
	for i := range s.criteria {
		var order int
		switch c := &s.criteria[i]; {
		case c.comparator != nil:
			order = s.call(c.comparator, a[i], b[i])
		case c.order == traversal.Asc:
			order = orderOf(a[i], b[i])
		case c.order == traversal.Desc:
			order = orderOf(b[i], a[i])
		}
		if order != 0 {
			return order
		}
	}
	return 0
}

// orderOf is value.Order, with short cuts for the commonest keys. A token sorts as
// its name, so that T.id falls among the other keys of an element's map.
func orderOf(a, b any) int {
	switch a := a.(type) {
	case int64:
		if b, ok := b.(int64); ok {
			return cmp.Compare(a, b)
		}
	case int32:
		if b, ok := b.(int32); ok {
			return cmp.Compare(a, b)
		}
	case string:
		if b, ok := b.(string); ok {
			return valuebase.CompareStrings(a, b)
		}
	}
	return value.Order(tokenAsName(a), tokenAsName(b))
}

func tokenAsName(v any) any {
	if token, ok := v.(value.Enum); ok {
		return token.String()
	}
	return v
}

func (s *sorter) call(comparator invoke.Closure, a, b any) int {
	if s.err != nil {
		return 0
	}
	var answer any
	if answer, s.err = comparator.Call(a, b); s.err != nil {
		return 0
	}
	sign, ok := value.ToFloat64(answer)
	if !ok {
		s.err = fault.New(fault.Evaluation, "a comparator must give a number, not %s", value.TypeName(answer))
	}
	return cmp.Compare(sign, 0)
}

// sorted returns the rows' positions in order. They are good until the next call.
func (s *sorter) sorted() ([]int32, error) {
	s.positions = slices.Grow(s.positions[:0], s.rows())
	for i := range s.rows() {
		s.positions = append(s.positions, int32(i))
	}
	positions := s.positions
	if s.random != nil {
		s.random.shuffle(len(positions), func(i, j int) { positions[i], positions[j] = positions[j], positions[i] })
		return positions, nil
	}
	slices.SortFunc(positions, func(a, b int32) int {
		if s.err == nil {
			s.err = s.run.tick()
		}
		// After a failure all rows tie, so that the sort ends soon.
		if s.err != nil {
			return 0
		}
		if order := s.compare(s.row(a), s.row(b)); order != 0 {
			return order
		}
		return int(a - b)
	})
	return positions, s.err
}

// order is the global order().
//
// When only its first results are wanted, it holds at most about twice as many:
// then it sorts, keeps the best, and from there on turns away with one
// comparison whatever is worse than the last of those. That costs what a heap
// does, and merges equal traversers as a full sort would.
type order struct {
	*sorter
	next    stage
	held    *traverserSet // beside the rows
	account account

	first int
	worst []any
}

// pruneSlack keeps an order with a small limit from sorting at every turn.
const pruneSlack = 16

func buildOrder(c *compiler, s *plans.Step, next stage) (stage, error) {
	sorter, err := c.sorter(s)
	if err != nil {
		return nil, err
	}
	if local, _ := scoped(s.Args); local {
		return buildLocalOrder(c, s, sorter, next), nil
	}
	return &order{sorter: sorter, next: next, held: c.traverserSet(), account: c.account(), first: sorter.first(s)}, nil
}

// first returns how many results are wanted, or 0 for all.
func (s *sorter) first(step *plans.Step) int {
	const worthPruning = 1 << 24
	if first := step.Settled().First; s.random == nil && first < worthPruning {
		return int(first)
	}
	return 0
}

func (o *order) push(t *traverser) error {
	if ok, err := o.addRow(t); !ok {
		return err
	}
	before := o.held.len()
	row := o.row(int32(before))
	if len(o.worst) > 0 && o.compare(row, o.worst) > 0 {
		o.dropLastRow()
		return o.err
	}
	if err := o.held.add(t); err != nil || o.held.len() == before {
		o.dropLastRow()
		return err
	}
	if o.first > 0 && o.held.len() >= 2*o.first+pruneSlack {
		return o.prune()
	}
	return o.chargeRow(row)
}

func (o *order) chargeRow(row []any) error {
	var size int64
	for _, key := range row {
		size += memberSize + valueop.Size(key)
	}
	return o.account.charge(size)
}

func (o *order) prune() error {
	best, err := o.keepBest(o.first, &o.worst)
	if err != nil {
		return err
	}
	o.account.release()
	for i := range best {
		if err := o.chargeRow(o.row(int32(i))); err != nil {
			return err
		}
	}
	return o.held.retain(best)
}

// keepBest drops all but the first n rows, which stay in the order of their
// arrival. It returns the positions that they had, and sets worst to the last.
func (s *sorter) keepBest(n int, worst *[]any) ([]int32, error) {
	positions, err := s.sorted()
	if err != nil {
		return nil, err
	}
	best := positions[:n]
	*worst = append((*worst)[:0], s.row(best[n-1])...)
	slices.Sort(best)
	for to, from := range best {
		copy(s.row(int32(to)), s.row(from))
	}
	s.keys = s.keys[:n*len(s.criteria)]
	return best, nil
}

func (o *order) flush() error {
	positions, err := o.sorted()
	for i := 0; i < len(positions) && err == nil; i++ {
		if err = o.run.tick(); err == nil {
			err = o.next.push(&o.held.members[positions[i]])
		}
	}
	o.keys, o.worst = o.keys[:0], o.worst[:0]
	o.held.clear()
	o.account.release()
	return err
}
