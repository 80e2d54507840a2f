package schematx

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// ParseDirection reads a role's direction: a token, or OUT, IN, BOTH, from or to
// in any letter case. Nil is both.
func ParseDirection(v any) (traversal.Direction, error) {
	if v == nil {
		return traversal.Both, nil
	}
	if label, err := Choice(v, "from", "to"); err == nil {
		return map[string]traversal.Direction{"from": traversal.Out, "to": traversal.In}[label], nil
	}
	direction, err := Choice(v, traversal.Out, traversal.In, traversal.Both)
	if err != nil {
		return "", fault.New(fault.Argument, "a direction %w, but is %s", err, Show(v))
	}
	return direction, nil
}

// Choice reads a string or token in any letter case.
func Choice[T ~string](v any, choices ...T) (T, error) {
	spelled := make([]string, len(choices))
	for i, c := range choices {
		if spelled[i] = string(c); strings.EqualFold(value.String(v), spelled[i]) {
			return c, nil
		}
	}
	last := len(spelled) - 1
	return "", fmt.Errorf("must be %s or %s", strings.Join(spelled[:last], ", "), spelled[last])
}

// Show writes a value in a message.
func Show(v any) string {
	if text, ok := v.(string); ok {
		return strconv.Quote(Abbreviate(text))
	}
	return Abbreviate(value.String(v))
}

// Abbreviate cuts a text short for a message.
func Abbreviate(text string) string {
	const longest = 80
	runes := 0
	for i := range text {
		if runes++; runes > longest {
			return text[:i] + "…"
		}
	}
	return text
}
