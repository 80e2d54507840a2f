package formula

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

// The values are Java's.
func TestSineAndCosineHaveJavasLastDigit(t *testing.T) {
	for _, c := range [][2]float64{
		{sin(2), 0.9092974268256817}, {sin(-2), -0.9092974268256817}, {sin(math.Pi), 1.2246467991473532e-16}, {sin(1e-300), 1e-300},
		{cos(0), 1}, {cos(1), 0.5403023058681398}, {cos(math.Pi / 2), 6.123233995736766e-17}, {cos(math.Pi), -1},
	} {
		if c[0] != c[1] {
			t.Errorf("got %v, want %v", c[0], c[1])
		}
	}
	if !math.IsNaN(sin(math.Inf(1))) || !math.IsNaN(cos(math.NaN())) {
		t.Error("what is not finite has a sine or cosine")
	}
}

func TestSineAndCosineAreCloseToGos(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(-2e6, 2e6).Draw(t, "x")
		if math.Abs(sin(x)-math.Sin(x)) > 1e-15 || math.Abs(cos(x)-math.Cos(x)) > 1e-15 {
			t.Fatalf("got %v and %v", sin(x), cos(x))
		}
	})
}
