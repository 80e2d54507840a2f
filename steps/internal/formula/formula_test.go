package formula

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/fault"
)

func evaluate(text string) (float64, error) {
	f, err := Parse(text)
	if err != nil {
		return 0, err
	}
	return f.Evaluate(slices.Repeat([]float64{3}, len(f.Variables)))
}

func TestEvaluate(t *testing.T) {
	for text, want := range map[string]float64{
		"1 + 2 * 3": 7, "8 - 2 - 1": 5, "7 % -3": 1, "1 - -1": 2, "{1+2}*[3]": 9, "1e2+.5": 100.5,
		"-2^2": -4, "2^-1*4": 2, "2^3^2": 512, "-_^2*3": -27, "pow(2, 1 + 2)": 8,
		"1.1^50": 117.39085287969579, "10^-5": 1e-5, "0^0": 1, "10^400": math.Inf(1),
		"sqrt _ + 1": 2, "2 * sqrt _ + 1": 4, "floor(_ / 2) + 1": 2, "(abs -1) + 1": 2, "ceil (_) ^ 2": 9,
		"signum(-0.0)": 0, "log10(1000)": 3, "log2(8)": 3, "π": math.Pi, "pi + e + cot": 9,
	} {
		if got, err := evaluate(text); got != want || err != nil {
			t.Errorf("%s = %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestVariablesAreInOrderOfUse(t *testing.T) {
	f, err := Parse("b + sin(a) * _ - b")
	if err != nil || !slices.Equal(f.Variables, []string{"b", "a", "_"}) {
		t.Fatalf("got %v, %v", f, err)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]fault.Code{
		"": fault.Argument, "1 +": fault.Argument, "2(3)": fault.Argument, "(1": fault.Argument, "1)": fault.Argument,
		"sine(1)": fault.Argument, "pow(1)": fault.Argument, "1 $ 2": fault.Argument, "a b": fault.Argument,
		"1 / 0": fault.Evaluation, "1 % (_ - 3)": fault.Evaluation,
		strings.Repeat("(", 1e5): fault.LimitDepth, strings.Repeat("-", 1e5): fault.LimitDepth,
	} {
		if _, err := evaluate(text); !fault.Is(err, want) {
			t.Errorf("%.20s: got %v, want %s", text, err, want)
		}
	}
}
