package schemafile

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// node is a JSON value with its place, and in an object its name.
type node struct {
	Place
	name string
	// token is a string, a json.Number, a bool, nil, or the opening json.Delim.
	token    json.Token
	children []*node
}

func (n *node) isObject() bool { return n.token == json.Delim('{') }
func (n *node) isArray() bool  { return n.token == json.Delim('[') }

func (n *node) member(name string) *node {
	if i := slices.IndexFunc(n.children, func(c *node) bool { return c.name == name }); i >= 0 && n.isObject() {
		return n.children[i]
	}
	return nil
}

// expected refuses a node of the wrong shape.
func (n *node) expected(what string) error {
	found := fmt.Sprint(n.token)
	switch text, isText := n.token.(string); {
	case isText:
		found = quote(fmt.Sprintf("%.60s", text))
	case n.isObject():
		found = "an object"
	case n.isArray():
		found = "a list"
	case n.token == nil:
		found = "null"
	}
	return n.mistake("this must be %s, but is %s", what, found)
}

func (n *node) text(what string) (string, error) {
	text, ok := n.token.(string)
	if !ok || text == "" {
		return "", n.expected(what)
	}
	return text, nil
}

// texts reads a list of names, or a single one.
func (n *node) texts(what string) ([]string, error) {
	items := n.children
	if !n.isArray() {
		items = []*node{n}
	}
	texts := make([]string, len(items))
	for i, item := range items {
		var err error
		if texts[i], err = item.text(what); err != nil {
			return nil, err
		}
	}
	return texts, nil
}

// unknown refuses a member that has no place in its object.
func (n *node) unknown(known []string) error {
	if nearest, ok := fault.Nearest(n.name, known); ok {
		return n.mistake("there is no %s here; did you mean %s?", quote(n.name), nearest)
	}
	return n.mistake("there is no %s here; there are %s", quote(n.name), strings.Join(known, ", "))
}

// scanner builds nodes from the tokens of a text.
type scanner struct {
	text    string
	decoder *json.Decoder
	// The text has been counted up to offset.
	offset, line, column int
	// path is that of the last node begun, which a syntax error is in or after.
	path string
}

func parseJSON(text string) (*node, error) {
	s := &scanner{text: strings.TrimLeft(text, "\uFEFF"), line: 1, column: 1}
	if strings.TrimSpace(s.text) == "" {
		return nil, s.placeAt(0).mistake("the file is empty; a schema with nothing in it is {}")
	}
	for i, r := range s.text {
		if r == 0 || r == utf8.RuneError && !strings.HasPrefix(s.text[i:], "\uFFFD") {
			return nil, s.placeAt(i).mistake("the byte 0x%02X is not text in UTF-8", s.text[i])
		}
	}
	s.decoder = json.NewDecoder(strings.NewReader(s.text))
	s.decoder.UseNumber()
	root := &node{Place: s.next()}
	err := s.fill(root, 0)
	// Unlike the tokens, a whole reading gives a syntax error's exact offset.
	var syntax *json.SyntaxError
	if errors.As(json.Unmarshal([]byte(s.text), new(json.RawMessage)), &syntax) {
		return nil, s.explain(syntax)
	}
	return root, err
}

func (s *scanner) placeAt(offset int) Place {
	if offset < s.offset {
		s.offset, s.line, s.column = 0, 1, 1
	}
	for ; s.offset < offset; s.offset++ {
		switch c := s.text[s.offset]; {
		case c == '\n' || c == '\r' && !strings.HasPrefix(s.text[s.offset:], "\r\n"):
			s.line, s.column = s.line+1, 1
		case utf8.RuneStart(c):
			s.column++
		}
	}
	return Place{Line: s.line, Column: s.column}
}

// next returns the place of the token that comes next.
func (s *scanner) next() Place {
	rest := strings.TrimLeft(s.text[s.decoder.InputOffset():], " \t\r\n,:")
	return s.placeAt(len(s.text) - len(rest))
}

func (s *scanner) fill(n *node, depth int) (err error) {
	s.path = n.Path
	if n.token, err = s.decoder.Token(); err != nil || !n.isObject() && !n.isArray() {
		return err
	}
	if depth > 3*valuebase.MaxDepth { // a typed map takes three levels for one
		return Place{Line: n.Line, Column: n.Column}.mistake("the file nests too deeply")
	}
	lines := map[string]int{}
	for s.decoder.More() {
		child := &node{Place: s.next()}
		if n.isArray() {
			child.Path = fmt.Sprintf("%s[%d]", n.Path, len(n.children))
		} else {
			key, err := s.decoder.Token()
			if err != nil {
				return err
			}
			child.name, _ = key.(string)
			child.Path = strings.TrimPrefix(n.Path+"."+Name(fmt.Sprintf("%.60s", child.name)), ".")
			if line, twice := lines[child.name]; twice {
				return child.mistake("%s is given twice, first on line %d", quote(child.name), line)
			}
			lines[child.name] = child.Line
		}
		if err := s.fill(child, depth+1); err != nil {
			return err
		}
		n.children = append(n.children, child)
	}
	_, err = s.decoder.Token()
	return err
}

// explain words the slips of a file that is edited by hand.
func (s *scanner) explain(syntax *json.SyntaxError) error {
	at, problem := min(max(int(syntax.Offset)-1, 0), len(s.text)-1), syntax.Error()
	before := strings.TrimRight(s.text[:at], " \t\r\n")
	switch r, _ := utf8.DecodeRuneInString(s.text[at:]); {
	case strings.Contains(problem, "unexpected end"):
		at, problem = len(strings.TrimSpace(s.text))-1, "the file ends before all its braces and quotes are closed"
	case strings.Contains(problem, "in string escape"):
		problem = `a backslash in a string is written twice, as in "\\d+"`
	case strings.Contains(problem, "in string literal"):
		problem = `a string lacks its closing quote, or holds a line end or tab that must be written \n or \t`
	case strings.Contains(problem, "after top-level"):
		problem = "there is more text after the closing brace"
	case (r == '}' || r == ']') && strings.HasSuffix(before, ","):
		at, problem = len(before)-1, "no comma may follow the last member"
	case r == '/' || r == '#':
		problem = `there are no comments; use "description"`
	case strings.ContainsRune("'“”„‘’", r):
		problem = fmt.Sprintf(`a string takes plain double quotes ("), not %c`, r)
	case r == '"' && (strings.Contains(problem, "pair") || strings.Contains(problem, "array element")):
		at, problem = len(before)-1, "a comma is missing after this"
	case r >= utf8.RuneSelf:
		problem = fmt.Sprintf("the character %U cannot stand outside a string", r)
	}
	place := s.placeAt(at)
	place.Path = s.path
	return place.mistake("this is not valid JSON: %s", problem)
}
