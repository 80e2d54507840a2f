package traversal

import (
	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/values/valueop"
)

// newP converts Go operands. One that cannot be converted is kept, and the step
// that is given the predicate reports it.
func newP(name string, operands ...any) *P {
	p := &P{Name: name, Args: make([]any, len(operands))}
	for i, operand := range operands {
		var err error
		if p.Args[i], err = argument(operand); err != nil {
			p.Args[i] = operand
		}
	}
	if signature.IsMembership(name) && len(operands) == 1 {
		p.Args = valueop.Spread(p.Args[0])
	}
	return p
}

// And holds when both predicates do.
func (p *P) And(other *P) *P { return &P{Name: "and", Args: []any{p, other}} }

// Or holds when either predicate does.
func (p *P) Or(other *P) *P { return &P{Name: "or", Args: []any{p, other}} }

// Negate holds when p does not.
func (p *P) Negate() *P { return Not(p) }

// Not holds when p does not. Not(Lt(1)) holds for a string, and Gte(1) does not.
func Not(p *P) *P { return &P{Name: "not", Args: []any{p}} }

// Eq holds for what equals v.
func Eq(v any) *P { return newP("eq", v) }

// Neq holds for what does not equal v.
func Neq(v any) *P { return newP("neq", v) }

// Lt holds for what is less than v.
func Lt(v any) *P { return newP("lt", v) }

// Lte holds for what is at most v.
func Lte(v any) *P { return newP("lte", v) }

// Gt holds for what is greater than v.
func Gt(v any) *P { return newP("gt", v) }

// Gte holds for what is at least v.
func Gte(v any) *P { return newP("gte", v) }

// Between holds from low up to, but not at, high.
func Between(low, high any) *P { return newP("between", low, high) }

// Inside holds above low and below high.
func Inside(low, high any) *P { return newP("inside", low, high) }

// Outside holds below low and above high.
func Outside(low, high any) *P { return newP("outside", low, high) }

// Within holds for what equals a member. One slice or set stands for its members.
func Within(members ...any) *P { return newP("within", members...) }

// Without holds when Within does not.
func Without(members ...any) *P { return newP("without", members...) }

// TypeOf holds for values of the type.
func TypeOf(t GType) *P { return newP("typeOf", t) }

// Containing holds for strings that contain text.
func Containing(text string) *P { return newP("containing", text) }

// NotContaining holds when Containing does not.
func NotContaining(text string) *P { return newP("notContaining", text) }

// StartingWith holds for strings that start with prefix.
func StartingWith(prefix string) *P { return newP("startingWith", prefix) }

// NotStartingWith holds when StartingWith does not.
func NotStartingWith(prefix string) *P { return newP("notStartingWith", prefix) }

// EndingWith holds for strings that end with suffix.
func EndingWith(suffix string) *P { return newP("endingWith", suffix) }

// NotEndingWith holds when EndingWith does not.
func NotEndingWith(suffix string) *P { return newP("notEndingWith", suffix) }

// Regex holds for strings with a match of the pattern, which is in Java's syntax.
func Regex(pattern string) *P { return newP("regex", pattern) }

// NotRegex holds when Regex does not.
func NotRegex(pattern string) *P { return newP("notRegex", pattern) }
