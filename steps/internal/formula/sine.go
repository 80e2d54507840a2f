package formula

import "math"

// Go's sine and cosine are often one bit from the nearest Double, where Java's
// almost never are, and the last digit shows in results. These sum the series at
// twice the precision, and round once.

func sin(x float64) float64 { return shiftedSine(x, 0, math.Sin) }
func cos(x float64) float64 { return shiftedSine(x, 1, math.Cos) }

func exactSum(a, b float64) wide {
	sum := a + b
	ofB := sum - a
	return wide{sum, (a - (sum - ofB)) + (b - ofB)}
}

func (a wide) plus(b wide) wide {
	sum := exactSum(a.high, b.high)
	return exactSum(sum.high, sum.low+a.low+b.low)
}

func (a wide) over(n float64) wide {
	quotient := a.high / n
	return exactSum(quotient, (math.FMA(-quotient, n, a.high)+a.low)/n)
}

// shiftedSine is the sine of x plus some quarter turns.
func shiftedSine(x float64, quarters int, plain func(float64) float64) float64 {
	const (
		halfPi   = 0x1.921fb54442d18p0
		largest  = 1e6 // beyond it, two Doubles hold too little of π
		lastTerm = 25
	)
	if x == 0 || math.IsNaN(x) || math.Abs(x) > largest {
		return plain(x)
	}
	turns := math.Round(x / halfPi)
	back := wide{high: -turns}
	rest := wide{high: x}.plus(back.times(wide{high: halfPi})).plus(back.times(wide{high: math.Pi/2 - halfPi}))
	quarters += int(turns)

	term, power := rest, 1.0
	if quarters&1 != 0 {
		term, power = wide{high: 1}, 0
	}
	sum, square := term, rest.times(rest)
	for ; power < lastTerm; power += 2 {
		term = term.times(square).over(-(power + 1) * (power + 2))
		sum = sum.plus(term)
	}
	if quarters&2 != 0 {
		return -sum.high
	}
	return sum.high
}
