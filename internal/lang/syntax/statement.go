package syntax

import (
	"strings"

	"github.com/trellis/trellis/internal/fault"
)

// statements adds to block until a closing brace or the end of the text.
func (p *parser) statements(block *Block) *Block {
	for p.tok.kind != endToken && !p.at("}") {
		if !p.accept(";") && !p.skipDirective() {
			block.add(p.statement())
			p.endStatement()
		}
	}
	return block
}

func (b *Block) add(statement Node) *Block {
	_, declares := statement.(*Declare)
	b.Statements, b.Declares = append(b.Statements, statement), b.Declares || declares
	return b
}

func (p *parser) atStatementEnd() bool {
	return p.tok.lineStart || p.tok.kind == endToken || p.at(";") || p.at("}")
}

func (p *parser) endStatement() {
	switch {
	case p.atStatementEnd():
	case p.text[p.lastEnd-1] == '}' && p.tok.kind == wordToken:
	case !p.groovy && (p.tok.kind == wordToken || p.tok.kind == quoteToken):
	case p.at("->"):
		p.refuse(p.tok.pos, "default values for a closure's parameters")
	default:
		p.expected("'.', an operator, ';' or a new line")
	}
}

// skipDirective passes over the lines that script files address to the Console
// or to Groovy's class loader, which mean nothing inside the server.
func (p *parser) skipDirective() bool {
	if !p.at(":") && !p.at("@") {
		return false
	}
	start := p.next()
	word := p.next()
	switch directive := start.text + word.text; {
	case directive == ":>" || directive == ":submit":
	case directive == ":remote":
		p.resume(word.pos + Pos(lineLength(p.text[word.pos:])))
	case strings.HasPrefix(directive, "@Grab") && p.at("("):
		p.arguments()
	case word.kind != wordToken:
		p.fail(fault.Syntax, start.pos, "expected a statement, but found '%s'", start.text)
	case start.text == ":":
		p.refuse(start.pos, "the Console command "+directive)
	default:
		p.refuse(start.pos, "the annotation "+directive)
	}
	return true
}

func (p *parser) statement() Node {
	if p.tok.kind != wordToken {
		return p.expression()
	}
	switch p.tok.text {
	case "if":
		return p.ifStatement()
	case "while":
		return &Loop{Pos: p.next().pos, Test: p.condition(), Body: p.loopBody()}
	case "for":
		return p.forStatement()
	case "try":
		return p.tryStatement()
	case "return", "break", "continue", "throw":
		return p.jump()
	case "assert":
		return p.assert()
	case "import":
		return p.importStatement()
	}
	return p.simpleStatement()
}

// simpleStatement reads a declaration, an expression, or a call that has no
// parentheses, such as println 'a'.
func (p *parser) simpleStatement() Node {
	if p.atDeclaration() {
		return p.declaration()
	}
	if p.at("println") || p.at("print") {
		// Without this, println -1 would subtract and println [1] would index.
		if next := p.after(p.tok); !next.lineStart && (next.text == "-" || next.text == "[") {
			name := p.next()
			return &Call{Pos: name.pos, Name: name.text, Args: p.argumentList("")}
		}
	}
	expression := p.expression()
	if !p.groovy || p.tok.lineStart {
		return expression
	}
	switch e := expression.(type) {
	case *Name:
		if p.at(":") {
			p.refuse(e.Pos, "labeled statements")
		}
		if startsOperand(p.tok) {
			return &Call{Pos: e.Pos, Name: e.Name, Args: p.argumentList("")}
		}
	case *Chain:
		if last := &e.Links[len(e.Links)-1]; last.Kind == Property && startsOperand(p.tok) {
			last.Kind, last.Args = Method, p.argumentList("")
		}
	}
	return expression
}

// block reads statements in braces.
func (p *parser) block() *Block {
	p.descend()
	defer p.ascend()
	block := &Block{Pos: p.tok.pos}
	outer := p.open("{")
	p.statements(block)
	p.close("}", outer)
	return block
}

// body reads a block, or the one statement that stands for it.
func (p *parser) body() *Block {
	if p.at("{") {
		return p.block()
	}
	p.descend()
	defer p.ascend()
	block := &Block{Pos: p.tok.pos}
	if p.at(";") {
		return block
	}
	return block.add(p.statement())
}

func (p *parser) loopBody() *Block {
	outer := p.inLoop
	p.inLoop = true
	body := p.body()
	p.inLoop = outer
	return body
}

func (p *parser) condition() Node {
	outer := p.open("(")
	test := p.expression()
	p.close(")", outer)
	return test
}

func (p *parser) ifStatement() Node {
	statement := &If{Pos: p.tok.pos}
	for p.accept("if") {
		statement.Tests = append(statement.Tests, p.condition())
		statement.Bodies = append(statement.Bodies, p.body())
		if p.at(";") && p.after(p.tok).text == "else" {
			p.next()
		}
		if !p.accept("else") {
			return statement
		}
	}
	statement.Else = p.body()
	return statement
}

func (p *parser) forStatement() Node {
	pos := p.next().pos
	outer := p.open("(")
	if next, ok := p.lookAtParameter(p.tok); ok && (next.text == "in" || next.text == ":") {
		loop := &ForIn{Pos: pos, Variable: p.parameter()}
		p.next()
		loop.Items = p.expression()
		p.close(")", outer)
		loop.Body = p.loopBody()
		return loop
	}
	loop := &Loop{Pos: pos, Init: &Block{Pos: p.tok.pos}}
	for more := !p.at(";"); more; more = p.accept(",") {
		loop.Init.add(p.simpleStatement())
	}
	p.expect(";")
	if !p.at(";") {
		loop.Test = p.expression()
	}
	p.expect(";")
	for more := !p.at(")"); more; more = p.accept(",") {
		loop.Update = append(loop.Update, p.expression())
	}
	p.close(")", outer)
	loop.Body = p.loopBody()
	return loop
}

func (p *parser) tryStatement() Node {
	statement := &Try{Pos: p.next().pos}
	if p.at("(") {
		p.refuse(statement.Pos, "try with resources; use finally")
	}
	statement.Body = p.block()
	for p.accept("catch") {
		statement.Catches = append(statement.Catches, p.catch())
	}
	if p.accept("finally") {
		statement.Finally = p.block()
	} else if statement.Catches == nil {
		p.expected("'catch' or 'finally'")
	}
	return statement
}

func (p *parser) catch() Catch {
	var catch Catch
	outer := p.open("(")
	p.accept("final")
	for more := !p.accept("def") && p.after(p.tok).text != ")"; more; more = p.accept("|") {
		catch.Classes = append(catch.Classes, p.typeName())
	}
	catch.Name = p.name("a name for the exception")
	p.close(")", outer)
	catch.Body = p.block()
	return catch
}

func (p *parser) jump() Node {
	keyword := p.next()
	jump := &Jump{Pos: keyword.pos, Keyword: keyword.text}
	bare := p.atStatementEnd() || p.at("else")
	switch {
	case keyword.text == "throw" || keyword.text == "return" && !bare:
		jump.Value = p.expression()
	case keyword.text == "return":
	case !p.inLoop:
		p.fail(fault.Syntax, keyword.pos, "expected a for or while loop around '%s'", keyword.text)
	case !bare && p.tok.kind == wordToken:
		p.refuse(keyword.pos, keyword.text+" with a label")
	}
	return jump
}

func (p *parser) assert() Node {
	statement := &Assert{Pos: p.next().pos}
	start := p.tok.pos
	statement.Test = p.expression()
	statement.Text = p.text[start:max(start, p.lastEnd)]
	if !p.tok.lineStart && (p.accept(":") || p.accept(",")) {
		statement.Message = p.expression()
	}
	return statement
}

func (p *parser) importStatement() Node {
	statement := &Import{Pos: p.next().pos, Static: p.accept("static")}
	var parts []string
	for more := true; more; more = p.accept(".") {
		if p.tok.kind != wordToken && (parts == nil || !p.at("*")) {
			p.expected("a name to import")
		}
		if statement.Alias = p.next().text; statement.Alias == "*" {
			break
		}
		parts = append(parts, statement.Alias)
	}
	statement.Path = strings.Join(parts, ".")
	if statement.Alias != "*" && !p.tok.lineStart && p.accept("as") {
		statement.Alias = p.name("a name for the import")
	}
	return statement
}
