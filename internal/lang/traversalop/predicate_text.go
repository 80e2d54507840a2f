package traversalop

import (
	"context"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// textPredicates returns TextP's. What is not a string fails each, and so
// passes its negation.
func textPredicates() map[string]predicateKind {
	kinds := map[string]predicateKind{}
	for name, compile := range map[string]compiler{
		"containing":   compileText(strings.Contains),
		"startingWith": compileText(strings.HasPrefix),
		"endingWith":   compileText(strings.HasSuffix),
		"regex":        compileRegex,
	} {
		kinds[name] = predicateKind{1, compile}
		kinds["not"+strings.ToUpper(name[:1])+name[1:]] = predicateKind{1, negated(compile)}
	}
	return kinds
}

func textOperand(p *traversal.P) (string, error) {
	text, ok := p.Args[0].(string)
	if !ok {
		return "", fault.New(fault.Argument, "%s() takes a string, but was given %s", p.Name, checker.Describe(p.Args[0]))
	}
	return text, nil
}

func compileText(holds func(text, operand string) bool) compiler {
	return func(_ context.Context, p *traversal.P) (test, error) {
		if p.Args[0] == nil {
			return func(any) bool { return false }, nil
		}
		operand, err := textOperand(p)
		if err != nil {
			return nil, err
		}
		return func(v any) bool {
			text, ok := v.(string)
			return ok && holds(text, operand)
		}, nil
	}
}

func compileRegex(ctx context.Context, p *traversal.P) (test, error) {
	pattern, err := textOperand(p)
	if err != nil {
		return nil, err
	}
	expression, err := CompileRegex(pattern, false)
	if err != nil {
		return nil, err
	}
	matches := expression.test(ctx)
	return func(v any) bool {
		text, ok := v.(string)
		return ok && matches(text)
	}, nil
}
