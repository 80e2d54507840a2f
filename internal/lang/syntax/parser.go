package syntax

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/trellis/trellis/internal/fault"
)

// Language settles the few places where gremlin-lang and Groovy disagree.
type Language uint8

const (
	// Groovy interpolates $ in double quotes, and reads braces as a closure
	// unless they hold a list with commas.
	Groovy Language = iota
	// GremlinLang reads $ as plain text and braces as a set. Its queries need
	// nothing between them.
	GremlinLang
)

// DefaultMaxDepth is the nesting that Parse allows unless told otherwise.
const DefaultMaxDepth = 1000

// Options are the settings of Parse. The zero value reads Groovy.
type Options struct {
	Language Language
	MaxDepth int
}

// Parse reads a script. Unless ctx has ended, an error is a *fault.Error with a
// line and a column: fault.Syntax, fault.Unsupported for Groovy outside the
// subset, or fault.LimitDepth.
func Parse(ctx context.Context, text string, options Options) (*Script, error) {
	text = strings.TrimPrefix(text, "\uFEFF")
	p := parser{ctx: ctx, text: text, groovy: options.Language == Groovy, maxDepth: cmp.Or(options.MaxDepth, DefaultMaxDepth)}
	if strings.HasPrefix(text, "#!") {
		p.resume(Pos(lineLength(text)))
	} else {
		p.resume(0)
	}
	body := p.statements(&Block{})
	if p.tok.kind != endToken {
		p.expected("a statement")
	}
	if p.err != nil {
		return nil, p.err
	}
	return &Script{Text: text, Body: body}, nil
}

// parser descends recursively. After its first error it sees only the end of
// the text, so every loop ends and no rule has to pass the error on.
type parser struct {
	ctx      context.Context
	text     string
	groovy   bool
	maxDepth int

	tok     token
	lastEnd Pos // where the token before tok ended
	tokens  int // how many have been read
	depth   int
	grouped bool // inside ( ) or [ ], where a line break ends nothing
	inLoop  bool
	pending []Node // the items of the lists that are open, innermost last
	err     *fault.Error
}

// tokensPerCheck is how many tokens are read between looks at the context.
const tokensPerCheck = 1024

func (p *parser) resume(from Pos) {
	if p.err != nil {
		return
	}
	p.lastEnd, p.tok = from, scan(p.text, from)
	if p.tokens++; p.tokens%tokensPerCheck == 0 && p.ctx.Err() != nil {
		p.stop(fault.From(p.ctx.Err()))
	}
}

// next consumes the current token and returns it.
func (p *parser) next() token {
	t := p.tok
	p.resume(t.end())
	return t
}

// after looks at the token that follows t. It cannot see past a string.
func (p *parser) after(t token) token {
	if t.kind == quoteToken {
		return token{pos: t.end()}
	}
	return scan(p.text, t.end())
}

func (p *parser) at(text string) bool { return p.tok.text == text }

// continues reports whether the current token may belong to what stands before.
func (p *parser) continues() bool { return p.grouped || !p.tok.lineStart }

func (p *parser) accept(text string) bool {
	if !p.at(text) {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.expected("'" + symbol + "'")
	}
}

// name consumes a word that is not reserved.
func (p *parser) name(what string) string {
	if !isName(p.tok) {
		p.expected(what)
	}
	return p.next().text
}

// open consumes an opening bracket, and returns the state that close restores.
func (p *parser) open(bracket string) (wasGrouped bool) {
	wasGrouped, p.grouped = p.grouped, bracket != "{"
	p.expect(bracket)
	return wasGrouped
}

func (p *parser) close(bracket string, wasGrouped bool) {
	p.grouped = wasGrouped
	p.expect(bracket)
}

// take removes the items pending since mark, so that a list is allocated once.
func (p *parser) take(mark int) []Node {
	if len(p.pending) == mark {
		return nil
	}
	items := make([]Node, len(p.pending)-mark)
	copy(items, p.pending[mark:])
	p.pending = p.pending[:mark]
	return items
}

func (p *parser) descend() {
	if p.depth++; p.depth > p.maxDepth {
		p.fail(fault.LimitDepth, p.tok.pos, "the script nests deeper than the limit of %d", p.maxDepth)
	}
}

func (p *parser) ascend() { p.depth-- }

func (p *parser) fail(code fault.Code, pos Pos, format string, args ...any) {
	if p.err != nil {
		return
	}
	line, column := pos.Locate(p.text)
	p.stop(fault.New(code, "%s (line %d, column %d)", fmt.Sprintf(format, args...), line, column))
	p.err.Line, p.err.Column = line, column
}

func (p *parser) stop(err *fault.Error) { p.err, p.tok = err, token{pos: Pos(len(p.text))} }

func (p *parser) expected(what string) {
	if p.at("/*") {
		p.fail(fault.Syntax, p.tok.pos, "expected '*/' to close this comment")
	}
	p.fail(fault.Syntax, p.tok.pos, "expected %s, but found %s", what, describe(p.tok))
}

// refuse names a part of Groovy that is outside the subset.
func (p *parser) refuse(pos Pos, what string) {
	p.fail(fault.Unsupported, pos, "scripts do not support %s", what)
}

func describe(t token) string {
	switch t.kind {
	case endToken:
		return "the end of the script"
	case quoteToken:
		return "a string"
	case badToken:
		r, _ := utf8.DecodeRuneInString(t.text)
		return fmt.Sprintf("the character %q (%U)", r, r)
	}
	return fmt.Sprintf("'%.40s'", t.text)
}

// unsupportedWord says what a keyword outside the subset stands for.
func unsupportedWord(word string) string {
	switch word {
	case "class", "interface", "enum":
		return word + " definitions; use maps and functions"
	case "switch", "case":
		return "switch; use if and else if"
	case "do":
		return "do-while; use while"
	case "package", "synchronized", "this", "super", "goto", "abstract", "extends", "implements":
		return "'" + word + "'"
	}
	return ""
}

// isName reports whether t may name a variable.
func isName(t token) bool {
	if t.kind != wordToken {
		return false
	}
	switch t.text {
	case "as", "assert", "break", "catch", "continue", "def", "else", "false", "final", "finally", "for", "if",
		"import", "in", "instanceof", "new", "null", "return", "static", "throw", "true", "try", "while":
		return false
	}
	return unsupportedWord(t.text) == ""
}
