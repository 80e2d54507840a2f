package script

import (
	"cmp"

	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/traversal"
)

// fragment is a step's argument that is not a value: a predicate, a strategy, or
// a value with its cardinality.
type fragment struct {
	argument any
	weight   weight
}

var predicateMethods = table{}

func (f *fragment) TypeName() string {
	switch argument := f.argument.(type) {
	case *traversal.P:
		return "P"
	case *traversal.Strategy:
		return argument.Name
	}
	return "CardinalityValue"
}

func (f *fragment) String() string {
	if p, ok := f.argument.(*traversal.P); ok {
		return p.String()
	}
	return traversalop.Literal(f.argument)
}

func (f *fragment) methods() []table {
	if _, ok := f.argument.(*traversal.P); ok {
		return []table{predicateMethods}
	}
	return nil
}

func (f *fragment) count(c *census) { f.weight.count(c) }

func isPredicate(v any) bool {
	f, ok := v.(*fragment)
	return ok && f.TypeName() == "P"
}

func init() {
	// All predicates are known under each class: JanusGraph's are Text's and Geo's.
	owners := []table{
		functions, defineClass(tinkerpop + "process.traversal.P"), defineClass(tinkerpop + "process.traversal.TextP"),
		defineClass("org.janusgraph.core.attribute.Text"), defineClass("org.janusgraph.core.attribute.Geo"),
	}
	for _, name := range traversalop.PredicateNames() {
		for _, t := range owners {
			switch name {
			case "and", "or":
			case "not":
				t.static(name, "p", newPredicate)
			default:
				t.static(name, "a*", newPredicate)
			}
		}
	}
	on(predicateMethods, "and or", "p", func(c call, p *fragment) (any, error) {
		c.args = []any{p, c.arg(0)}
		return newPredicate(c)
	})
	on(predicateMethods, "negate", "", func(c call, p *fragment) (any, error) {
		c.name, c.args = "not", []any{p}
		return newPredicate(c)
	})
	on(predicateMethods, "test", "a", func(c call, p *fragment) (any, error) {
		v, err := c.freeze(c.arg(0))
		if err != nil {
			return nil, err
		}
		test, err := traversalop.Compile(c.ctx, p.argument.(*traversal.P))
		return err == nil && test(v), cmp.Or(err, c.canceled())
	})

	for _, t := range []table{functions, statics["Cardinality"]} {
		t.static("single list set", "a", func(c call) (any, error) {
			w, err := c.freezeArguments(c.args)
			return &fragment{traversal.CardinalityValue{Cardinality: traversal.Cardinality(c.name), Value: c.arg(0)}, w}, err
		})
	}
}

func newPredicate(c call) (any, error) {
	operands, w, err := c.instruction(c.name, c.args)
	if err != nil {
		return nil, err
	}
	p, err := traversalop.NewPredicate(c.name, operands.Args...)
	return &fragment{p, w}, err
}
