package syntax

import (
	"strings"
	"unicode/utf8"
)

// Script is a parsed text.
type Script struct {
	Text string
	Body *Block
}

// Pos is a byte offset in a script's text.
type Pos int

// Position lets every node that embeds a Pos be a Node.
func (p Pos) Position() Pos { return p }

// Locate returns the line and column of p in text, counted from 1.
func (p Pos) Locate(text string) (line, column int) {
	before := text[:min(int(p), len(text))]
	lineStart := strings.LastIndexByte(before, '\n') + 1
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[lineStart:]) + 1
}

// Node is an expression or a statement. Any expression may be a statement.
type Node interface{ Position() Pos }

// The expressions.
type (
	// Literal is null, a Boolean, a number or a string, as a Gremlin value.
	Literal struct {
		Pos
		Value any
	}
	// Template is a string with interpolation.
	Template struct {
		Pos
		Parts []Node
	}
	// Name is a variable, a bare token or the start of a class's name.
	Name struct {
		Pos
		Name string
	}
	// Type is a class's name as written, without type arguments. An array's
	// ends in "[]".
	Type struct {
		Pos
		Name string
	}
	// List is [a, b].
	List struct {
		Pos
		Items []Node
	}
	// Set is {a, b}.
	Set struct {
		Pos
		Items []Node
	}
	// Map is [k: v], or the named arguments of a call.
	Map struct {
		Pos
		Keys, Values []Node
	}
	// Spread is *list among items or arguments.
	Spread struct {
		Pos
		List Node
	}
	// Call is a call without a receiver, such as out('knows').
	Call struct {
		Pos
		Name string
		Args []Node
	}
	// New is new Class(args).
	New struct {
		Pos
		Class string
		Args  []Node
	}
	// Chain applies each link to the result of the one before.
	Chain struct {
		Pos
		Head  Node
		Links []Link
	}
	// Unary is -x, +x, !x or ~x.
	Unary struct {
		Pos
		Operator string
		Operand  Node
	}
	// Binary applies each operation to the result so far, from left to right.
	Binary struct {
		Pos
		First Node
		Rest  []Operation
	}
	// Conditional is test ? then : otherwise.
	Conditional struct {
		Pos
		Test, Then, Else Node
	}
	// Assign stores into a Name, a Chain that ends in a property or an index, or
	// a List of Names. Operator is "" for =, and "+" for += and for ++.
	Assign struct {
		Pos
		Target   Node
		Operator string
		Value    Node
		// Postfix makes the result the value from before, as in x++.
		Postfix bool
	}
	// Closure is { a, b -> body }, or a Java lambda.
	Closure struct {
		Pos
		Params []Variable
		// Implicit says that there was no arrow, so the parameter is "it".
		Implicit bool
		Body     *Block
	}
)

// LinkKind tells the links of a chain apart.
type LinkKind uint8

// The kinds of link. Calling a value, as in f(1)(2), is the Method "call".
const (
	Method   LinkKind = iota // .name(args)
	Property                 // .name
	Index                    // [arg]
)

// Link is one part of a Chain.
type Link struct {
	Pos
	Kind LinkKind
	Safe bool // ?. gives null for null
	Each bool // *. applies to each item
	Name string
	Args []Node
}

// Operation is one operator of a Binary with its right operand, which is a Type
// after "as", "instanceof" and "!instanceof". A cast is an "as".
type Operation struct {
	Pos
	Operator string
	Operand  Node
}

// Variable is a declared variable or parameter. Type is "" for def, and Value,
// the initial or default value, may be nil.
type Variable struct {
	Pos
	Type, Name string
	Value      Node
}

// The statements.
type (
	// Block is a list of statements.
	Block struct {
		Pos
		Statements []Node
		// Declares says that one of them is a Declare.
		Declares bool
	}
	// Declare is def a = 1, b. With Unpack it is def (a, b) = list.
	Declare struct {
		Pos
		Variables []Variable
		Unpack    Node
	}
	// Function is a named function, at a script's top level.
	Function struct {
		Pos
		Name    string
		Closure *Closure
	}
	// Import makes Path known by Alias, which is "*" for all that is in Path.
	Import struct {
		Pos
		Static      bool
		Path, Alias string
	}
	// If runs the body of the first test that holds, or Else, which may be nil.
	If struct {
		Pos
		Tests  []Node
		Bodies []*Block
		Else   *Block
	}
	// Loop is a while or a for with three parts. All but Body may be absent.
	Loop struct {
		Pos
		Init   *Block
		Test   Node
		Update []Node
		Body   *Block
	}
	// ForIn is for (x in items).
	ForIn struct {
		Pos
		Variable Variable
		Items    Node
		Body     *Block
	}
	// Try has at least one Catch, or a Finally.
	Try struct {
		Pos
		Body    *Block
		Catches []Catch
		Finally *Block
	}
	// Jump is return, break, continue or throw. Value may be nil.
	Jump struct {
		Pos
		Keyword string
		Value   Node
	}
	// Assert fails unless Test, whose text is Text, holds. Message may be nil.
	Assert struct {
		Pos
		Test, Message Node
		Text          string
	}
)

// Catch handles the exceptions of these Classes, or all when it has none.
type Catch struct {
	Classes []string
	Name    string
	Body    *Block
}
