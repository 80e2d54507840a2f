package traversalop

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestMatchesAreThoseOfOnePass(t *testing.T) {
	joined := func(pieces ...string) *rapid.Generator[string] {
		return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 8), func(s []string) string { return strings.Join(s, "") })
	}
	patterns := joined("a", "é", "a*", "(b)?", "(a|ab)", ".+?", "|", "^", "$", "(?m)", "(?i)", `\b`, `\B`, `\s`)
	texts := joined("a", "A", "b", "é", " ", "\n", "\xff")
	rapid.Check(t, func(t *rapid.T) {
		regex, err := CompileRegex(patterns.Draw(t, "pattern"), false)
		if err != nil {
			t.Fatal(err)
		}
		if rapid.Bool().Draw(t, "watched") {
			regex.size = unwatchedCost
		}
		text := texts.Draw(t, "text")
		var got [][]int
		end := -1
		err = regex.EachMatch(t.Context(), text, -1, func(at []int) error {
			if at[1] != end { // Java has an empty match after another, and Go does not
				got = append(got, at)
			}
			end = at[1]
			return nil
		})
		want := regex.expression.FindAllStringSubmatchIndex(text, -1)
		if err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %v (%v), want %v", got, err, want)
		}
		if found, err := regex.Match(t.Context(), text); err != nil || found != (want != nil) {
			t.Fatalf("Match gave %v (%v), with the matches %v", found, err, want)
		}
	})
}
