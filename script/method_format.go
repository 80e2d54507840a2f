package script

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
)

// formatArguments returns what follows the pattern. Groovy's printf and sprintf
// also spread a list.
func (c call) formatArguments() []any {
	if l, ok := c.arg(1).(*list); ok && len(c.args) == 2 && c.name != "format" {
		return slices.Clone(l.items)
	}
	return c.rest(1)
}

// format is Java's String.format, for the conversions that Go's shares.
func (r *run) format(pattern string, args []any) (string, error) {
	text := r.newText()
	for {
		before, rest, found := strings.Cut(pattern, "%")
		if err := text.write(before); err != nil || !found {
			return text.String(), err
		}
		const longestFlags = 8
		end := len(rest) - len(strings.TrimLeft(rest, "-+ 0123456789."))
		if end == len(rest) || end > longestFlags {
			return "", errAs("IllegalArgumentException", "cannot read the format %%%.10s", rest)
		}
		flags, verb := rest[:end], rest[end]
		pattern = rest[end+1:]
		part := map[byte]string{'%': "%", 'n': "\n"}[verb]
		if part == "" {
			if len(args) == 0 {
				return "", errAs("IllegalArgumentException", "the format %%%s%c has no argument", flags, verb)
			}
			operand, err := r.formatOperand(verb, args[0])
			if err != nil {
				return "", err
			}
			part, args = fmt.Sprintf("%"+flags+strings.Replace(string(verb), "b", "t", 1), operand), args[1:]
		}
		if err := text.write(part); err != nil {
			return "", err
		}
	}
}

func (r *run) formatOperand(verb byte, v any) (any, error) {
	switch {
	case verb == 's':
		return r.text(v)
	case verb == 'b':
		return v != nil && v != false, nil
	case strings.IndexByte("dxXo", verb) >= 0 && isWhole(v):
		return v, nil
	case strings.IndexByte("feE", verb) >= 0 && valueop.IsNumber(v):
		f, _ := value.ToFloat64(v)
		return f, nil
	}
	return nil, errAs("IllegalArgumentException", "%%%c cannot format %s; the formats are %%s, %%d, %%f, %%e, %%x, %%o, %%b and %%n", verb, aType(v))
}
