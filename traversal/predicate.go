package traversal

import (
	"maps"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/valueop"
)

// P is a predicate, such as gt(5) or containing('a').
//
// Args holds its operands: the members for within and without, the two ends
// for between, inside and outside, and other predicates for and, or and not.
type P struct {
	Name string
	Args []any
}

// test is a compiled predicate.
type test = func(any) bool

// predicateKind is what all predicates of one name share.
type predicateKind struct {
	class    string // what a script writes before the name
	operands int    // how many it takes, or anyNumber
	compile  func(p *P) (test, error)
}

const anyNumber = -1

// predicateKinds is filled by init, because compiling "and" looks into it.
var predicateKinds = map[string]predicateKind{}

func init() {
	for name := range comparisons {
		predicateKinds[name] = predicateKind{"P", 1, compileComparison}
	}
	for name := range ranges {
		predicateKinds[name] = predicateKind{"P", 2, compileRange}
	}
	maps.Copy(predicateKinds, map[string]predicateKind{
		"within":  {"P", anyNumber, compileWithin},
		"without": {"P", anyNumber, negated(compileWithin)},
		"typeOf":  {"P", 1, compileTypeOf},
		"and":     {"P", anyNumber, compileConnective},
		"or":      {"P", anyNumber, compileConnective},
		"not":     {"P", 1, negated(compileConnective)},
	})
	maps.Copy(predicateKinds, textPredicates())
	maps.Copy(predicateKinds, searchPredicates())
	maps.Copy(predicateKinds, geoPredicates())
}

// PredicateNames returns the name of every predicate, sorted.
func PredicateNames() []string { return slices.Sorted(maps.Keys(predicateKinds)) }

// NewPredicate returns the predicate that a script or driver names, or says what
// is wrong with the name or the number of operands. One collection given to
// within or without stands for its members.
func NewPredicate(name string, args ...any) (*P, error) {
	p := &P{Name: name, Args: args}
	if p.isMembership() && len(args) == 1 {
		p.Args = spread(args[0])
	}
	if _, err := p.kind(); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *P) kind() (predicateKind, error) {
	if p == nil {
		return predicateKind{}, fault.New(fault.Argument, "a predicate cannot be null")
	}
	kind, ok := predicateKinds[p.Name]
	switch {
	case !ok:
		return kind, fault.New(fault.Argument, "there is no predicate %s()%s", p.Name, fault.Suggest(p.Name, PredicateNames()))
	case kind.operands != anyNumber && kind.operands != len(p.Args):
		wanted := [...]string{1: "one argument", 2: "two arguments"}[kind.operands]
		return kind, fault.New(fault.Argument, "%s() takes %s, but was given %d", p.Name, wanted, len(p.Args))
	case p.isConnective():
		if len(p.Args) == 0 || slices.ContainsFunc(p.Args, func(arg any) bool { return !is[*P](arg) }) {
			return kind, fault.New(fault.Argument, "P.%s() takes predicates, such as gt(1), but was given (%s)", p.Name, describeAll(p.Args))
		}
	}
	return kind, nil
}

func (p *P) isMembership() bool { return p.Name == "within" || p.Name == "without" }
func (p *P) isConnective() bool { return p.Name == "and" || p.Name == "or" || p.Name == "not" }

func isCollection(v any) bool { return is[[]any](v) || is[*value.Set](v) || is[*value.BulkSet](v) }

// spread returns a collection's members, and anything else on its own.
func spread(v any) []any {
	switch v := v.(type) {
	case []any:
		return v
	case *value.Set:
		return v.Items()
	case *value.BulkSet:
		return v.Distinct()
	}
	return []any{v}
}

// Compile returns the predicate as a function, which goroutines may share. A
// value that cannot be compared with an operand fails the comparison.
func (p *P) Compile() (func(any) bool, error) {
	kind, err := p.kind()
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(p.Args, is[*Bytecode]); i >= 0 {
		return nil, fault.New(fault.Argument, "%s() takes values, not the traversal %s; "+
			"run that first, or label its result with as() and use where()", p.Name, Literal(p.Args[i]))
	}
	return kind.compile(p)
}

// Map returns the predicate with each operand replaced, in nested predicates
// too. If the one operand of within or without becomes a collection, that stands
// for its members. The operand of typeOf is a type, and is left alone.
func (p *P) Map(replace func(operand any) any) *P {
	if p == nil || p.Name == "typeOf" {
		return p
	}
	mapped := &P{Name: p.Name, Args: make([]any, len(p.Args))}
	for i, arg := range p.Args {
		if nested, ok := arg.(*P); ok && p.isConnective() {
			mapped.Args[i] = nested.Map(replace)
		} else {
			mapped.Args[i] = replace(arg)
		}
	}
	if p.isMembership() && len(p.Args) == 1 && !isCollection(p.Args[0]) {
		mapped.Args = spread(mapped.Args[0])
	}
	return mapped
}

// Test gives the answer of p.Map(resolve).Compile() for v. It suits where(),
// whose operands change with each traverser: the usual predicates allocate
// nothing, and within looks a member up in a set without reading the rest.
func (p *P) Test(v any, resolve func(operand any) any) (bool, error) {
	if _, err := p.kind(); err != nil {
		return false, err
	}
	if holds, ok := comparisons[p.Name]; ok {
		return holds(v, resolve(p.Args[0])), nil
	}
	switch {
	case p.isMembership() && len(p.Args) == 1 && !isCollection(p.Args[0]):
		operand := resolve(p.Args[0])
		found := valueop.Contains(operand, v) || !isCollection(operand) && value.Equal(v, operand)
		return found == (p.Name == "within"), nil
	case p.isConnective():
		for _, arg := range p.Args {
			if passed, err := arg.(*P).Test(v, resolve); err != nil || passed == (p.Name == "or") {
				return p.Name != "and", err
			}
		}
		return p.Name == "and", nil
	}
	holds, err := p.Map(resolve).Compile()
	return err == nil && holds(v), err
}

// String returns the predicate as Gremlin Server prints it, such as
// and(gt(1), lt(5)). Literal gives text that parses.
func (p *P) String() string {
	if p.isMembership() {
		return p.Name + "(" + value.String(p.Args) + ")"
	}
	operands := value.String(p.Args)
	return p.Name + "(" + operands[1:len(operands)-1] + ")"
}

func negated(compile func(*P) (test, error)) func(*P) (test, error) {
	return func(p *P) (test, error) {
		holds, err := compile(p)
		if err != nil {
			return nil, err
		}
		return func(v any) bool { return !holds(v) }, nil
	}
}

func compileConnective(p *P) (_ test, err error) {
	tests := make([]test, len(p.Args))
	for i, arg := range p.Args {
		if tests[i], err = arg.(*P).Compile(); err != nil {
			return nil, err
		}
	}
	decisive := p.Name == "or"
	return func(v any) bool {
		for _, holds := range tests {
			if holds(v) == decisive {
				return decisive
			}
		}
		return !decisive
	}, nil
}
