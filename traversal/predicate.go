package traversal

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/signature"
)

// P is a predicate, such as gt(5) or containing('a').
//
// Args holds its operands: the members for within and without, the two ends
// for between, inside and outside, and other predicates for and, or and not.
type P struct {
	Name string
	Args []any
}

// String returns the predicate as Gremlin Server prints it, such as
// and(gt(1), lt(5)).
func (p *P) String() string {
	if signature.IsMembership(p.Name) {
		return p.Name + "(" + value.String(p.Args) + ")"
	}
	operands := value.String(p.Args)
	return p.Name + "(" + operands[1:len(operands)-1] + ")"
}
