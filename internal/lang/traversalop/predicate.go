package traversalop

import (
	"context"
	"maps"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// test is a compiled predicate.
type test = func(any) bool

// compiler makes a predicate's test, which may give up once ctx has ended.
type compiler func(ctx context.Context, p *traversal.P) (test, error)

// predicateKind is what all predicates of one name share.
type predicateKind struct {
	operands int // how many it takes, or anyNumber
	compile  compiler
}

const anyNumber = -1

// predicateKinds is filled by init, because compiling "and" looks into it.
var predicateKinds = map[string]predicateKind{}

func init() {
	for name := range comparisons {
		predicateKinds[name] = predicateKind{1, compileComparison}
	}
	for name := range ranges {
		predicateKinds[name] = predicateKind{2, compileRange}
	}
	maps.Copy(predicateKinds, map[string]predicateKind{
		"within":  {anyNumber, compileWithin},
		"without": {anyNumber, negated(compileWithin)},
		"typeOf":  {1, compileTypeOf},
		"and":     {anyNumber, compileConnective},
		"or":      {anyNumber, compileConnective},
		"not":     {1, negated(compileConnective)},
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
func NewPredicate(name string, args ...any) (*traversal.P, error) {
	p := &traversal.P{Name: name, Args: args}
	if signature.IsMembership(p.Name) && len(args) == 1 {
		p.Args = valueop.Spread(args[0])
	}
	if _, err := kindOf(p); err != nil {
		return nil, err
	}
	return p, nil
}

func kindOf(p *traversal.P) (predicateKind, error) {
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
	case signature.IsConnective(p.Name):
		if len(p.Args) == 0 || slices.ContainsFunc(p.Args, func(arg any) bool { return !is[*traversal.P](arg) }) {
			return kind, fault.New(fault.Argument, "P.%s() takes predicates, such as gt(1), but was given (%s)", p.Name, checker.Describe(p.Args...))
		}
	}
	return kind, nil
}

// Compile returns the predicate as a function, which goroutines may share. A
// value that cannot be compared with an operand fails the comparison.
//
// A slow test gives up when ctx ends, and its answer then means nothing. So look
// at ctx before an answer is handed on.
func Compile(ctx context.Context, p *traversal.P) (func(any) bool, error) {
	kind, err := kindOf(p)
	if err != nil {
		return nil, err
	}
	if err := fault.Ended(ctx); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(p.Args, is[*traversal.Bytecode]); i >= 0 {
		return nil, fault.New(fault.Argument, "%s() takes values, not the traversal %s; "+
			"run that first, or label its result with as() and use where()", p.Name, Literal(p.Args[i]))
	}
	return kind.compile(ctx, p)
}

// MapOperands returns the predicate with each operand replaced, in nested predicates
// too. If the one operand of within or without becomes a collection, that stands
// for its members. The operand of typeOf is a type, and is left alone.
func MapOperands(p *traversal.P, replace func(operand any) any) *traversal.P {
	if p == nil || p.Name == "typeOf" {
		return p
	}
	mapped := &traversal.P{Name: p.Name, Args: make([]any, len(p.Args))}
	for i, arg := range p.Args {
		if nested, ok := arg.(*traversal.P); ok && signature.IsConnective(p.Name) {
			mapped.Args[i] = MapOperands(nested, replace)
		} else {
			mapped.Args[i] = replace(arg)
		}
	}
	if signature.IsMembership(p.Name) && len(p.Args) == 1 && !valueop.IsCollection(p.Args[0]) {
		mapped.Args = valueop.Spread(mapped.Args[0])
	}
	return mapped
}

// Test gives the answer of Compile(MapOperands(p, resolve)) for v. It suits where(),
// whose operands change with each traverser: the usual predicates allocate
// nothing, and within looks a member up in a set without reading the rest.
func Test(ctx context.Context, p *traversal.P, v any, resolve func(operand any) any) (bool, error) {
	if _, err := kindOf(p); err != nil {
		return false, err
	}
	if holds, ok := comparisons[p.Name]; ok {
		return holds(v, resolve(p.Args[0])), nil
	}
	switch {
	case signature.IsMembership(p.Name) && len(p.Args) == 1 && !valueop.IsCollection(p.Args[0]):
		operand := resolve(p.Args[0])
		found := valueop.Contains(operand, v) || !valueop.IsCollection(operand) && value.Equal(v, operand)
		return found == (p.Name == "within"), nil
	case signature.IsConnective(p.Name):
		for _, arg := range p.Args {
			if passed, err := Test(ctx, arg.(*traversal.P), v, resolve); err != nil || passed == (p.Name == "or") {
				return p.Name != "and", err
			}
		}
		return p.Name == "and", nil
	}
	holds, err := Compile(ctx, MapOperands(p, resolve))
	return err == nil && holds(v), err
}

func negated(compile compiler) compiler {
	return func(ctx context.Context, p *traversal.P) (test, error) {
		holds, err := compile(ctx, p)
		if err != nil {
			return nil, err
		}
		return func(v any) bool { return !holds(v) }, nil
	}
}

func compileConnective(ctx context.Context, p *traversal.P) (_ test, err error) {
	tests := make([]test, len(p.Args))
	for i, arg := range p.Args {
		if tests[i], err = Compile(ctx, arg.(*traversal.P)); err != nil {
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
