package syntax

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/trellis/trellis/internal/fault"
)

func (p *parser) quoted() Node {
	pos, rest := p.tok.pos, p.text[p.tok.pos:]
	quote := rest[:1]
	if p.groovy && len(rest) >= 3 && rest[1] == rest[0] && rest[2] == rest[0] {
		quote = rest[:3]
	}
	return p.stringFrom(pos, quote)
}

// stringFrom reads the string whose opening quote is at pos. A string with no
// escape is a slice of the script's text.
func (p *parser) stringFrom(pos Pos, quote string) Node {
	interpolates := p.groovy && quote[0] != '\''
	var parts []Node
	var unescaped []byte
	plain := int(pos) + len(quote) // where the text not yet in unescaped starts
	flush := func(end int) *Literal {
		text := p.text[plain:end]
		if unescaped != nil {
			text, unescaped = string(append(unescaped, text...)), nil
		}
		if !utf8.ValidString(text) {
			p.fail(fault.Syntax, pos, "expected UTF-8 in this string")
		}
		return &Literal{Pos: pos, Value: text}
	}
	for i := plain; i < len(p.text) && p.err == nil; {
		switch c := p.text[i]; {
		case c == quote[0] && strings.HasPrefix(p.text[i:], quote):
			last := flush(i)
			p.resume(Pos(i + len(quote)))
			if parts == nil {
				return last
			}
			return &Template{Pos: pos, Parts: append(parts, last)}
		case c == '\\' && quote != "/":
			unescaped, i = p.escape(append(unescaped, p.text[plain:i]...), i)
			plain = i
		case c == '\\' && strings.HasPrefix(p.text[i:], `\/`):
			unescaped = append(append(unescaped, p.text[plain:i]...), '/')
			i += 2
			plain = i
		case c == '$' && interpolates && startsInterpolation(p.text[i+1:]):
			parts = append(parts, flush(i), nil)
			parts[len(parts)-1], i = p.interpolation(i + 1)
			plain = i
		default:
			i++
		}
	}
	p.fail(fault.Syntax, pos, "expected %s to close this string", quote)
	return &Literal{Pos: pos}
}

func startsInterpolation(rest string) bool {
	return strings.HasPrefix(rest, "{") || wordLength(rest, false) > 0
}

// interpolation reads the {expression} or name.name after a $.
func (p *parser) interpolation(i int) (node Node, end int) {
	if p.text[i] == '{' {
		p.resume(Pos(i + 1))
		outer := p.grouped
		p.grouped = true
		node = p.expression()
		if p.grouped = outer; !p.at("}") {
			p.expected("'}'")
		}
		return node, int(p.tok.end())
	}
	end = i + wordLength(p.text[i:], false)
	chain := &Chain{Pos: Pos(i), Head: &Name{Pos: Pos(i), Name: p.text[i:end]}}
	for strings.HasPrefix(p.text[end:], ".") {
		size := wordLength(p.text[end+1:], false)
		if size == 0 {
			break
		}
		chain.Links = append(chain.Links, Link{Pos: Pos(end + 1), Kind: Property, Name: p.text[end+1 : end+1+size]})
		end += 1 + size
	}
	if chain.Links == nil {
		return chain.Head, end
	}
	return chain, end
}

// escape appends what the backslash at i stands for, and says where it ends.
func (p *parser) escape(out []byte, i int) (_ []byte, end int) {
	const written, meant = `btnfrs"'\$`, "\b\t\n\f\r \"'\\$"
	rest := p.text[i+1:]
	switch {
	case rest == "":
		return out, i + 1
	case strings.IndexByte(written, rest[0]) >= 0:
		return append(out, meant[strings.IndexByte(written, rest[0])]), i + 2
	case rest[0] == '\n' || strings.HasPrefix(rest, "\r\n"):
		return out, i + 2 + lineLength(rest)
	case '0' <= rest[0] && rest[0] <= '7':
		code, size := rune(0), 0
		for ; size < min(3, len(rest)) && '0' <= rest[size] && rest[size] <= '7' && code < 0o40; size++ {
			code = code*8 + rune(rest[size]-'0')
		}
		return utf8.AppendRune(out, code), i + 1 + size
	case rest[0] == 'u':
		r, size := unicodeEscape(p.text[i:])
		if utf16.IsSurrogate(r) {
			low, lowSize := unicodeEscape(p.text[i+size:])
			if r, size = utf16.DecodeRune(r, low), size+lowSize; r == utf8.RuneError {
				p.fail(fault.Syntax, Pos(i), "expected both halves of a surrogate pair")
			}
		}
		if size == 0 {
			p.fail(fault.Syntax, Pos(i), `expected four hexadecimal digits after \u`)
		}
		return utf8.AppendRune(out, r), i + size
	}
	p.fail(fault.Syntax, Pos(i), `expected an escape such as \n, but found \%.1s; write \\ for a backslash`, rest)
	return out, i + 1
}

// unicodeEscape reads \uXXXX. Its size is 0 if text starts otherwise.
func unicodeEscape(text string) (r rune, size int) {
	if !strings.HasPrefix(text, `\u`) {
		return 0, 0
	}
	digits := strings.TrimLeft(text[1:], "u")
	if len(digits) < 4 {
		return 0, 0
	}
	code, err := strconv.ParseUint(digits[:4], 16, 16)
	if err != nil {
		return 0, 0
	}
	return rune(code), len(text) - len(digits) + 4
}
