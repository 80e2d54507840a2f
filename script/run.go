package script

import (
	"context"
	"errors"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/lang/syntax"
	"github.com/trellis/trellis/internal/scripting"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// The Go stack must hold the product of these and the depth limit, since its
// overflow would end the process.
const (
	// levelsPerCall is how many expressions and blocks may be open, on average, for
	// each call that the depth limit allows.
	levelsPerCall = 10
	// maxNestedRuns bounds the traversals that run inside each other's closures.
	maxNestedRuns = 32
)

// run is one execution of a program.
type run struct {
	ctx    context.Context
	env    scripting.Env
	budget *budget.Budget
	scope  *sessionScope
	home   source // what g stands for
	outer  *run   // a request of the same session, whose yield started this one

	program *program // of the code that is running, which a closure may change
	frame   *frame

	maxDepth, depth, calls, nestedRuns int
	ticks                              uint

	inside  *graph    // on which a traversal is running, if one is
	cursors []*cursor // whose traversals are suspended
	epoch   uint64    // changes whenever handles may have gone stale

	stamp stamp
	undo  []func()
	// changes counts the changes to lists, sets and maps.
	changes uint

	kept    []any
	charged int64

	// probing says that the running method's result is about to be asked whether it
	// is present.
	probing     bool
	lastPattern compiledPattern
	// lastLink ends the latest chain that was a statement by itself.
	lastLink  *syntax.Link
	leftovers leftovers
}

// begin always returns a run, which must be ended.
func (p *program) begin(ctx context.Context, env scripting.Env) (*run, error) {
	r := &run{
		ctx: ctx, env: env, budget: env.Session.Caller.Budget, scope: scopeIn(env.Scope),
		program: p, maxDepth: p.maxDepth, epoch: lastStamp.Add(1), kept: make([]any, 0, 8),
	}
	if env.Scope != nil {
		r.stamp = stamp(r.epoch)
	}
	r.outer, r.scope.running = r.scope.running, r
	r.scope.mayWrite = r.scope.mayWrite || p.mayWrite

	name, aliased := env.Aliases["g"]
	if !aliased {
		name = engine.DefaultGraph
	}
	home, err := r.sourceNamed(name)
	if err != nil {
		return r, err
	}
	r.home = *home
	if err := r.charge(r.scope.memory.live); err != nil {
		// The figure may be stale, and only a script that runs can free anything.
		r.scope.memory = memory{allocated: r.scope.memory.live, mark: r.scope.memory.mark}
	}
	return r, r.bind(env.Bindings)
}

func (r *run) bind(bindings map[string]any) error {
	for name, v := range bindings {
		if holdsCode(v) {
			return fault.New(fault.Argument, "the binding %s holds a traversal or a lambda; bindings are values", name)
		}
		taken, err := r.take(v)
		if err == nil {
			_, err = r.assign(name, taken)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *run) end(failed bool) {
	r.abandon(func(*cursor) bool { return true })
	if failed {
		for _, undo := range slices.Backward(r.undo) {
			undo()
		}
	} else {
		r.warnOfLeftovers()
	}
	r.budget.Release(r.charged)
	r.scope.running = r.outer
}

func (r *run) runScript(yield func(any, int64) error) error {
	v, err := r.runBody()
	if err != nil {
		return unlessExit(err)
	}
	return r.unroll(v, yield)
}

// runBody returns the script's value.
func (r *run) runBody() (any, error) {
	body := r.program.script.Body
	for _, statement := range body.Statements {
		if function, ok := statement.(*syntax.Function); ok {
			r.define(function.Name, &closure{code: function.Closure, program: r.program})
		}
	}
	out, err := r.block(body)
	r.keep(out.value)
	return out.value, err
}

// unroll yields a script's value as Gremlin Server does.
func (r *run) unroll(v any, yield func(any, int64) error) error {
	emit := func(item any) error {
		frozen, _, err := r.freezeAs(result, item)
		if err != nil {
			return err
		}
		return yield(frozen, 1)
	}
	switch v := v.(type) {
	case *walk:
		if v.results == nil {
			return r.consume(v, yield)
		}
	case *dict, *value.Tree:
	default:
		if !isCollection(v) {
			return emit(v)
		}
	}
	return r.each(v, emit)
}

// execute runs bytecode. A yield may end it early with errEnough.
func (r *run) execute(s *source, b *traversal.Bytecode, yield func(any, int64) error) error {
	return r.executeKeeping(s, b, yield, nil)
}

// executeKeeping also gives keep each side effect, at the end.
func (r *run) executeKeeping(s *source, b *traversal.Bytecode, yield func(any, int64) error, keep func(string, any) error) error {
	outer, err := r.enter(s.graph)
	if err != nil {
		return err
	}
	defer r.leave(outer)
	return r.submit(s, b, yield, keep)
}

func (r *run) submit(s *source, b *traversal.Bytecode, yield func(any, int64) error, keep func(string, any) error) error {
	if s.graph.unwritable != nil && writes(b) {
		return s.graph.unwritable
	}
	attached, err := r.attach(b)
	if err != nil {
		return err
	}
	tx := r.txOf(s.graph)
	r.weighScratch(s.graph)
	defer r.weighScratch(s.graph)
	err = engine.Source{Tx: tx, OnSchema: s.onSchema}.RunKeeping(r.ctx, attached.(*traversal.Bytecode), yield, keep)
	if err = unlessEnough(err); err != nil {
		r.epoch = lastStamp.Add(1) // its writes are undone, and a closure may have kept one
		return err
	}
	return tx.Session().Err() // a read may have failed while a result was being taken
}

func (r *run) enter(g *graph) (outer *graph, err error) {
	if r.nestedRuns == maxNestedRuns {
		return nil, fault.New(fault.LimitDepth, "more than %d traversals run inside each other's closures", maxNestedRuns)
	}
	r.nestedRuns++
	outer, r.inside = r.inside, g
	return outer, nil
}

func (r *run) leave(outer *graph) {
	r.nestedRuns--
	r.inside = outer
}

// descend opens a level of recursion, which the caller closes by lowering depth.
func (r *run) descend() error {
	if r.depth >= levelsPerCall*r.maxDepth {
		return fault.New(fault.LimitDepth, "the script's calls and collections nest deeper than the limit of %d allows", r.maxDepth)
	}
	r.depth++
	return nil
}

// tick is called once for each turn of every loop.
func (r *run) tick() error {
	if r.ticks++; r.ticks%16 != 0 {
		return nil
	}
	if err := r.canceled(); err != nil {
		return err
	}
	return r.reserve(0)
}

func (r *run) canceled() error { return fault.Ended(r.ctx) }

// place adds a line and column to an error that has none.
func (r *run) place(err error, pos syntax.Pos) error {
	var coded *fault.Error
	if errors.As(err, &coded) && (coded.Line > 0 || coded.Code == fault.Fail) {
		return err // fail()'s message is the user's own
	}
	line, column := pos.Locate(r.program.text())
	placed := fault.New(fault.From(err).Code, "%w (line %d, column %d)", err, line, column)
	placed.Line, placed.Column = line, column
	return placed
}

// holdsCode finds what would let a script write although its text does not.
func holdsCode(v any) (found bool) {
	valueop.Replace(v, func(leaf any) (any, bool) {
		switch leaf.(type) {
		case *traversal.Bytecode, invoke.Lambda, invoke.Closure:
			found = true
		}
		return leaf, false
	})
	return found
}
