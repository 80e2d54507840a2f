package script

import (
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
	"github.com/trellis/trellis/traversal/syntax"
)

// stepClosure is a closure as a step calls it. It belongs to a scope and not to a
// request, because a session may keep a traversal and run it later.
type stepClosure struct {
	scope   *Scope
	closure *closure
	use     closureUse
}

// closureUse says what a step does with its closure's value.
type closureUse uint8

const (
	usedAsValue closureUse = iota
	usedAsTest
	notUsed
)

// adaptClosures tells the closures among a step's arguments what they are for.
func adaptClosures(step string, args []any) {
	for _, arg := range args {
		f, ok := arg.(*stepClosure)
		switch {
		case !ok:
		case step == "filter" || step == "until" || step == "emit" || step == "choose" && len(args) > 1:
			f.use = usedAsTest
		case step == "sideEffect" || step == "barrier":
			f.use = notUsed
		}
	}
}

func (f *stepClosure) Arity() int { return f.closure.arity() }

func (f *stepClosure) Call(args ...any) (any, error) {
	r := f.scope.running
	if r == nil {
		return nil, fault.New(fault.Closed, "a closure was called after its request had ended")
	}
	defer r.dropKept(len(r.kept))
	taken := make([]any, len(args))
	for i, arg := range args {
		var err error
		if live, ok := arg.(traversal.Traverser); ok {
			t := &traverser{live: live}
			defer func() { t.live = nil }()
			taken[i] = t
			t.object, err = r.take(live.Get())
		} else {
			taken[i], err = r.take(arg)
		}
		if err != nil {
			return nil, err
		}
		r.keep(taken[i])
	}
	v, err := r.apply(f.closure, taken...)
	if err != nil || f.use == notUsed {
		return nil, err
	}
	if r.keep(v); f.use == usedAsTest {
		return r.truth(v)
	}
	v, _, err = r.freezeAs(result, v)
	return v, err
}

// traverser is what the closures of map, filter and their kin are given.
type traverser struct {
	object any
	live   traversal.Traverser // nil once the closure has returned
}

var traverserMethods = table{}

func (*traverser) TypeName() string              { return "Traverser" }
func (t *traverser) String() string              { return shortText(t.object) }
func (*traverser) methods() []table              { return []table{traverserMethods} }
func (t *traverser) count(c *census)             { c.add(t.object) }
func (t *traverser) standsFor(*run) (any, error) { return t.object, nil }

func init() {
	field(traverserMethods, "get", func(t *traverser) any { return t.object })
	define := func(names, takes string, read func(c call, t traversal.Traverser) (any, error)) {
		on(traverserMethods, names, takes, func(c call, t *traverser) (any, error) {
			if t.live == nil {
				return nil, errEvaluation("a traverser has its %s() only inside the closure that it was given to", c.name)
			}
			v, err := read(c, t.live)
			if err != nil {
				return nil, err
			}
			return c.take(v)
		})
	}
	define("path", "", func(_ call, t traversal.Traverser) (any, error) { return t.Path() })
	define("path", "s", func(c call, t traversal.Traverser) (any, error) { return t.Path(c.str(0)) })
	define("sack", "", func(_ call, t traversal.Traverser) (any, error) { return t.Sack(), nil })
	define("loops", "", func(_ call, t traversal.Traverser) (any, error) { return whole(t.Loops()), nil })
	define("bulk", "", func(_ call, t traversal.Traverser) (any, error) { return t.Bulk(), nil })
	define("sideEffects", "s", func(c call, t traversal.Traverser) (any, error) { return t.SideEffect(c.str(0)) })
}

// Lambdas returns the program that runs a driver's bytecode on the source g, with
// a closure in the place of each traversal.Lambda. Options.Language is not used.
func Lambdas(b *traversal.Bytecode, options Options) (*Program, error) {
	p := &Program{maxDepth: options.maxDepth(), mayWrite: writes(b)}
	var failure error
	p.bytecode, _ = rewriter(func(leaf any) (any, bool) {
		lambda, ok := leaf.(traversal.Lambda)
		if !ok || failure != nil {
			return leaf, false
		}
		var f *closure
		if f, failure = parseLambda(lambda, options); failure != nil {
			return leaf, false
		}
		p.mayWrite = p.mayWrite || f.program.mayWrite
		return f, true
	}).bytecode(b)
	return p, failure
}

// parseLambda takes a closure's text with or without its braces.
func parseLambda(lambda traversal.Lambda, options Options) (*closure, error) {
	options.Language = lambda.Language
	text := strings.TrimSpace(lambda.Script)
	if !strings.HasPrefix(text, "{") {
		text = "{" + text + "\n}"
	}
	p, err := Parse(text, options)
	if err != nil {
		return nil, fault.New(fault.From(err).Code, "cannot read the lambda %.80q: %w", lambda.Script, err)
	}
	if statements := p.script.Body.Statements; len(statements) == 1 {
		if code, ok := statements[0].(*syntax.Closure); ok {
			return &closure{code: code, program: p}, nil
		}
	}
	return nil, fault.New(fault.Syntax, "the lambda %.80q is not a closure in gremlin-groovy", lambda.Script)
}

// runLambdas binds the closures that Lambdas left in the bytecode to this request.
func (r *run) runLambdas(yield func(v any, bulk int64) error) error {
	bound, _ := rewriter(func(leaf any) (any, bool) {
		if f, ok := leaf.(*closure); ok {
			return &stepClosure{scope: r.scope, closure: f}, true
		}
		return leaf, false
	}).bytecode(r.program.bytecode)
	return r.execute(&r.home, bound, yield)
}
