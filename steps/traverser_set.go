package steps

import (
	"math"
	"math/bits"
	"slices"

	"github.com/trellis/trellis/internal/values/valueop"
)

const (
	// fewTraversers is the most for which a scan of the hashes beats a table.
	fewTraversers = 8
	// goldenRatio spreads consecutive numbers over the high bits of a hash.
	goldenRatio = 0x9E3779B97F4A7C15
)

// traverserSet keeps traversers in the order of their arrival, and merges into
// one, with the sum of their bulks, those that no later step could tell apart.
type traverserSet struct {
	run     *run
	account account
	// members may be changed in their bulks and sacks.
	members []traverser
	hashes  []uint64 // beside members; 0 for one that cannot merge
	slots   []int32  // open addressing: a member's position plus one, or 0
}

func (c *compiler) traverserSet() *traverserSet {
	return &traverserSet{run: c.run, account: c.account()}
}

func (s *traverserSet) len() int { return len(s.members) }

// add keeps a copy of t, or merges t into its equal.
func (s *traverserSet) add(t *traverser) error {
	var hash uint64
	if t.sack == nil || s.run.mergeSacks != nil {
		hash = t.hash() | 1
		if equal := s.find(t, hash); equal != nil {
			return s.merge(equal, t)
		}
	}
	if err := s.account.keep(t); err != nil {
		return err
	}
	s.members, s.hashes = append(s.members, *t), append(s.hashes, hash)
	if 2*len(s.members) > len(s.slots) {
		s.reindex()
	} else {
		s.index(len(s.members) - 1)
	}
	return nil
}

func (s *traverserSet) merge(into, t *traverser) error {
	if !s.run.plan.NoBulk {
		into.bulk = addBulks(into.bulk, t.bulk)
	}
	if into.sack == nil {
		return nil
	}
	var err error
	into.sack, err = s.run.mergeSacks(into.sack, t.sack)
	return err
}

func (s *traverserSet) find(t *traverser, hash uint64) *traverser {
	if len(s.slots) == 0 {
		for i, h := range s.hashes {
			if h == hash && s.members[i].mergesWith(t) {
				return &s.members[i]
			}
		}
		return nil
	}
	for slot := s.home(hash); s.slots[slot] != 0; slot = (slot + 1) & (len(s.slots) - 1) {
		if i := s.slots[slot] - 1; s.hashes[i] == hash && s.members[i].mergesWith(t) {
			return &s.members[i]
		}
	}
	return nil
}

func (s *traverserSet) home(hash uint64) int { return int(hash>>32) & (len(s.slots) - 1) }

func (s *traverserSet) index(position int) {
	if s.hashes[position] == 0 {
		return
	}
	slot := s.home(s.hashes[position])
	for s.slots[slot] != 0 {
		slot = (slot + 1) & (len(s.slots) - 1)
	}
	s.slots[slot] = int32(position + 1)
}

func (s *traverserSet) reindex() {
	s.slots = s.slots[:0]
	if len(s.members) <= fewTraversers {
		return
	}
	size := 2 << bits.Len(uint(len(s.members)))
	s.slots = slices.Grow(s.slots, size)[:size]
	clear(s.slots)
	for i := range s.members {
		s.index(i)
	}
}

// retain keeps only the members at some positions, which must ascend.
func (s *traverserSet) retain(positions []int32) error {
	s.account.release()
	for to, from := range positions {
		s.members[to], s.hashes[to] = s.members[from], s.hashes[from]
		if err := s.account.keep(&s.members[to]); err != nil {
			return err
		}
	}
	clear(s.members[len(positions):])
	s.members, s.hashes = s.members[:len(positions)], s.hashes[:len(positions)]
	s.reindex()
	return nil
}

// each visits the members in order, until visit fails.
func (s *traverserSet) each(visit func(t *traverser) error) error {
	for i := range s.members {
		if err := s.run.tick(); err != nil {
			return err
		}
		if err := visit(&s.members[i]); err != nil {
			return err
		}
	}
	return nil
}

// drain is each, and then empties the set, to which visit must not add.
func (s *traverserSet) drain(visit func(t *traverser) error) error {
	err := s.each(visit)
	s.clear()
	return err
}

func (s *traverserSet) clear() {
	clear(s.members)
	s.members, s.hashes, s.slots = s.members[:0], s.hashes[:0], s.slots[:0]
	s.account.release()
}

// addBulks stops at the largest Long, which count() then refuses. A traversal
// that only asks which traversers there are, as dedup() does, is unharmed.
func addBulks(a, b int64) int64 {
	if sum := a + b; sum >= 0 {
		return sum
	}
	return math.MaxInt64
}

func multiplyBulks(a, b int64) int64 {
	if high, low := bits.Mul64(uint64(a), uint64(b)); high == 0 && low <= math.MaxInt64 {
		return int64(low)
	}
	return math.MaxInt64
}

func (it *item) hash() uint64 {
	if it.form == holdsValue {
		return valueop.Hash(it.boxed)
	}
	return uint64(it.num)
}

func (t *traverser) hash() uint64 {
	hash := t.item.hash() * goldenRatio
	for node := t.history; node != nil; node = node.before {
		hash = (bits.RotateLeft64(hash, 29) ^ node.item.hash()) * goldenRatio
	}
	return hash
}

// mergesWith compares all but the bulks and sacks.
func (t *traverser) mergesWith(other *traverser) bool {
	return t.same(&other.item) && (t.form != holdsEdge || t.backwards == other.backwards) &&
		slices.Equal(t.labels, other.labels) && sameLoops(t.loop, other.loop) && sameHistory(t.history, other.history)
}

func sameLoops(a, b *loop) bool {
	for ; a != b; a, b = a.outer, b.outer {
		if a == nil || b == nil || a.turns != b.turns || a.name != b.name {
			return false
		}
	}
	return true
}

func sameHistory(a, b *pathNode) bool {
	for ; a != b; a, b = a.before, b.before {
		if a == nil || b == nil || !a.same(&b.item) || !slices.Equal(a.labels, b.labels) {
			return false
		}
	}
	return true
}
