// Package formula parses and evaluates the expressions of Gremlin's math(),
// which are those of the Java library exp4j.
//
// From loose to tight, the operators are + and -, then *, / and %, then the
// signs, then ^, which groups to the right. A function without brackets applies
// to all that follows it: "sin _ + 1" is sin(_ + 1).
package formula

import (
	"math"

	"github.com/trellis/trellis/internal/fault"
)

// Formula is a parsed expression. It belongs to one goroutine at a time.
type Formula struct {
	// Variables holds the names in the order of their first use.
	Variables []string

	program []instruction // in postfix order
	stack   []float64
}

type instruction struct {
	op       byte // a binary operator, or one of those below
	number   float64
	variable int
	function func(float64) float64
}

const (
	pushNumber byte = iota
	pushVariable
	applyFunction
)

var functions = map[string]func(float64) float64{
	"abs": math.Abs, "ceil": math.Ceil, "floor": math.Floor, "signum": signum,
	"sqrt": math.Sqrt, "cbrt": math.Cbrt, "exp": math.Exp,
	"log": math.Log, "log10": log10, "log2": func(x float64) float64 { return math.Log(x) / math.Ln2 },
	"sin": sin, "cos": cos, "tan": math.Tan,
	"asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
}

// bracketedFunctions are functions only before a bracket. Elsewhere their names
// are variables, as they are in TinkerPop. So is pow, which has two arguments.
var bracketedFunctions = map[string]func(float64) float64{
	"expm1": math.Expm1, "log1p": math.Log1p, "cot": func(x float64) float64 { return 1 / math.Tan(x) },
}

func signum(x float64) float64 {
	switch {
	case x > 0:
		return 1
	case x < 0:
		return -1
	}
	return 0
}

// log10 is exact for the powers of ten, as Java's is.
func log10(x float64) float64 {
	log := math.Log10(x)
	if whole := math.Round(log); math.Abs(whole) < 300 && math.Pow10(int(whole)) == x {
		return whole
	}
	return log
}

// Evaluate computes the formula, given a number for each of its Variables.
func (f *Formula) Evaluate(numbers []float64) (float64, error) {
	stack := f.stack[:0]
	for i := range f.program {
		top := len(stack) - 1
		switch in := &f.program[i]; in.op {
		case pushNumber:
			stack = append(stack, in.number)
		case pushVariable:
			stack = append(stack, numbers[in.variable])
		case applyFunction:
			stack[top] = in.function(stack[top])
		default:
			if stack[top] == 0 && (in.op == '/' || in.op == '%') {
				return 0, fault.New(fault.Evaluation, "Division by zero! (in math())")
			}
			stack[top-1] = operate(in.op, stack[top-1], stack[top])
			stack = stack[:top]
		}
	}
	f.stack = stack
	return stack[0], nil
}

func operate(op byte, a, b float64) float64 {
	switch op {
	case '+':
		return a + b
	case '-':
		return a - b
	case '*':
		return a * b
	case '/':
		return a / b
	case '%':
		return math.Mod(a, b)
	}
	return power(a, b)
}

// power follows Java: NaN as the exponent wins, and a whole exponent gives the
// nearest Double, which math.Pow can miss by several places.
func power(base, exponent float64) float64 {
	rough := math.Pow(base, exponent)
	if math.IsNaN(exponent) || math.IsInf(exponent, 0) && math.Abs(base) == 1 {
		return math.NaN()
	}
	if size := math.Abs(rough); exponent != math.Trunc(exponent) || math.Abs(exponent) > 1<<30 || !(size > 1e-280 && size < 1e280) {
		return rough
	}
	result, square := wide{high: 1}, wide{high: base}
	for n := int(math.Abs(exponent)); n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result.times(square)
		}
		square = square.times(square)
	}
	if exponent >= 0 {
		return result.high
	}
	inverse := 1 / result.high
	return inverse + inverse*(math.FMA(-inverse, result.high, 1)-inverse*result.low)
}

// wide is a number of twice the precision: high + low.
type wide struct{ high, low float64 }

func (a wide) times(b wide) wide {
	product := float64(a.high * b.high)
	rest := math.FMA(a.high, b.high, -product) + (a.high*b.low + a.low*b.high)
	high := product + rest
	return wide{high, rest - (high - product)}
}
