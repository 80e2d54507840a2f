package pgraph

import (
	"testing"

	"pgregory.net/rapid"
)

func TestNumSetAgreesWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var set NumSet
		for range 3 {
			want := map[Num]bool{}
			for _, n := range rapid.SliceOfN(rapid.Uint64Max(3*numsPerBlock), 0, 60).Draw(t, "nums") {
				n := Num(n)
				if set.Has(n) != want[n] || set.Add(n) == want[n] || !set.Has(n) {
					t.Fatalf("wrong about %d, which was a member: %v", n, want[n])
				}
				want[n] = true
			}
			if set.Len() != len(want) {
				t.Fatalf("%d members, want %d", set.Len(), len(want))
			}
			set.Clear()
		}
	})
}
