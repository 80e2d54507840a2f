package steps

import (
	"slices"
	"testing"
)

// The figures are those of java.util.Random(42).
func TestRandomDrawsAsJavaDoes(t *testing.T) {
	r := newRandom(42)
	if got := r.float(); got != 0.7275636800328681 {
		t.Errorf("float = %v", got)
	}
	if got := []int{r.below(10), r.below(16), r.below(1_500_000_000)}; !slices.Equal(got, []int{8, 0, 662969970}) {
		t.Errorf("below = %v", got)
	}
	list := []int{0, 1, 2, 3, 4, 5}
	r.shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	if !slices.Equal(list, []int{3, 4, 5, 2, 0, 1}) {
		t.Errorf("shuffle = %v", list)
	}
}
