package script

import (
	"cmp"
	"context"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/syntax"
	"github.com/trellis/trellis/internal/scripting"
	"github.com/trellis/trellis/traversal"
)

// program implements scripting.Program.
type program struct {
	script   *syntax.Script
	bytecode *traversal.Bytecode // instead of a script, from Lambdas
	language syntax.Language
	maxDepth int

	mayWrite, commits bool
	initializes       bool // see Init
}

func maxDepthOf(o scripting.Options) int { return cmp.Or(o.MaxDepth, syntax.DefaultMaxDepth) }

// Parse reads a script, and refuses the syntax that it could not run. It is not API.
func Parse(ctx context.Context, text string, options scripting.Options) (scripting.Program, error) {
	p, err := parse(ctx, text, options)
	if err != nil {
		return nil, err
	}
	return p, nil
}

func parse(ctx context.Context, text string, options scripting.Options) (_ *program, err error) {
	p := &program{maxDepth: maxDepthOf(options)}
	switch options.Language {
	case "", "gremlin-groovy", "groovy", "gremlin":
	case "gremlin-lang":
		p.language = syntax.GremlinLang
	default:
		return nil, fault.New(fault.Unsupported, "the language %.40q is not supported; use gremlin-groovy or gremlin-lang", options.Language)
	}
	if p.script, err = syntax.Parse(ctx, text, syntax.Options{Language: p.language, MaxDepth: p.maxDepth}); err != nil {
		return nil, err
	}
	p.survey()
	return p, nil
}

func (p *program) MayWrite() bool { return p.mayWrite }

func (p *program) CommitsByName() bool { return p.commits }

func (p *program) text() string {
	if p.script == nil {
		return ""
	}
	return p.script.Text
}

func (p *program) Run(ctx context.Context, env scripting.Env, yield func(result any, bulk int64) error) error {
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
