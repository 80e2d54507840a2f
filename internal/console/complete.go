package console

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/lang/traversalop"
)

// names are a graph's own.
type names struct{ vertexLabels, edgeLabels, keys []string }

// fetchNames reads the schema, which is exact and needs no scan. If it cannot,
// there is just nothing to complete.
func (c *Console) fetchNames(ctx context.Context) *names {
	if c.names != nil {
		return c.names
	}
	const patience = 5 * time.Second
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	n := &names{}
	lists := map[any]*[]string{"vertexType": &n.vertexLabels, "edgeType": &n.edgeLabels, "propertyType": &n.keys}
	query := Query{Script: "g.V().map(union(label(), values('name')).fold())", OnSchema: true}
	_, err := c.Execute(ctx, query, func(result any, _ int64) error {
		if pair, ok := result.([]any); ok && len(pair) == 2 && lists[pair[0]] != nil {
			*lists[pair[0]] = append(*lists[pair[0]], value.String(pair[1]))
		}
		return nil
	})
	if err == nil {
		c.names = n
	}
	return n
}

// of returns the names that a call takes as its argument of that index.
func (n *names) of(call string, index int) []string {
	switch call {
	case "addV", "addVType", "vertexType", "edgeRole":
		return n.vertexLabels
	case "out", "in", "both", "outE", "inE", "bothE", "addE", "addEType", "edgeType":
		return n.edgeLabels
	case "hasLabel":
		return slices.Concat(n.vertexLabels, n.edgeLabels)
	case "values", "valueMap", "elementMap", "properties", "propertyMap", "property", "hasKey", "hasNot", "by", "propertyType":
		return n.keys
	case "has":
		if index > 0 {
			return n.keys
		}
	}
	return slices.Concat(n.vertexLabels, n.edgeLabels, n.keys)
}

// call is a bracket that is open, and the word before it.
type call struct {
	name      string
	arguments int // that are finished
}

// spot is where a text ends.
type spot struct {
	call
	// quote is that of the string that is open, and begun its text so far.
	quote, begun string
	inComment    bool
}

var lexeme = regexp.MustCompile(`(?s)//[^\n]*|/\*.*?(?:\*/|$)|'(?:\\.?|[^'\\])*('?)|"(?:\\.?|[^"\\])*("?)|(\w*)\s*\(|[)\[\]{},]`)

func spotAfter(text string) spot {
	open := []call{{}}
	var s spot
	for _, at := range lexeme.FindAllStringSubmatchIndex(text, -1) {
		switch found := text[at[0]:at[1]]; {
		case found[0] == '/':
			s.inComment = at[1] == len(text) && !strings.HasSuffix(found, "*/")
		case found[0] == '\'' && at[2] == at[3], found[0] == '"' && at[4] == at[5]:
			s.quote, s.begun = found[:1], found[1:]
		case at[6] >= 0:
			open = append(open, call{name: text[at[6]:at[7]]})
		case found == "[" || found == "{":
			open = append(open, call{})
		case found == ",":
			open[len(open)-1].arguments++
		case strings.Contains(")]}", found) && len(open) > 1:
			open = open[:len(open)-1]
		}
	}
	s.call = open[len(open)-1]
	return s
}

var (
	commandBegun = regexp.MustCompile(`^\s*:(help +)?(\w*)$`)
	wordBegun    = regexp.MustCompile(`(?:(\w*)\s*(\.)\s*)?(\w*)$`)
)

// completion returns what Tab adds to the text before the cursor, and the lines
// to show below it: the choices, or how the one step that fits is called.
func completion(before string, graph func() *names) (addition string, shown []string) {
	if m := commandBegun.FindStringSubmatch(before); m != nil && m[1] == "" {
		return extend(m[2], commandNames, "")
	} else if m != nil {
		return extend(m[2], signature.StepNames(), "")
	}
	s := spotAfter(before)
	switch {
	case s.inComment:
		return "", nil
	case s.quote != "":
		var literals []string
		for _, name := range graph().of(s.name, s.arguments) {
			literals = append(literals, inQuotes(name, s.quote))
		}
		return extend(s.begun, literals, s.quote)
	}
	m := wordBegun.FindStringSubmatch(before)
	if m[0] == "" && signature.Usage(s.name) != "" {
		return "", []string{signature.Usage(s.name)}
	}
	addition, shown = extend(m[3], wordsAfter(m[1], m[2] != ""), "")
	if name, isCall := strings.CutSuffix(m[3]+addition, "("); isCall && signature.Usage(name) != "" {
		shown = []string{signature.Usage(name)}
	}
	return addition, shown
}

// inQuotes spells a name as it stands between quotes.
func inQuotes(name, quote string) string {
	escapes := []string{`\`, `\\`, quote, `\` + quote}
	if quote == `"` {
		escapes = append(escapes, "$", `\$`)
	}
	return oneLine(strings.NewReplacer(escapes...).Replace(name))
}

// extend returns what all the words that start with begun go on with, and the
// ending too if there is only one.
func extend(begun string, words []string, ending string) (addition string, choices []string) {
	for _, word := range words {
		if strings.HasPrefix(word, begun) {
			choices = append(choices, word)
		}
	}
	slices.Sort(choices)
	switch choices = slices.Compact(choices); len(choices) {
	case 0:
		return "", nil
	case 1:
		return choices[0][len(begun):] + ending, nil
	}
	first, last, shared := choices[0], choices[len(choices)-1], len(begun)
	for shared < len(first) && first[shared] == last[shared] {
		shared++
	}
	for shared < len(first) && shared > len(begun) && !utf8.RuneStart(first[shared]) {
		shared--
	}
	return first[len(begun):shared], choices
}

var terminalCalls = []string{"explain", "hasNext", "iterate", "next", "toBulkSet", "toList", "toSet", "tryNext"}

// wordsAfter returns what may follow a receiver and its dot, or else stand alone.
func wordsAfter(receiver string, dotted bool) []string {
	var constants, classes []string
	for _, token := range traversalop.Tokens() {
		if !dotted || token.EnumType() == receiver {
			constants, classes = append(constants, token.String()), append(classes, token.EnumType())
		}
	}
	options := traversalop.Options()
	switch {
	case !dotted:
		return slices.Concat([]string{"g", "graph", "schema", "P", "TextP"}, constants, classes, slices.Collect(maps.Keys(options)),
			asCalls(signature.StepNames(), traversalop.PredicateNames()))
	case receiver == "g":
		return asCalls(slices.DeleteFunc(signature.StepNames(), func(name string) bool { return !signature.IsStart(name) }), signature.SourceNames())
	case receiver == "P" || receiver == "TextP":
		return asCalls(traversalop.PredicateNames())
	case receiver == "schema" || receiver == "graph":
		return asCalls([]string{"traversal"})
	case options[receiver] != nil:
		return slices.Collect(maps.Keys(options[receiver]))
	case constants != nil:
		return constants
	}
	return asCalls(signature.StepNames(), terminalCalls)
}

func asCalls(lists ...[]string) []string {
	calls := slices.Concat(lists...)
	for i := range calls {
		calls[i] += "("
	}
	return calls
}
