package syntax

import (
	"strings"

	"github.com/trellis/trellis/internal/fault"
)

// expression reads an assignment, or anything that binds tighter.
func (p *parser) expression() Node {
	p.descend()
	defer p.ascend()
	left := p.binary(1)
	switch p.tok.text {
	case "?":
		conditional := &Conditional{Pos: p.next().pos, Test: left, Then: p.expression()}
		p.expect(":")
		conditional.Else = p.expression()
		return conditional
	case "=", "+=", "-=", "*=", "/=", "%=", "**=", "<<=", ">>=", ">>>=", "&=", "|=", "^=", "?=":
		operator := p.next()
		p.checkAssignable(left, operator)
		assign := &Assign{Pos: operator.pos, Target: left, Operator: strings.TrimSuffix(operator.text, "="), Value: p.expression()}
		if operator.text == "?=" {
			assign.Operator = "?:"
		}
		return assign
	}
	return left
}

func (p *parser) checkAssignable(target Node, operator token) {
	switch t := target.(type) {
	case *Name:
		return
	case *Chain:
		if last := t.Links[len(t.Links)-1]; last.Kind != Method && !last.Each {
			return
		}
	case *List:
		names := operator.text == "="
		for _, item := range t.Items {
			_, isName := item.(*Name)
			names = names && isName
		}
		if names {
			return
		}
	}
	p.fail(fault.Syntax, operator.pos, "expected a variable, a property or an index for '%s' to change", operator.text)
}

const powerPrecedence = 13

// precedence is Groovy's, and 0 for what is not a binary operator.
func precedence(operator string) int {
	switch operator {
	case "?:":
		return 1
	case "||":
		return 2
	case "&&":
		return 3
	case "|":
		return 4
	case "^":
		return 5
	case "&":
		return 6
	case "==", "!=", "<=>", "===", "!==", "=~", "==~":
		return 7
	case "<", "<=", ">", ">=", "in", "!in", "instanceof", "!instanceof", "as":
		return 8
	case "<<", ">>", ">>>", "..", "..<":
		return 9
	case "+", "-":
		return 10
	case "*", "/", "%":
		return 11
	case "**":
		return powerPrecedence
	}
	return 0
}

// operator returns the binary operator that comes next, if one does.
func (p *parser) operator() token {
	t := p.tok
	switch t.text {
	case "+", "-", "/", "in", "as", "!":
		// At the start of a line these begin a new statement.
		if !p.continues() {
			return token{}
		}
		if t.text == "!" {
			t.text = p.text[t.pos:p.after(t).end()]
		}
	}
	return t
}

// binary reads operators of at least this precedence into one flat node.
func (p *parser) binary(least int) Node {
	first := p.unary()
	var rest []Operation
	for {
		operator := p.operator()
		level := precedence(operator.text)
		if level < least {
			break
		}
		p.resume(operator.end())
		operation := Operation{Pos: operator.pos, Operator: operator.text}
		if operator.text == "as" || strings.HasSuffix(operator.text, "instanceof") {
			operation.Operand = &Type{Pos: p.tok.pos, Name: p.typeName()}
		} else {
			operation.Operand = p.binary(level + 1)
		}
		rest = append(rest, operation)
	}
	if rest == nil {
		return first
	}
	return &Binary{Pos: first.Position(), First: first, Rest: rest}
}

func (p *parser) unary() Node {
	if p.tok.kind == symbolToken {
		switch p.tok.text {
		case "-", "+", "!", "~", "++", "--":
			return p.prefixed()
		case "(":
			if p.atCast() {
				return p.cast()
			}
		}
	}
	operand := p.chain()
	if (p.at("++") || p.at("--")) && p.continues() {
		return p.increment(p.next(), operand, true)
	}
	return operand
}

func (p *parser) prefixed() Node {
	p.descend()
	defer p.ascend()
	operator := p.next()
	switch operator.text {
	case "++", "--":
		return p.increment(operator, p.unary(), false)
	case "-", "+":
		// The sign is part of a number, or -128b would be out of range.
		if next := p.after(p.tok).text; p.tok.kind == numberToken && next != "**" && next != "." {
			return p.number(operator.pos, operator.text)
		}
		return &Unary{Pos: operator.pos, Operator: operator.text, Operand: p.binary(powerPrecedence)}
	}
	return &Unary{Pos: operator.pos, Operator: operator.text, Operand: p.unary()}
}

func (p *parser) increment(operator token, target Node, postfix bool) Node {
	p.checkAssignable(target, operator)
	one := &Literal{Pos: operator.pos, Value: int32(1)}
	return &Assign{Pos: operator.pos, Target: target, Operator: operator.text[:1], Value: one, Postfix: postfix}
}

// startsOperand reports whether t can only begin a new operand.
func startsOperand(t token) bool {
	switch t.text {
	case "null", "true", "false", "new", "!", "~":
		return true
	}
	return t.kind == numberToken || t.kind == quoteToken || isName(t)
}

func (p *parser) atCast() bool {
	first := p.after(p.tok)
	end, ok := p.lookAtType(first)
	if !ok || scan(p.text, end).text != ")" {
		return false
	}
	next := p.after(scan(p.text, end))
	if next.lineStart && !p.grouped {
		return false
	}
	return startsOperand(next) || next.text == "(" || next.text == "[" || next.text == "-" && isPrimitive(first.text)
}

func (p *parser) cast() Node {
	p.descend()
	defer p.ascend()
	pos := p.next().pos
	target := &Type{Pos: p.tok.pos, Name: p.typeName()}
	p.expect(")")
	return &Binary{Pos: pos, First: p.unary(), Rest: []Operation{{Pos: pos, Operator: "as", Operand: target}}}
}

// chain reads an operand with all the calls, properties and indexes after it.
func (p *parser) chain() Node {
	head := p.primary()
	var links []Link
	for {
		_, afterCall := head.(*Call)
		if links != nil {
			afterCall = links[len(links)-1].Kind == Method
		}
		link, ok := p.link(afterCall)
		if !ok {
			break
		}
		if links == nil {
			links = make([]Link, 0, 4)
		}
		links = append(links, link)
	}
	if links == nil {
		return head
	}
	return &Chain{Pos: head.Position(), Head: head, Links: links}
}

func (p *parser) link(afterCall bool) (Link, bool) {
	switch pos := p.tok.pos; p.tok.text {
	case ".", "?.", "*.":
		return p.member(p.next().text), true
	case ".&", "::":
		p.refuse(pos, "method references; use a closure")
	case ".@":
		p.refuse(pos, "direct field access")
	case "[":
		if p.continues() {
			return p.index(), true
		}
	case "(":
		if p.continues() {
			return Link{Pos: pos, Name: "call", Args: p.callArguments()}, true
		}
	default:
		// Groovy reads a(1) b(2) as a(1).b(2), and real scripts rely on it.
		if afterCall && p.groovy && !p.grouped && !p.tok.lineStart && isName(p.tok) && p.after(p.tok).text == "(" {
			return p.member("."), true
		}
	}
	return Link{}, false
}

func (p *parser) member(dot string) Link {
	link := Link{Pos: p.tok.pos, Kind: Property, Safe: dot == "?.", Each: dot == "*."}
	if closing, ok := p.lookAtTypeArguments(p.tok); ok {
		p.resume(closing.end())
	}
	switch {
	case p.tok.kind == wordToken:
		link.Name = p.next().text
	case p.tok.kind == quoteToken || p.at("("):
		literal, _ := p.primary().(*Literal)
		if literal != nil {
			link.Name, _ = literal.Value.(string)
		}
		if link.Name == "" {
			p.refuse(link.Pos, "computed names of properties and methods; use [key]")
		}
	default:
		p.expected("a step, method or property after '" + dot + "'")
	}
	if p.atArguments() {
		link.Kind, link.Args = Method, p.callArguments()
	}
	return link
}

func (p *parser) index() Link {
	link := Link{Pos: p.tok.pos, Kind: Index}
	outer := p.open("[")
	link.Args = []Node{p.expression()}
	if p.at(",") {
		keys := &List{Pos: link.Pos, Items: link.Args}
		for p.accept(",") {
			keys.Items = append(keys.Items, p.expression())
		}
		link.Args = []Node{keys}
	}
	p.close("]", outer)
	return link
}

func (p *parser) atArguments() bool {
	return p.at("(") && (p.continues() || !p.groovy) || p.atTrailingClosure()
}

func (p *parser) atTrailingClosure() bool { return p.at("{") && p.groovy && p.continues() }

// callArguments reads the arguments in parentheses, and the closures after them.
func (p *parser) callArguments() []Node {
	var args []Node
	if p.at("(") {
		args = p.arguments()
	}
	for p.atTrailingClosure() {
		args = append(args, p.braces())
	}
	return args
}

func (p *parser) arguments() []Node {
	outer := p.open("(")
	args := p.argumentList(")")
	p.close(")", outer)
	return args
}

// argumentList reads up to closer, which is "" for a call without parentheses.
// Named arguments become one Map, which comes first.
func (p *parser) argumentList(closer string) []Node {
	items, named := p.items(closer)
	if named != nil {
		return append([]Node{named}, items...)
	}
	return items
}

// items reads expressions and key: value pairs, with commas between them.
func (p *parser) items(closer string) (plain []Node, pairs *Map) {
	mark := len(p.pending)
	for more := true; more && (closer == "" || !p.at(closer)); more = p.accept(",") {
		item := p.item()
		if !p.accept(":") {
			p.pending = append(p.pending, item)
			continue
		}
		if pairs == nil {
			pairs = &Map{Pos: item.Position()}
		}
		pairs.Keys, pairs.Values = append(pairs.Keys, item), append(pairs.Values, p.expression())
	}
	if closer != "" && !p.at(closer) {
		p.expected("',' or '" + closer + "'")
	}
	return p.take(mark), pairs
}

func (p *parser) item() Node {
	switch {
	case p.tok.kind == wordToken && p.after(p.tok).text == ":":
		if !p.groovy || !p.at("true") && !p.at("false") && !p.at("null") {
			key := p.next()
			return &Literal{Pos: key.pos, Value: key.text}
		}
	case p.at("*"):
		pos := p.next().pos
		if p.at(":") {
			p.refuse(pos, "spreading a map; add the maps with +")
		}
		return &Spread{Pos: pos, List: p.expression()}
	}
	return p.expression()
}
