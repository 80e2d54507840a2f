package syntax

import (
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
)

// primary reads an operand that has no operator. It never returns nil.
func (p *parser) primary() Node {
	pos := p.tok.pos
	switch {
	case p.tok.kind == wordToken:
		return p.word()
	case p.tok.kind == quoteToken:
		return p.quoted()
	case p.tok.kind == numberToken:
		return p.number(pos, "")
	case p.at("("):
		return p.parenthesized()
	case p.at("["):
		return p.brackets()
	case p.at("{"):
		return p.braces()
	case p.groovy && (p.at("/") || p.at("/=")):
		return p.stringFrom(pos, "/")
	}
	p.expected("a value")
	return &Literal{Pos: pos}
}

func (p *parser) word() Node {
	word := p.tok
	switch word.text {
	case "null":
		return &Literal{Pos: p.next().pos}
	case "true", "false":
		return &Literal{Pos: p.next().pos, Value: word.text == "true"}
	case "new":
		return p.construction()
	case "in", "as": // Groovy's operators, and Gremlin's steps
		if p.after(word).text != "(" {
			p.expected("a value")
		}
	default:
		if !isName(word) {
			if what := unsupportedWord(word.text); what != "" {
				p.refuse(word.pos, what)
			}
			p.expected("a value")
		}
	}
	p.next()
	switch {
	case p.atArguments():
		return &Call{Pos: word.pos, Name: word.text, Args: p.callArguments()}
	case p.groovy && p.at("[") && strings.HasPrefix(p.text[p.lastEnd:], "[]"): // the class of arrays
		p.next()
		p.next()
		return &Literal{Pos: word.pos, Value: value.Class(word.text + "[]")}
	case p.grouped && p.at("->"):
		return p.lambda(word.pos, []Variable{{Pos: word.pos, Name: word.text}})
	}
	return &Name{Pos: word.pos, Name: word.text}
}

func (p *parser) construction() Node {
	construction := &New{Pos: p.next().pos, Class: p.typeName()}
	if p.at("[") || p.err == nil && p.text[p.lastEnd-1] == ']' {
		p.refuse(construction.Pos, "making arrays with new; use a list")
	}
	if p.at("(") {
		construction.Args = p.arguments()
	}
	if p.atTrailingClosure() {
		p.refuse(construction.Pos, "anonymous classes; use a closure")
	}
	return construction
}

// parenthesized reads (x), the lambda (a, b) -> x, or the (a, b) of (a, b) = x.
func (p *parser) parenthesized() Node {
	pos := p.tok.pos
	if closing := p.lookPastParameters(p.after(p.tok)); closing.text == ")" && p.after(closing).text == "->" {
		return p.lambda(pos, p.parameters())
	}
	outer := p.open("(")
	inner := p.expression()
	if !p.at(",") {
		p.close(")", outer)
		return inner
	}
	targets, comma := &List{Pos: pos, Items: []Node{inner}}, p.tok.pos
	for p.accept(",") {
		targets.Items = append(targets.Items, p.expression())
	}
	if p.close(")", outer); !p.at("=") {
		p.fail(fault.Syntax, comma, "expected ')', but found ','")
	}
	return targets
}

func (p *parser) lambda(pos Pos, parameters []Variable) Node {
	p.expect("->")
	inLoop := p.inLoop
	p.inLoop = false
	closure := &Closure{Pos: pos, Params: parameters}
	if p.at("{") {
		closure.Body = p.block()
	} else {
		closure.Body = (&Block{Pos: pos}).add(p.expression())
	}
	p.inLoop = inLoop
	return closure
}

// brackets reads a list or a map.
func (p *parser) brackets() Node {
	pos := p.tok.pos
	outer := p.open("[")
	if p.accept(":") {
		p.close("]", outer)
		return &Map{Pos: pos}
	}
	items, pairs := p.items("]")
	p.close("]", outer)
	if pairs == nil {
		return &List{Pos: pos, Items: items}
	}
	if items != nil {
		p.fail(fault.Syntax, items[0].Position(), "expected key: value, as in the rest of this map")
	}
	pairs.Pos = pos
	return pairs
}

// braces reads a set or a closure.
func (p *parser) braces() Node {
	pos := p.tok.pos
	outer := p.open("{")
	var node Node
	if p.groovy {
		node = p.closure(pos)
	} else {
		node = p.set(&Set{Pos: pos})
	}
	p.close("}", outer)
	return node
}

func (p *parser) set(set *Set) Node {
	p.grouped = true
	items, pairs := p.items("}")
	if pairs != nil {
		p.fail(fault.Syntax, pairs.Pos, "expected a set's items, but found key: value; a map stands in [ ]")
	}
	set.Items = append(set.Items, items...)
	return set
}

// closure reads what is inside braces, which a comma may yet show to be a set.
func (p *parser) closure(pos Pos) Node {
	inLoop := p.inLoop
	p.inLoop = false
	defer func() { p.inLoop = inLoop }()
	p.descend()
	defer p.ascend()

	closure := &Closure{Pos: pos, Body: &Block{Pos: pos}, Implicit: p.lookPastParameters(p.tok).text != "->"}
	switch {
	case !closure.Implicit:
		for more := !p.at("->"); more; more = p.accept(",") {
			closure.Params = append(closure.Params, p.parameter())
		}
		p.expect("->")
	case p.tok.kind == wordToken && p.after(p.tok).text == ":":
		p.fail(fault.Syntax, pos, "expected '[' to start a map, but found '{'")
	case !p.at("}") && !p.at(";"):
		first := p.statement()
		if isExpression(first) && p.accept(",") {
			return p.set(&Set{Pos: pos, Items: []Node{first}})
		}
		if p.at(":") {
			p.fail(fault.Syntax, pos, "expected '[' to start a map, but found '{'")
		}
		closure.Body.add(first)
		p.endStatement()
	}
	p.statements(closure.Body)
	return closure
}

func isExpression(node Node) bool {
	switch node.(type) {
	case *Declare, *Function, *Import, *If, *Loop, *ForIn, *Try, *Jump, *Assert:
		return false
	}
	return true
}
