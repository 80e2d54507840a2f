package traversalop

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"strings"

	"github.com/trellis/trellis/internal/fault"
)

// These bound the time and memory of compiling, which cannot be stopped.
const (
	maxRegexBytes        = 256 << 10
	maxRegexInstructions = 2 * maxRegexBytes
)

// CompileRegex compiles a regular expression in Java's syntax, to match anywhere
// in a text or, if whole is set, all of it. Matching takes linear time, so what
// needs backtracking is refused by name.
func CompileRegex(pattern string, whole bool) (*Regex, error) {
	if len(pattern) > maxRegexBytes {
		return nil, fault.New(fault.Argument, "a regular expression may have %d bytes, and this one has %d", maxRegexBytes, len(pattern))
	}
	translated, lacking := translateRegex(pattern)
	if lacking != "" {
		return nil, fault.New(fault.Unsupported,
			"the regular expression %s uses %s, which Trellis does not support; join simpler predicates with and(), or() and not()",
			Literal(pattern), lacking)
	}
	compiled, err := compileTranslated(translated, whole)
	if err != nil {
		return nil, fault.New(fault.Argument, "the regular expression %s is not valid: %s",
			Literal(pattern), strings.TrimPrefix(err.Error(), "error parsing regexp: "))
	}
	return compiled, nil
}

func compileTranslated(pattern string, whole bool) (*Regex, error) {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return nil, err
	}
	size := sizeOf(tree)
	if size > maxRegexInstructions {
		return nil, errors.New("its repetitions make it too large")
	}
	if whole {
		pattern = `\A(?:` + pattern + `)\z`
	}
	expression, err := regexp.Compile(pattern)
	if err != nil {
		return nil, err
	}
	return newRegex(expression, size), nil
}

// sizeOf estimates the instructions that an expression compiles to.
func sizeOf(tree *syntax.Regexp) int {
	size := 1
	for _, sub := range tree.Sub {
		size += sizeOf(sub)
	}
	switch tree.Op {
	case syntax.OpLiteral:
		return len(tree.Rune)
	case syntax.OpRepeat:
		return size * max(tree.Min, tree.Max, 1)
	}
	return size
}

// regexToken is one piece of a pattern: a quotation, an escape, the opening of a
// special group, a repetition with its suffix, or a character.
var regexToken = regexp.MustCompile(`(?s)\\Q.*?(?:\\E|\z)|\\u[0-9a-fA-F]{4}|\\[pP]\{\w+\}|\\.|` +
	`\(\?(?:[=!>]|<[=!]|[a-zA-Z]+(?:-[a-zA-Z]+)?[:)])|(?:[*+?]|\{[\d,]+\})\+?|&&|\[\^?\]?|.`)

// javaClasses holds the members of the classes that Go lacks or reads otherwise.
var javaClasses = map[string]string{
	`\s`: `\t-\r `, `\h`: `\t\p{Zs}`, `\v`: `\n-\r\x85\x{2028}\x{2029}`, `\e`: `\x1b`,
	`\p{Alpha}`: `[:alpha:]`, `\p{Digit}`: `[:digit:]`, `\p{Alnum}`: `[:alnum:]`, `\p{Upper}`: `[:upper:]`,
	`\p{Lower}`: `[:lower:]`, `\p{Punct}`: `[:punct:]`, `\p{Space}`: `[:space:]`, `\p{Blank}`: `[:blank:]`,
	`\p{XDigit}`: `[:xdigit:]`, `\p{Cntrl}`: `[:cntrl:]`, `\p{Graph}`: `[:graph:]`, `\p{Print}`: `[:print:]`,
	`\p{ASCII}`: `[:ascii:]`,
}

// translateRegex returns the pattern in Go's syntax, or names what it cannot put there.
func translateRegex(pattern string) (translated, lacking string) {
	var out strings.Builder
	inClass := false
	for _, token := range regexToken.FindAllString(pattern, -1) {
		if lacking = lackingFeature(token, inClass); lacking != "" {
			return "", lacking
		}
		members, isClass := javaClasses[token]
		switch {
		case isClass && inClass:
			token = members
		case isClass:
			token = "[" + members + "]"
		case strings.HasPrefix(token, `\Q`):
			token = regexp.QuoteMeta(strings.TrimSuffix(token[2:], `\E`))
		case strings.HasPrefix(token, `\u`) && len(token) > 2:
			token = `\x{` + token[2:] + `}`
		case strings.HasPrefix(token, `\p{Is`):
			token = `\p{` + token[5:]
		case token == `\Z`:
			token = `\n?\z`
		case strings.HasPrefix(token, "(?") && !inClass:
			token = strings.NewReplacer("(?u)", "", "u", "").Replace(token) // Go folds all of Unicode anyway
		case token[0] == '[' || token == "]":
			inClass = token != "]"
		}
		out.WriteString(token)
	}
	return out.String(), ""
}

func lackingFeature(token string, inClass bool) string {
	switch {
	case len(token) == 2 && token[0] == '\\' && strings.Contains("123456789k", token[1:]):
		return "a backreference"
	case inClass && (token == "&&" || token[0] == '['):
		return "a character class within another"
	case inClass:
	case token == "(?=" || token == "(?!":
		return "a lookahead"
	case token == "(?<=" || token == "(?<!":
		return "a lookbehind"
	case token == "(?>":
		return "an atomic group"
	case strings.HasPrefix(token, "(?") && strings.ContainsAny(token, "Uxd"):
		return "one of the flags U, x and d"
	case len(token) > 1 && token[0] != '\\' && strings.HasSuffix(token, "+"):
		return "a possessive quantifier"
	}
	return ""
}
