package steps

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/internal/pgraph"
)

// The keys' ranges make the table change between hashing and an array, both ways.
func TestNumTableAgreesWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var table numTable
		for range rapid.IntRange(1, 4).Draw(t, "rounds") {
			model := map[pgraph.Num]int64{}
			var arrivals []pgraph.Num
			for _, largest := range rapid.SliceOfN(rapid.SampledFrom([]uint64{20, 3000, 1 << 40}), 0, 3).Draw(t, "ranges") {
				for _, n := range rapid.SliceOfN(rapid.Uint64Range(0, largest), 20, 200).Draw(t, "keys") {
					key := pgraph.Num(n)
					if model[key]++; model[key] == 1 {
						arrivals = append(arrivals, key)
					}
					*table.slot(key)++
				}
			}
			if !slices.Equal(table.keys, arrivals) {
				t.Fatalf("the keys are %v, want %v", table.keys, arrivals)
			}
			table.sort()
			if want := slices.Sorted(maps.Keys(model)); !slices.Equal(table.keys, want) {
				t.Fatalf("the sorted keys are %v, want %v", table.keys, want)
			}
			for key, want := range model {
				if got := table.get(key); got != want {
					t.Fatalf("%d has %d, want %d", key, got, want)
				}
			}
			table.clear()
		}
	})
}
