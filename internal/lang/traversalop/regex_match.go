package traversalop

import (
	"context"
	"io"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/trellis/trellis/internal/fault"
)

// Regex is a compiled regular expression, which goroutines may share. A match
// costs up to its size times the text's length, so a long one can be stopped.
type Regex struct {
	expression *regexp.Regexp
	// size is the number of instructions in the expression's program.
	size int
	// afterAny is any one character, and then the expression as a group.
	afterAny func() (*regexp.Regexp, error)
}

// unwatchedCost is the most that a match may cost without a look at its context:
// a fraction of a second.
const unwatchedCost = 1 << 24

func newRegex(expression *regexp.Regexp, size int) *Regex {
	return &Regex{expression, size, sync.OnceValues(func() (*regexp.Regexp, error) {
		return regexp.Compile(`(?s:.)(` + expression.String() + `)`)
	})}
}

// Match reports whether the text has a match. It fails only if ctx has ended.
func (r *Regex) Match(ctx context.Context, text string) (found bool, err error) {
	switch {
	case ctx.Err() != nil:
	case r.isCheap(text):
		found = r.expression.MatchString(text)
	default:
		found = r.expression.MatchReader(watchedText{ctx, strings.NewReader(text)})
	}
	return found, fault.Ended(ctx)
}

// EachMatch visits up to most matches, or all if that is negative, as the bounds
// of the match and of each group. As in Java, an empty match may follow another
// match directly.
func (r *Regex) EachMatch(ctx context.Context, text string, most int, visit func(at []int) error) error {
	for from := 0; most != 0 && from <= len(text); most-- {
		at, err := r.find(ctx, text, from)
		if at == nil || err != nil {
			return err
		}
		if from = at[1]; at[0] == at[1] {
			_, width := utf8.DecodeRuneInString(text[from:])
			from += max(width, 1)
		}
		if err := visit(at); err != nil {
			return err
		}
	}
	return nil
}

// find returns the first match at or after from. Package regexp cannot start in
// the middle of a text, so this starts a character early, which ^ and \b must see.
func (r *Regex) find(ctx context.Context, text string, from int) (at []int, err error) {
	expression := r.expression
	_, before := utf8.DecodeLastRuneInString(text[:from])
	if from > 0 {
		if expression, err = r.afterAny(); err != nil {
			return nil, fault.New(fault.Argument, "the regular expression is too complex to match more than once")
		}
	}
	if rest := text[from-before:]; r.isCheap(rest) {
		at = expression.FindStringSubmatchIndex(rest)
	} else {
		at = expression.FindReaderSubmatchIndex(watchedText{ctx, strings.NewReader(rest)})
	}
	if at != nil && from > 0 {
		at = at[2:]
		for i := range at {
			if at[i] >= 0 {
				at[i] += from - before
			}
		}
	}
	return at, fault.Ended(ctx)
}

func (r *Regex) isCheap(text string) bool { return len(text) <= unwatchedCost/r.size }

// test is Match as a predicate, whose answer means nothing once ctx has ended.
func (r *Regex) test(ctx context.Context) func(text string) bool {
	return func(text string) bool {
		found, _ := r.Match(ctx, text)
		return found
	}
}

// watchedText is a text that ends early if its context does.
type watchedText struct {
	ctx  context.Context
	text *strings.Reader
}

func (w watchedText) ReadRune() (rune, int, error) {
	if w.ctx.Err() != nil {
		return 0, 0, io.EOF
	}
	return w.text.ReadRune()
}
