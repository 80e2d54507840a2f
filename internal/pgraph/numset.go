package pgraph

import (
	"slices"
)

const (
	numsPerBlock = 1 << 12
	fewNums      = 12
)

// NumSet is a set of one graph's vertex or edge numbers. It allocates nothing
// while small, and is a bitmap when large. The zero value is empty.
type NumSet struct {
	few    [fewNums]Num
	length int
	blocks []*[numsPerBlock / 64]uint64
	// used lists the blocks that have bits, so that Clear costs what Add did.
	used  []int
	spare []*[numsPerBlock / 64]uint64
}

// Len returns the number of members.
func (s *NumSet) Len() int { return s.length }

// Has reports whether n is a member.
func (s *NumSet) Has(n Num) bool {
	if s.length <= fewNums {
		return slices.Contains(s.few[:s.length], n)
	}
	i := int(n / numsPerBlock)
	return i < len(s.blocks) && s.blocks[i] != nil && s.blocks[i][n%numsPerBlock/64]&(1<<(n%64)) != 0
}

// Add makes n a member, and reports whether it was not one before.
func (s *NumSet) Add(n Num) bool {
	if s.length <= fewNums {
		if slices.Contains(s.few[:s.length], n) {
			return false
		}
		if s.length < fewNums {
			s.few[s.length] = n
			s.length++
			return true
		}
		for _, member := range s.few {
			s.setBit(member)
		}
	}
	if !s.setBit(n) {
		return false
	}
	s.length++
	return true
}

func (s *NumSet) setBit(n Num) bool {
	i := int(n / numsPerBlock)
	if i >= len(s.blocks) || s.blocks[i] == nil {
		s.addBlock(i)
	}
	word, bit := &s.blocks[i][n%numsPerBlock/64], uint64(1)<<(n%64)
	if *word&bit != 0 {
		return false
	}
	*word |= bit
	return true
}

func (s *NumSet) addBlock(i int) {
	if missing := i + 1 - len(s.blocks); missing > 0 {
		s.blocks = append(s.blocks, make([]*[numsPerBlock / 64]uint64, missing)...)
	}
	if last := len(s.spare) - 1; last >= 0 {
		s.blocks[i], s.spare = s.spare[last], s.spare[:last]
	} else {
		s.blocks[i] = new([numsPerBlock / 64]uint64)
	}
	s.used = append(s.used, i)
}

// Clear empties the set, and keeps its memory for reuse.
func (s *NumSet) Clear() {
	for _, i := range s.used {
		clear(s.blocks[i][:])
		s.spare, s.blocks[i] = append(s.spare, s.blocks[i]), nil
	}
	s.used, s.length = s.used[:0], 0
}
