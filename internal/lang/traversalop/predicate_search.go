package traversalop

import (
	"context"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// search makes the test of a text for one of JanusGraph's text predicates.
type search func(ctx context.Context, query string) (func(text string) bool, error)

// searchPredicates returns JanusGraph's text predicates. What is not a string
// fails both a predicate and its negation.
func searchPredicates() map[string]predicateKind {
	kinds := map[string]predicateKind{}
	for name, find := range map[string]search{
		"Contains":       searchAllWords,
		"ContainsPhrase": searchPhrase,
		"ContainsPrefix": inSomeWord(searchPrefix, strings.ToLower),
		"ContainsFuzzy":  inSomeWord(searchFuzzy, strings.ToLower),
		"ContainsRegex":  inSomeWord(searchRegex, strings.Clone),
		"Prefix":         searchPrefix,
		"Fuzzy":          searchFuzzy,
		"Regex":          searchRegex,
	} {
		kinds["text"+name] = predicateKind{1, compileSearch(find, true)}
		kinds["textNot"+name] = predicateKind{1, compileSearch(find, false)}
	}
	return kinds
}

func compileSearch(find search, wanted bool) compiler {
	return func(ctx context.Context, p *traversal.P) (test, error) {
		query, err := textOperand(p)
		if err != nil {
			return nil, err
		}
		if strings.TrimSpace(query) == "" && !strings.HasSuffix(p.Name, "Prefix") {
			return nil, fault.New(fault.Argument, "%s() needs text to look for, but was given a blank string", p.Name)
		}
		found, err := find(ctx, query)
		if err != nil {
			return nil, err
		}
		return func(v any) bool {
			text, ok := v.(string)
			return ok && found(text) == wanted
		}, nil
	}
}

// words returns the runs of two or more letters and digits, in lower case.
func words(text string) []string {
	runs := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return slices.DeleteFunc(runs, func(run string) bool { return utf8.RuneCountInString(run) < 2 })
}

func inSomeWord(find search, prepare func(query string) string) search {
	return func(ctx context.Context, query string) (func(string) bool, error) {
		found, err := find(ctx, prepare(query))
		return func(text string) bool { return slices.ContainsFunc(words(text), found) }, err
	}
}

func searchAllWords(_ context.Context, query string) (func(string) bool, error) {
	wanted := slices.Compact(slices.Sorted(slices.Values(words(query))))
	return func(text string) bool {
		present := slices.DeleteFunc(words(text), func(word string) bool {
			_, isWanted := slices.BinarySearch(wanted, word)
			return !isWanted
		})
		slices.Sort(present)
		return len(wanted) > 0 && len(slices.Compact(present)) == len(wanted)
	}, nil
}

func searchPhrase(_ context.Context, query string) (func(string) bool, error) {
	spaced := func(text string) string { return " " + strings.Join(words(text), " ") + " " }
	phrase := spaced(query)
	return func(text string) bool { return phrase != "  " && strings.Contains(spaced(text), phrase) }, nil
}

func searchPrefix(_ context.Context, query string) (func(string) bool, error) {
	prefix := strings.TrimSpace(query)
	return func(text string) bool { return strings.HasPrefix(text, prefix) }, nil
}

func searchRegex(ctx context.Context, query string) (func(string) bool, error) {
	expression, err := CompileRegex(query, true)
	if err != nil {
		return nil, err
	}
	return expression.test(ctx), nil
}

// searchFuzzy allows no edit in a term of two characters, one up to five, and
// two beyond.
func searchFuzzy(_ context.Context, query string) (func(string) bool, error) {
	term := []rune(strings.TrimSpace(query))
	edits := min(len(term)/3, 2)
	return func(text string) bool { return withinEdits(term, []rune(strings.TrimSpace(text)), edits) }, nil
}

// withinEdits reports whether the Levenshtein distance is at most edits. For so
// few, trying each edit at the first difference takes linear time.
func withinEdits(a, b []rune, edits int) bool {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if len(a) == 0 || len(b) == 0 {
		return len(a)+len(b) <= edits
	}
	return edits > 0 && (withinEdits(a[1:], b[1:], edits-1) || withinEdits(a[1:], b, edits-1) || withinEdits(a, b[1:], edits-1))
}
