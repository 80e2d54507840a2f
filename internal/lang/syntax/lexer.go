package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken    tokenKind = iota
	wordToken             // a name or a keyword
	numberToken           // digits and suffix, without a sign
	quoteToken            // only the opening quote: the parser reads the string
	symbolToken
	badToken // a stray character, or a comment that is never closed
)

type token struct {
	text      string
	pos       Pos
	kind      tokenKind
	lineStart bool // a line break stands between it and the token before
}

func (t token) end() Pos { return t.pos + Pos(len(t.text)) }

// longSymbols lists, for a first character, the longer symbols, longest first.
var longSymbols = [utf8.RuneSelf][]string{
	'.': {"...", "..<", "..", ".&", ".@"},
	'?': {"?.", "?:", "?="},
	'*': {"**=", "**", "*.", "*="},
	'+': {"++", "+="},
	'-': {"--", "-=", "->"},
	'/': {"/="},
	'%': {"%="},
	'=': {"===", "==~", "==", "=~"},
	'!': {"!==", "!="},
	'<': {"<=>", "<<=", "<<", "<="},
	'>': {">>>=", ">>>", ">>=", ">>", ">="},
	'&': {"&&", "&="},
	'|': {"||", "|="},
	'^': {"^="},
	':': {"::"},
}

// scan returns the first token at or after from. It keeps no state, so looking
// ahead is only another call.
func scan(text string, from Pos) token {
	i, lineStart := skipBlanks(text, int(from))
	t := token{pos: Pos(i), lineStart: lineStart}
	if i >= len(text) {
		return t
	}
	rest, size := text[i:], 1
	switch c := rest[0]; c {
	case '(', ')', '[', ']', '{', '}', ',', ';', '~', '@':
		t.kind = symbolToken
	case '\'', '"':
		t.kind = quoteToken
	default:
		t.kind, size = scanLong(rest)
	}
	t.text = rest[:size]
	return t
}

func scanLong(rest string) (tokenKind, int) {
	c := rest[0]
	switch {
	case isDigit(c) || c == '.' && digitAt(rest, 1):
		return numberToken, numberLength(rest)
	case c == '/' && strings.HasPrefix(rest, "/*"):
		return badToken, 2
	case c < utf8.RuneSelf && longSymbols[c] != nil:
		if len(rest) > 1 && !isLetter(rest[1]) {
			for _, symbol := range longSymbols[c] {
				if strings.HasPrefix(rest, symbol) {
					return symbolToken, len(symbol)
				}
			}
		}
		return symbolToken, 1
	}
	if size := wordLength(rest, true); size > 0 {
		return wordToken, size
	}
	_, size := utf8.DecodeRuneInString(rest)
	return badToken, size
}

// skipBlanks passes over white space, comments and joined lines.
func skipBlanks(text string, i int) (next int, lineStart bool) {
	for i < len(text) {
		switch rest := text[i:]; text[i] {
		case ' ', '\t', '\f', '\r':
			i++
		case '\n':
			i, lineStart = i+1, true
		case '\\':
			after := strings.TrimLeft(rest[1:], " \t\r")
			if !strings.HasPrefix(after, "\n") {
				return i, lineStart
			}
			i = len(text) - len(after) + 1
		case '/':
			size := commentLength(rest)
			if size == 0 {
				return i, lineStart
			}
			lineStart = lineStart || strings.Contains(rest[:size], "\n")
			i += size
		default:
			return i, lineStart
		}
	}
	return i, lineStart
}

func commentLength(rest string) int {
	if strings.HasPrefix(rest, "//") {
		return lineLength(rest)
	}
	if strings.HasPrefix(rest, "/*") {
		if end := strings.Index(rest[2:], "*/"); end >= 0 {
			return end + 4
		}
	}
	return 0
}

func lineLength(rest string) int {
	if end := strings.IndexByte(rest, '\n'); end >= 0 {
		return end
	}
	return len(rest)
}

// wordLength measures a Java identifier. Inside a string, $ is no part of one.
func wordLength(rest string, dollars bool) int {
	i := 0
	for i < len(rest) {
		if c := rest[i]; c < utf8.RuneSelf {
			if !isLetter(c) && (i == 0 || !isDigit(c)) && (c != '$' || !dollars) {
				break
			}
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(rest[i:])
		starts := unicode.In(r, unicode.L, unicode.Nl, unicode.Sc, unicode.Pc)
		if !starts && (i == 0 || !unicode.In(r, unicode.Nd, unicode.Mn, unicode.Mc, unicode.Cf)) {
			break
		}
		i += size
	}
	return i
}

// numberLength takes in any letters that follow, so that 12x is one bad number
// and not a number and a name.
func numberLength(rest string) int {
	hex := len(rest) > 1 && rest[1]|0x20 == 'x'
	i, pointSeen := 0, hex
	for ; i < len(rest); i++ {
		switch c := rest[i]; {
		case isDigit(c) || isLetter(c):
		case c == '.' && !pointSeen && digitAt(rest, i+1):
			pointSeen = true
		case (c == '+' || c == '-') && !hex && rest[i-1]|0x20 == 'e' && digitAt(rest, i+1):
		default:
			return i
		}
	}
	return i
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }

func digitAt(text string, i int) bool { return i < len(text) && isDigit(text[i]) }
