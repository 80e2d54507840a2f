package script

import (
	"cmp"
	"context"
	"io"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/syntax"
	"github.com/trellis/trellis/traversal"
)

// Program is a parsed script. It never changes, so goroutines may share it and a
// cache may keep it.
type Program struct {
	script   *syntax.Script
	bytecode *traversal.Bytecode // instead of a script, from Lambdas
	language syntax.Language
	maxDepth int

	mayWrite, commits bool
	initializes       bool // see Init
}

// Options say how to read a script.
type Options struct {
	// Language is "gremlin-groovy", which "" means too, or "gremlin-lang".
	Language string
	// MaxDepth bounds the nesting of the text, of calls and of traversals. With 0
	// it is syntax.DefaultMaxDepth.
	MaxDepth int
}

func (o Options) maxDepth() int { return cmp.Or(o.MaxDepth, syntax.DefaultMaxDepth) }

// Parse reads a script, and refuses the syntax that it could not run.
func Parse(text string, options Options) (_ *Program, err error) {
	p := &Program{maxDepth: options.maxDepth()}
	switch options.Language {
	case "", "gremlin-groovy", "groovy", "gremlin":
	case "gremlin-lang":
		p.language = syntax.GremlinLang
	default:
		return nil, fault.New(fault.Unsupported, "the language %.40q is not supported; use gremlin-groovy or gremlin-lang", options.Language)
	}
	if p.script, err = syntax.Parse(text, syntax.Options{Language: p.language, MaxDepth: p.maxDepth}); err != nil {
		return nil, err
	}
	p.survey()
	return p, nil
}

// MayWrite is false only if the text has no call that could change a graph. For
// what a session has kept from earlier requests, see Scope.MayWrite.
func (p *Program) MayWrite() bool { return p.mayWrite }

// CommitsByName reports whether the script may commit before its end, and so
// must not be run a second time.
func (p *Program) CommitsByName() bool { return p.commits }

func (p *Program) text() string {
	if p.script == nil {
		return ""
	}
	return p.script.Text
}

// Env is what a script runs on.
type Env struct {
	// Session has the transactions, the role and the memory budget.
	Session *engine.Session
	// Scope has the variables of earlier requests. It may be nil.
	Scope *Scope
	// Bindings are Gremlin values, which become variables.
	Bindings map[string]any
	// Aliases maps names in the script to sources. That of "g" also picks the graph
	// that graph and schema stand for.
	Aliases map[string]string
	// Output takes what the script prints. It may be nil.
	Output io.Writer
}

// Run runs the script, and yields its value: the results of a traversal as they
// are found, the items of a collection, the entries of a map, or else the value
// itself. Elements among them are attached to the session's transactions.
//
// An error from yield is returned as it is. After any error, the scope is as it
// was before.
func (p *Program) Run(ctx context.Context, env Env, yield func(result any, bulk int64) error) error {
	r, err := p.begin(ctx, env)
	failed := true // until it is known not to be, so that a panic counts
	defer func() { r.end(failed) }()
	switch {
	case err != nil:
	case p.bytecode != nil:
		err = r.runLambdas(yield)
	default:
		err = r.runScript(yield)
	}
	if err == nil && env.Scope != nil {
		err = r.settle(resultsKept)
	}
	failed = err != nil
	return err
}
