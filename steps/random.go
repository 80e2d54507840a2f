package steps

import (
	"cmp"
	"iter"
	"math/rand/v2"
	"slices"
	"unicode/utf16"
)

// random is the generator that java.util.Random specifies, so that a seed picks
// what it picks in Gremlin Server. As there, each step has one of its own.
type random struct{ state uint64 }

const (
	randomMultiplier = 0x5DEECE66D
	randomMask       = 1<<48 - 1
)

// random returns a generator that starts from the plan's seed, if it has one.
func (c *compiler) random() *random {
	if seed := c.run.plan.Seed; seed != nil {
		return newRandom(*seed)
	}
	return newRandom(rand.Int64())
}

func newRandom(seed int64) *random {
	return &random{state: (uint64(seed) ^ randomMultiplier) & randomMask}
}

func (r *random) bits(n uint) int64 {
	r.state = (r.state*randomMultiplier + 11) & randomMask
	return int64(r.state >> (48 - n))
}

// float returns a number from 0 up to 1.
func (r *random) float() float64 { return float64(r.bits(26)<<27+r.bits(27)) / (1 << 53) }

// below returns a number from 0 up to n, which must be positive.
func (r *random) below(n int) int {
	const span = 1 << 31
	bound := int64(n)
	switch {
	case bound >= span:
		return int(r.float() * float64(n))
	case bound&(bound-1) == 0:
		return int(bound * r.bits(31) >> 31)
	}
	for {
		// Draws in the last, partial stretch would favour small results.
		if draw := r.bits(31); draw-draw%bound+bound <= span {
			return int(draw % bound)
		}
	}
}

// shuffle permutes n things as java.util.Collections does.
func (r *random) shuffle(n int, swap func(i, j int)) {
	for i := n; i > 1; i-- {
		swap(i-1, r.below(i))
	}
}

// inDrawingOrder yields the keys of a group() with their positions. The groups
// draw from one sequence, so under a seed they take their turns as in TinkerPop,
// in the order of a java.util.HashMap. That is known only for strings.
func (r *run) inDrawingOrder(keys []any) iter.Seq2[int, any] {
	if r.plan.Seed == nil || len(stringsOf(keys)) < len(keys) {
		return slices.All(keys)
	}
	buckets := uint32(16)
	for int(buckets/4*3) < len(keys) {
		buckets *= 2
	}
	positions, homes := make([]int, len(keys)), make([]uint32, len(keys))
	for i, key := range stringsOf(keys) {
		var hash uint32
		for _, unit := range utf16.Encode([]rune(key)) {
			hash = 31*hash + uint32(unit)
		}
		positions[i], homes[i] = i, (hash^hash>>16)%buckets
	}
	slices.SortStableFunc(positions, func(a, b int) int { return cmp.Compare(homes[a], homes[b]) })
	return func(yield func(int, any) bool) {
		for _, i := range positions {
			if !yield(i, keys[i]) {
				return
			}
		}
	}
}
