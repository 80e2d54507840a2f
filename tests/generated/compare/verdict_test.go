package main

import (
	"errors"
	"strings"
	"testing"

	"github.com/trellis/trellis/tests/generated"
)

// The server here is Trellis itself, which adds a result where a case says so.
func TestOnlyTheServersOwnAnswerExcusesADifference(t *testing.T) {
	subject, err := generated.NewSubject(generated.RandomGraph(1))
	if err != nil {
		t.Fatal(err)
	}
	defer subject.Close()
	has := strings.Contains
	for name, c := range map[string]struct {
		errs   func(text string) bool
		want   string
		passes bool
	}{
		"never":          {func(string) bool { return false }, "Compared 60 traversals", true},
		"when optimized": {func(text string) bool { return !has(text, unoptimized) }, "60 " + string(optimizationFault), true},
		"in one wording": {
			func(text string) bool { return has(text, ".match(") && !has(text, ")).barrier()") },
			generated.MatchKeepsResults.String(), true,
		},
		"in every wording": {func(text string) bool { return has(text, ".match(") }, string(unexplained), false},
		"always":           {func(string) bool { return true }, "60 " + string(unexplained), false},
	} {
		server := func(text string) ([]any, error) {
			results, err := subject.Eval(t.Context(), text, nil)
			if c.errs(text) {
				results = append(results, "stray")
			}
			return results, err
		}
		var out strings.Builder
		err := compareAll(&out, []pair{{"g", server, subject}}, 1, 60)
		if (err == nil) != c.passes || !has(out.String(), c.want) {
			t.Errorf("a server that errs %s: got %v, and want %q in:\n%s", name, err, c.want, &out)
		}
	}

	silence := errors.New("no answer")
	silent := func(string) ([]any, error) { return nil, silence }
	if err := compareAll(&strings.Builder{}, []pair{{"g", silent, subject}}, 1, 1); !errors.Is(err, silence) {
		t.Errorf("a server that is down: got %v", err)
	}
}
