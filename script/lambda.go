package script

import (
	"context"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/lang/syntax"
	"github.com/trellis/trellis/internal/scripting"
	"github.com/trellis/trellis/traversal"
)

// stepClosure is a closure as a step calls it. It belongs to a scope and not to a
// request, because a session may keep a traversal and run it later.
type stepClosure struct {
	scope   *sessionScope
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
	taken, changes := make([]any, len(args)), r.changes
	var t *traverser
	for i, arg := range args {
		var err error
		if live, ok := arg.(traversal.Traverser); ok {
			t = &traverser{live: live}
			defer func() { t.live, t.loans = nil, nil }()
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
	if r.keep(v); err == nil && t != nil && r.changes != changes {
		err = r.writeBack(t)
	}
	if err != nil || f.use == notUsed {
		return nil, err
	}
	if f.use == usedAsTest {
		return r.truth(v)
	}
	v, _, err = r.freezeAs(result, v)
	return v, err
}

// Lambdas returns the program that runs a driver's bytecode on the source g, with
// a closure in the place of each invoke.Lambda. Options.Language is not used.
// It is not API.
func Lambdas(ctx context.Context, b *traversal.Bytecode, options scripting.Options) (scripting.Program, error) {
	p := &program{maxDepth: maxDepthOf(options), mayWrite: writes(b)}
	var failure error
	p.bytecode, _ = rewriter(func(leaf any) (any, bool) {
		lambda, ok := leaf.(invoke.Lambda)
		if !ok || failure != nil {
			return leaf, false
		}
		var f *closure
		if f, failure = parseLambda(ctx, lambda, options); failure != nil {
			return leaf, false
		}
		p.mayWrite = p.mayWrite || f.program.mayWrite
		return f, true
	}).bytecode(b)
	return p, failure
}

// parseLambda takes a closure's text with or without its braces.
func parseLambda(ctx context.Context, lambda invoke.Lambda, options scripting.Options) (*closure, error) {
	options.Language = lambda.Language
	text := strings.TrimSpace(lambda.Script)
	if !strings.HasPrefix(text, "{") {
		text = "{" + text + "\n}"
	}
	p, err := parse(ctx, text, options)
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
