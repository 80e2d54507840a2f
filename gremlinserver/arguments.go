package gremlinserver

import (
	"context"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/syntax"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

const (
	defaultBatchSize = 64
	maxNameLength    = 256
)

// fromMessage fills in the query that a message asks for.
func (q *query) fromMessage(ctx context.Context, m *message.Request, limits Limits) error {
	q.id, q.batchSize, q.timeout = m.ID.UUID, defaultBatchSize, limits.Timeout
	q.request.TokensOnly = q.neptune
	switch m.Processor {
	case "", "traversal", "session":
	default:
		return fault.New(codeRequest, "there is no processor %.60q; use \"\", \"traversal\" or \"session\"", m.Processor)
	}
	for key, v := range m.Args.All() {
		if name, ok := key.(string); ok && v != nil {
			if err := q.setArgument(name, v, limits); err != nil {
				return err
			}
		}
	}
	if m.Processor == "session" && q.sessionID == "" {
		return fault.New(codeRequest, "a request to the processor \"session\" needs the argument session")
	}
	if q.maxResults > 0 && q.sessionID != "" {
		return fault.New(codeRequest, "maxResults cannot be used in a session, where it would stop a write halfway; use limit()")
	}
	return q.setOperation(ctx, m.Op, m.Arg("gremlin"), limits)
}

func (q *query) setOperation(ctx context.Context, op string, gremlin any, limits Limits) error {
	var ok bool
	switch op {
	case "close":
		q.closesSession = true
		return nil
	case "bytecode":
		if q.request.Bytecode, ok = gremlin.(*traversal.Bytecode); !ok {
			return wrongArgument("gremlin", "bytecode", gremlin)
		}
		return q.setBytecodeOptions(limits)
	case "eval":
		if q.request.Script, ok = gremlin.(string); !ok {
			return wrongArgument("gremlin", "a script's text", gremlin)
		}
		return q.setScriptOptions(ctx, limits)
	}
	return fault.New(codeOperation, "there is no op %.60q; use eval, bytecode, close or authentication", op)
}

func wrongArgument(name, want string, got any) error {
	if got == nil {
		return fault.New(codeRequest, "the request lacks the argument %s, which is %s", name, want)
	}
	return fault.New(codeRequest, "the argument %s must be %s, and cannot be this %s", name, want, value.TypeName(got))
}

// setArgument takes one argument. Those that it does not know are the drivers'
// own, such as userAgent, and are ignored.
func (q *query) setArgument(name string, v any, limits Limits) error {
	var ok bool
	var want string
	switch name {
	case "language":
		q.request.Language, ok = v.(string)
		want = "a String"
	case "bindings":
		var bindings *value.Map
		bindings, ok = v.(*value.Map)
		q.request.Bindings, want = message.ByName(bindings), "a Map"
	case "aliases", "rebindings":
		ok, want = q.setAliases(v), "a Map of names"
	case "session":
		q.sessionID = value.String(v)
		ok, want = q.sessionID != "" && len(q.sessionID) <= maxNameLength, "a short name"
	case "maxResults":
		q.maxResults, ok = wholeNumber(v)
		ok, want = ok && q.maxResults > 0, "a positive number"
	case "manageTransaction":
		q.request.Commit, ok = v.(bool)
		want = "a Boolean"
	default:
		return q.setOption(name, v, limits)
	}
	if !ok {
		return wrongArgument(name, want, v)
	}
	return nil
}

func (q *query) setAliases(v any) bool {
	aliases, ok := v.(*value.Map)
	if q.request.Aliases == nil {
		q.request.Aliases = make(map[string]string, aliases.Len())
	}
	for alias, target := range aliases.All() {
		if q.request.Aliases[value.String(alias)], ok = target.(string); !ok {
			break
		}
	}
	return ok
}

// setOption takes what may come as an argument, or by with() in the query itself.
func (q *query) setOption(name string, v any, limits Limits) error {
	switch name {
	case "evaluationTimeout", "scriptEvaluationTimeout":
		milliseconds, ok := wholeNumber(v)
		if !ok || milliseconds < 0 {
			return wrongArgument(name, "a number of milliseconds, or 0 for no limit", v)
		}
		q.timeout = time.Duration(min(milliseconds, math.MaxInt64/int64(time.Millisecond))) * time.Millisecond
		if q.user.role != engine.RoleAdmin && (q.timeout == 0 || q.timeout > limits.Timeout) {
			q.timeout = limits.Timeout
		}
	case "batchSize":
		size, ok := wholeNumber(v)
		if !ok || size < 1 {
			return wrongArgument(name, "a positive number", v)
		}
		q.batchSize = int(min(size, math.MaxInt32))
	case "materializeProperties":
		if v != "all" && v != "tokens" {
			return wrongArgument(name, `"all" or "tokens"`, v)
		}
		q.request.TokensOnly = v == "tokens"
	case "queryId":
		if q.name = value.String(v); len(q.name) > maxNameLength {
			return wrongArgument(name, "a short name", v)
		}
	}
	return nil
}

// wholeNumber also takes text, which is all that a URL can hold.
func wholeNumber(v any) (int64, bool) {
	if text, ok := v.(string); ok {
		n, err := strconv.ParseInt(text, 10, 64)
		return n, err == nil
	}
	return valueop.ToInt64(v)
}

func (q *query) setBytecodeOptions(limits Limits) error {
	for _, source := range q.request.Bytecode.Source {
		if source.Name == "with" && len(source.Args) == 2 {
			if err := q.setOption(value.String(source.Args[0]), source.Args[1], limits); err != nil {
				return err
			}
		}
		for _, arg := range source.Args {
			if options, ok := arg.(*traversal.Strategy); ok && options.Name == "OptionsStrategy" {
				for name, v := range options.Config {
					if err := q.setOption(name, v, limits); err != nil {
						return err
					}
				}
			}
		}
	}
	return nil
}

// setScriptOptions finds the options that a script's with() calls give as
// literals. They must be known before it runs, so such a script is parsed twice.
func (q *query) setScriptOptions(ctx context.Context, limits Limits) (err error) {
	if !mentionsOption(q.request.Script) {
		return nil
	}
	options := syntax.Options{MaxDepth: limits.Depth}
	if q.request.Language == "gremlin-lang" {
		options.Language = syntax.GremlinLang
	}
	if q.timeout > 0 {
		var stop context.CancelFunc
		ctx, stop = context.WithTimeout(ctx, q.timeout)
		defer stop()
	}
	script, syntaxErr := syntax.Parse(ctx, q.request.Script, options)
	if syntaxErr != nil && ctx.Err() != nil {
		return q.whyEnded(ctx)
	} else if syntaxErr != nil {
		return nil // running it will say so
	}
	syntax.Walk(script.Body, func(node syntax.Node) {
		chain, ok := node.(*syntax.Chain)
		for i := 0; ok && err == nil && i < len(chain.Links); i++ {
			if link := chain.Links[i]; link.Name == "with" && len(link.Args) == 2 {
				name, isName := link.Args[0].(*syntax.Literal)
				if v, isValue := link.Args[1].(*syntax.Literal); isName && isValue {
					err = q.setOption(value.String(name.Value), v.Value, limits)
				}
			}
		}
	})
	return err
}

func mentionsOption(script string) bool {
	return strings.Contains(script, "with") && (strings.Contains(script, "valuationTimeout") ||
		strings.Contains(script, "materializeProperties") || strings.Contains(script, "batchSize") ||
		strings.Contains(script, "queryId"))
}
