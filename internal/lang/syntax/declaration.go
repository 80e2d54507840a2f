package syntax

import "strings"

func isModifier(word string) bool {
	switch word {
	case "def", "final", "static", "public", "private", "protected":
		return true
	}
	return false
}

func isPrimitive(word string) bool {
	switch word {
	case "boolean", "byte", "char", "short", "int", "long", "float", "double", "void":
		return true
	}
	return false
}

// lookAtType reports whether a type starts at t, and consumes nothing. As in
// Groovy, a type is a primitive or a name whose last part has a capital.
func (p *parser) lookAtType(t token) (end Pos, ok bool) {
	if !isName(t) {
		return 0, false
	}
	last, next := t, p.after(t)
	for next.text == "." {
		if last = p.after(next); last.kind != wordToken {
			return 0, false
		}
		next = p.after(last)
	}
	if first := last.text[0]; (first < 'A' || first > 'Z') && (last != t || !isPrimitive(t.text) && t.text != "var") {
		return 0, false
	}
	end = last.end()
	if closing, ok := p.lookAtTypeArguments(next); ok {
		end, next = closing.end(), p.after(closing)
	}
	for next.text == "[" && p.after(next).text == "]" {
		end = p.after(next).end()
		next = scan(p.text, end)
	}
	return end, true
}

// lookAtTypeArguments finds the token that closes <String, List<Vertex>>.
func (p *parser) lookAtTypeArguments(t token) (closing token, ok bool) {
	if t.text != "<" {
		return t, false
	}
	// The bound keeps A<A<A<… from being looked through once for each A.
	const mostTokens = 200
	for open, seen := 0, 0; seen < mostTokens; t, seen = p.after(t), seen+1 {
		switch t.text {
		case "<":
			open++
		case ">", ">>", ">>>":
			if open -= len(t.text); open <= 0 {
				return t, open == 0
			}
		case ",", ".", "?", "[", "]":
		default:
			if t.kind != wordToken {
				return t, false
			}
		}
	}
	return t, false
}

// typeName consumes a type, and returns it without type arguments.
func (p *parser) typeName() string {
	end, ok := p.lookAtType(p.tok)
	if !ok {
		p.expected("the name of a class")
		return ""
	}
	written := strings.Join(strings.Fields(p.text[p.tok.pos:end]), "")
	p.resume(end)
	if from, to := strings.IndexByte(written, '<'), strings.LastIndexByte(written, '>'); 0 <= from && from < to {
		return written[:from] + written[to+1:]
	}
	if written == "var" {
		return ""
	}
	return written
}

// typedName finds the name in "Type name", if that is what starts at t.
func (p *parser) typedName(t token) (name token, ok bool) {
	end, ok := p.lookAtType(t)
	if !ok {
		return t, false
	}
	name = scan(p.text, end)
	return name, isName(name) && !name.lineStart
}

func (p *parser) atDeclaration() bool {
	if isModifier(p.tok.text) {
		return !isName(p.tok) || p.after(p.tok).kind == wordToken
	}
	_, typed := p.typedName(p.tok)
	return typed
}

// declaredType consumes the modifiers and the type before a name, if any.
func (p *parser) declaredType() string {
	for isModifier(p.tok.text) && p.atDeclaration() {
		p.next()
	}
	if what := unsupportedWord(p.tok.text); what != "" {
		p.refuse(p.tok.pos, what)
	}
	if _, typed := p.typedName(p.tok); typed {
		return p.typeName()
	}
	return ""
}

func (p *parser) declaration() Node {
	declare := &Declare{Pos: p.tok.pos}
	declared := p.declaredType()
	if p.at("(") {
		declare.Variables = p.parameters()
		p.expect("=")
		declare.Unpack = p.expression()
		return declare
	}
	if p.after(p.tok).text == "(" && !p.after(p.tok).lineStart {
		return p.function(declare.Pos)
	}
	for more := true; more; more = p.accept(",") {
		variable := Variable{Pos: p.tok.pos, Type: declared, Name: p.name("a variable's name")}
		if p.accept("=") {
			variable.Value = p.expression()
		}
		declare.Variables = append(declare.Variables, variable)
	}
	return declare
}

func (p *parser) function(pos Pos) Node {
	if p.depth > 0 {
		p.refuse(pos, "a function inside a block; assign a closure to a variable")
	}
	function := &Function{Pos: pos, Name: p.name("a function's name"), Closure: &Closure{Pos: pos, Params: p.parameters()}}
	for more := p.accept("throws"); more; more = p.accept(",") {
		p.typeName()
	}
	function.Closure.Body = p.block()
	return function
}

// parameters reads (a, int b, c = 1).
func (p *parser) parameters() []Variable {
	var parameters []Variable
	outer := p.open("(")
	for more := !p.at(")"); more; more = p.accept(",") {
		parameter := p.parameter()
		if p.at("...") {
			p.refuse(p.tok.pos, "a variable number of parameters; pass a list")
		}
		if p.accept("=") {
			parameter.Value = p.expression()
		}
		parameters = append(parameters, parameter)
	}
	p.close(")", outer)
	return parameters
}

func (p *parser) parameter() Variable {
	return Variable{Pos: p.tok.pos, Type: p.declaredType(), Name: p.name("a parameter's name")}
}

// lookAtParameter returns the token after a parameter that starts at t.
func (p *parser) lookAtParameter(t token) (next token, ok bool) {
	for t.text == "def" || t.text == "final" {
		t = p.after(t)
	}
	name, typed := p.typedName(t)
	if !typed {
		name = t
	}
	return p.after(name), isName(name)
}

// lookPastParameters returns the token after a list of parameters that starts
// at t, or t when none does.
func (p *parser) lookPastParameters(t token) token {
	for start := t; ; {
		next, ok := p.lookAtParameter(t)
		if !ok {
			return start
		}
		if next.text != "," {
			return next
		}
		t = p.after(next)
	}
}
