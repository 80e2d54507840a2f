package script

import (
	"strings"

	"github.com/trellis/trellis/internal/lang/traversalop"
)

func init() {
	onPattern("matches", "s", true, func(c call, s string, pattern *traversalop.Regex) (any, error) { return pattern.Match(c.ctx, s) })
	onPattern("find", "s", false, func(c call, s string, pattern *traversalop.Regex) (first any, err error) {
		err = pattern.EachMatch(c.ctx, s, 1, func(at []int) error {
			first = strings.Clone(s[at[0]:at[1]])
			return nil
		})
		return first, err
	})
	// findGroups is the operator =~. Groovy's matcher is indexed and tested as this list is.
	onPattern("findAll findGroups", "s", false, func(c call, s string, pattern *traversalop.Regex) (any, error) {
		found := c.newList()
		return found, pattern.EachMatch(c.ctx, s, -1, func(at []int) error {
			if groups := c.groups(s, at); c.name == "findGroups" && len(groups.items) > 1 {
				return c.push(found, groups)
			}
			return c.push(found, strings.Clone(s[at[0]:at[1]]))
		})
	})
	onPattern("split", "si?", false, split)
	onPattern("replaceAll replaceFirst", "ss", false, replace)
	onPattern("replaceAll replaceFirst", "sf", false, replace)
}

// onPattern defines a method of strings whose first argument is a regular expression.
func onPattern(names, takes string, whole bool, do func(c call, s string, pattern *traversalop.Regex) (any, error)) {
	on(stringMethods, names, takes, func(c call, s string) (any, error) {
		// A loop mostly uses one pattern.
		if last := &c.lastPattern; last.compiled == nil || last.text != c.str(0) || last.whole != whole {
			compiled, err := traversalop.CompileRegex(c.str(0), whole)
			if err != nil {
				return nil, err
			}
			*last = compiledPattern{c.str(0), whole, compiled}
		}
		return do(c, s, c.lastPattern.compiled)
	})
}

type compiledPattern struct {
	text     string
	whole    bool
	compiled *traversalop.Regex
}

func (r *run) groups(s string, at []int) *list {
	groups := make([]any, len(at)/2)
	for i := range groups {
		if at[2*i] >= 0 {
			groups[i] = s[at[2*i]:at[2*i+1]]
		}
	}
	return r.listOf(groups...)
}

// split is Java's: without a limit, it drops the empty strings at the end.
func split(c call, s string, pattern *traversalop.Regex) (any, error) {
	parts, from, most := c.newList(), 0, -1
	if c.int(1) > 0 {
		most = int(c.int(1)) - 1
	}
	parts.array = true
	err := pattern.EachMatch(c.ctx, s, most, func(at []int) error {
		if at[1] == 0 {
			return nil
		}
		part := strings.Clone(s[from:at[0]])
		from = at[1]
		return c.push(parts, part)
	})
	parts.items = append(parts.items, strings.Clone(s[from:]))
	for c.int(1) == 0 && s != "" && len(parts.items) > 0 && parts.items[len(parts.items)-1] == "" {
		parts.items = parts.items[:len(parts.items)-1]
	}
	return parts, err
}

func replace(c call, s string, pattern *traversalop.Regex) (any, error) {
	text, from, most := c.newText(), 0, -1
	if c.name == "replaceFirst" {
		most = 1
	}
	err := pattern.EachMatch(c.ctx, s, most, func(at []int) error {
		if err := text.write(s[from:at[0]]); err != nil {
			return err
		}
		from = at[1]
		groups := c.groups(s, at)
		if c.closure() == nil {
			return expand(text, c.str(1), groups.items)
		}
		var match any = groups
		if len(groups.items) == 1 {
			match = groups.items[0]
		}
		replacement, err := c.apply(c.closure(), match)
		if err != nil {
			return err
		}
		return text.print(replacement)
	})
	if err == nil {
		err = text.write(s[from:])
	}
	return text.String(), err
}

// expand writes a replacement, in which $1 is a group and a backslash escapes.
func expand(text textBuilder, replacement string, groups []any) error {
	for {
		i := strings.IndexAny(replacement, `$\`)
		if i < 0 {
			return text.write(replacement)
		}
		if i+1 == len(replacement) {
			return errAs("IllegalArgumentException", "a replacement cannot end in %c", replacement[i])
		}
		part := replacement[i+1 : i+2]
		if replacement[i] == '$' {
			n := int(part[0]) - '0'
			if n < 0 || n > 9 || n >= len(groups) {
				return errAs("IllegalArgumentException", `the pattern has no group $%s; write \$ for a dollar sign`, part)
			}
			part, _ = groups[n].(string)
		}
		if err := text.write(replacement[:i], part); err != nil {
			return err
		}
		replacement = replacement[i+2:]
	}
}
