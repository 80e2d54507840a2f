package steps

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// textFunc is what a string step does to one string. It charges for a result
// that may be much larger than its input, before making it.
type textFunc func(text string, a *account) (any, error)

func init() {
	defineText("length", plainText(func(s string) int32 { return int32(utf16Length(s)) }))
	defineText("trim", plainText(func(s string) string { return strings.TrimFunc(s, isJavaSpace) }))
	defineText("lTrim", plainText(func(s string) string { return strings.TrimLeftFunc(s, isJavaSpace) }))
	defineText("rTrim", plainText(func(s string) string { return strings.TrimRightFunc(s, isJavaSpace) }))
	defineText("toLower", plainText(lowerText))
	defineText("toUpper", plainText(upperText))
	defineText("substring", substringOf)
	defineText("replace", replacerOf)
	defineText("split", splitterOf)
	define("concat", definition{build: buildConcat})
	define("reverse", definition{build: buildReverse})
}

// growing is mapper for a step whose result may outgrow its input. What f
// charges is held while the result travels on.
func (c *compiler) growing(next stage, f func(t *traverser, a *account) (any, error)) stage {
	out, a := c.output(next), c.account()
	return stageFunc(func(t *traverser) error {
		v, err := f(t, &a)
		if err == nil {
			out.from(t)
			err = out.value(v)
		}
		a.release()
		return err
	})
}

func plainText[R any](f func(string) R) func([]any) textFunc {
	return func([]any) textFunc {
		return func(text string, _ *account) (any, error) { return f(text), nil }
	}
}

// defineText adds a step that maps a string, passes null, and in local scope
// maps each string of a collection.
func defineText(name string, prepare func(args []any) textFunc) {
	define(name, definition{build: func(c *compiler, s *plans.Step, next stage) (stage, error) {
		local, args := scoped(s.Args)
		step := textStep{name: name, local: local, apply: prepare(args)}
		return c.growing(next, step.mapped), nil
	}})
}

type textStep struct {
	name  string
	local bool
	apply textFunc
}

func (s textStep) mapped(t *traverser, a *account) (any, error) {
	v := t.get()
	if s.local && isIterable(v) {
		return mapMembers(v, a, func(member any) (any, error) { return s.one(member, a, " in list") })
	}
	return s.one(v, a, "")
}

func (s textStep) one(v any, a *account, place string) (any, error) {
	switch v := v.(type) {
	case nil:
		return nil, nil
	case string:
		return s.apply(v, a)
	}
	if s.local {
		return nil, fault.New(fault.Evaluation,
			"The %s(local) step can only take string or list of strings, encountered class %s%s", s.name, valueop.JavaClass(v), place)
	}
	return nil, fault.New(fault.Evaluation,
		"The %s() step can only take string as argument, encountered class %s", s.name, valueop.JavaClass(v))
}

func utf16Length(s string) int {
	length := 0
	for _, r := range s {
		length += utf16.RuneLen(r)
	}
	return length
}

// isJavaSpace is Character.isWhitespace, which leaves out the spaces that do
// not break, and takes in the four separator controls.
func isJavaSpace(r rune) bool {
	switch r {
	case 0x85, 0xA0, 0x2007, 0x202F:
		return false
	case 0x1C, 0x1D, 0x1E, 0x1F:
		return true
	}
	return unicode.IsSpace(r)
}

// lowerText and upperText use the full mappings, as Java does: ß becomes SS.
func lowerText(s string) string {
	if valuebase.IsASCII(s) {
		return strings.ToLower(s)
	}
	return cases.Lower(language.Und).String(s)
}

func upperText(s string) string {
	if valuebase.IsASCII(s) {
		return strings.ToUpper(s)
	}
	return cases.Upper(language.Und).String(s)
}

// substringOf counts in UTF-16 units, and from the end for a negative index.
func substringOf(args []any) textFunc {
	start, _ := valueop.ToInt64(args[0])
	end, bounded := valueop.ToInt64(argOr(args, 1, nil))
	return func(text string, _ *account) (any, error) {
		length := int64(utf16Length(text))
		place := func(i int64) int64 {
			if i < 0 {
				return max(0, length+i)
			}
			return min(i, length)
		}
		from, to := place(start), length
		if bounded {
			to = max(from, place(end))
		}
		if valuebase.IsASCII(text) {
			return strings.Clone(text[from:to]), nil // a slice would keep all of text alive, uncharged
		}
		return string(utf16.Decode(utf16.Encode([]rune(text))[from:to])), nil
	}
}

// replacerOf changes nothing if either argument is null, or the first is empty.
func replacerOf(args []any) textFunc {
	old, _ := argOr(args, 0, nil).(string)
	replacement, given := argOr(args, 1, nil).(string)
	return func(text string, a *account) (any, error) {
		if old == "" || !given {
			return text, nil
		}
		if err := a.charge(int64(len(text)) + int64(strings.Count(text, old))*int64(len(replacement))); err != nil {
			return nil, err
		}
		return strings.ReplaceAll(text, old, replacement), nil
	}
}

func splitterOf(args []any) textFunc {
	separator, given := argOr(args, 0, nil).(string)
	return func(text string, a *account) (any, error) {
		pieces := strings.FieldsFuncSeq(text, isJavaSpace)
		if given {
			pieces = strings.SplitSeq(text, separator)
		}
		parts, last := []any{}, ""
		for last = range pieces {
			if last == "" {
				continue
			}
			if err := a.charge(2 * memberSize); err != nil {
				return nil, err
			}
			parts = append(parts, last)
		}
		// Of the empty pieces Gremlin keeps only one at the very end.
		if given && last == "" && (text == "") == (separator == "") {
			parts = append(parts, "")
		}
		return parts, nil
	}
}

// buildConcat skips nulls, and gives null only if there was nothing else.
func buildConcat(c *compiler, s *plans.Step, next stage) (stage, error) {
	operands := []operand{func(t *traverser) (any, error) { return t.get(), nil }}
	for _, arg := range s.Args {
		source, err := c.required(arg, s.Name)
		if err != nil {
			return nil, err
		}
		operands = append(operands, source)
	}
	var parts []string
	return c.growing(next, func(t *traverser, a *account) (any, error) {
		parts = parts[:0]
		for _, source := range operands {
			v, err := source(t)
			if err != nil {
				return nil, err
			}
			if v == nil {
				continue
			}
			text, ok := v.(string)
			if !ok {
				return nil, fault.New(fault.Evaluation,
					"String concat() can only take string as argument, encountered class %s", valueop.JavaClass(v))
			}
			if err := a.charge(int64(len(text))); err != nil {
				return nil, err
			}
			parts = append(parts, text)
		}
		if len(parts) == 0 {
			return nil, nil
		}
		return strings.Join(parts, ""), nil
	}), nil
}

func buildReverse(c *compiler, _ *plans.Step, next stage) (stage, error) {
	return c.growing(next, func(t *traverser, a *account) (any, error) {
		v := t.get()
		if text, ok := v.(string); ok {
			runes := []rune(text)
			slices.Reverse(runes)
			return string(runes), nil
		}
		if !isIterable(v) {
			return v, nil
		}
		members, err := mapMembers(v, a, func(member any) (any, error) { return member, nil })
		slices.Reverse(members)
		return members, err
	}), nil
}
