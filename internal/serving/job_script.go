package serving

import (
	"context"
	"strings"
	"sync"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/scripting"
	"github.com/trellis/trellis/script"
)

// variables is what a session's scripts keep between requests.
type variables = scripting.Scope

func (r *Request) scriptOptions() scripting.Options {
	return scripting.Options{Language: r.Language, MaxDepth: r.Limits.Depth}
}

func (x *Executor) prepareScript(ctx context.Context, request *Request, variables *variables) (*job, error) {
	program, err := programs.parse(ctx, request.Script, request.scriptOptions())
	if err != nil {
		return nil, err
	}
	return scriptJob(program, request, variables), nil
}

func (x *Executor) prepareLambdas(ctx context.Context, request *Request, variables *variables) (*job, error) {
	program, err := script.Lambdas(ctx, request.Bytecode, request.scriptOptions())
	if err != nil {
		return nil, err
	}
	return scriptJob(program, request, variables), nil
}

func scriptJob(program scripting.Program, request *Request, variables *variables) *job {
	return &job{
		mayWrite:      program.MayWrite() || request.Commit && variables != nil && variables.MayWrite(),
		commitsByName: program.CommitsByName(),
		run: func(ctx context.Context, s *engine.Session, yield func(any, int64) error) error {
			return program.Run(ctx, scripting.Env{
				Session: s, Scope: variables, Bindings: request.Bindings, Aliases: request.Aliases, Output: request.Output,
			}, yield)
		},
	}
}

// programs is shared by all databases, since a program belongs to none.
var programs programCache

// programCache keeps parsed scripts in two generations. When the newer is full
// it becomes the older, so whatever was not used in between is dropped.
type programCache struct {
	mu           sync.Mutex
	newer, older map[programKey]scripting.Program
	newerBytes   int
}

type programKey struct {
	text    string
	options scripting.Options
}

// These count bytes of text, of which a parsed program takes some 15 times as many.
const (
	generationBytes   = 512 << 10
	longestCachedText = generationBytes / 16
	programOverhead   = 32
)

func (c *programCache) parse(ctx context.Context, text string, options scripting.Options) (scripting.Program, error) {
	if len(text) > longestCachedText {
		return script.Parse(ctx, text, options)
	}
	key := programKey{text, options}
	c.mu.Lock()
	program, current := c.newer[key]
	if !current {
		program = c.older[key]
	}
	c.mu.Unlock()
	if current {
		return program, nil
	}
	key.text = strings.Clone(text) // which may be a slice of a much larger message
	if program == nil {
		var err error
		if program, err = script.Parse(ctx, key.text, options); err != nil {
			return nil, err
		}
	}
	c.add(key, program)
	return program, nil
}

func (c *programCache) add(key programKey, program scripting.Program) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.newer == nil || c.newerBytes > generationBytes {
		c.newer, c.older, c.newerBytes = make(map[programKey]scripting.Program), c.newer, 0
	}
	c.newer[key] = program
	c.newerBytes += programOverhead + len(key.text)
}
