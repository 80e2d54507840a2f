package conformance

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"
)

// TestHarnessCanFail runs scenarios of our own, each wrong in one way, beside
// their right forms. It needs no outside data.
func TestHarnessCanFail(t *testing.T) {
	table := func(kind string, rows ...string) string {
		return "the result should be " + kind + "\n| result |\n| " + strings.Join(rows, " |\n| ") + " |"
	}
	tree := func(lines ...string) string {
		return "the result should be a tree with a structure of\n\"\"\"\n" + strings.Join(lines, "\n") + "\n\"\"\""
	}
	const raises = "the traversal will raise an error"
	cases := []struct{ name, traversal, then, complaint string }{
		{"right", "g.inject(1, 2L)", table("ordered", "d[1].i", "d[2].l"), ""},
		{"number type", "g.inject(1)", table("ordered", "d[1].l"), "wrong results"},
		{"nested number type", "g.inject([k: [1]])", table("ordered", `m[{"k":"l[d[1].l]"}]`), "wrong results"},
		{"number type of a key", "g.inject(1).groupCount()", table("ordered", `m[{"d[1].l":"d[1].l"}]`), "wrong results"},
		{"scale", "g.inject(1.0m)", table("ordered", "d[1.00].m"), "wrong results"},
		{"text for a number", "g.inject('1')", table("ordered", "d[1].i"), "wrong results"},
		{"double within tolerance", "g.inject(0.30000000000000004d)", table("ordered", "d[0.3].d"), ""},
		{"double beyond tolerance", "g.inject(0.30000000001d)", table("ordered", "d[0.3].d"), "wrong results"},
		{"nested double", "g.inject([0.30000000000000004d])", table("ordered", "l[d[0.3].d]"), "wrong results"},
		{"offset", "g.inject(datetime('2020-01-01T01:00:00+01:00'))", table("ordered", "dt[2020-01-01T00:00:00Z]"), "wrong results"},
		{"any order", "g.inject('a', 'b')", table("unordered", "b", "a"), ""},
		{"order", "g.inject('a', 'b')", table("ordered", "b", "a"), "wrong order"},
		{"order in a list", "g.inject(['a', 'b'])", table("unordered", "l[b,a]"), "wrong results"},
		{"order in a set", "g.inject({'a', 'b'})", table("unordered", "s[b,a]"), ""},
		{"list for a set", "g.inject(['a'])", table("unordered", "s[a]"), "wrong results"},
		{"missing", "g.inject('a')", table("unordered", "a", "b"), `missing: "b"`},
		{"extra", "g.inject('a', 'b')", table("unordered", "a"), `extra: "b"`},
		{"multiplicity", "g.inject('a', 'a', 'b')", table("unordered", "a", "b", "b"), "wrong results"},
		{"among", "g.inject('a')", table("of", "a", "b"), ""},
		{"not among", "g.inject('c')", table("of", "a", "b"), "wrong result"},
		{"none among", "g.V()", table("of", "a"), "no results"},
		{"element", "g.addV().property('name', 'a')", table("ordered", "v[a]"), ""},
		{"other element", "g.addV().property('name', 'a').addV().property('name', 'b')", table("ordered", "v[a]"), "wrong results"},
		{"not empty", "g.inject(1)", "the result should be empty", "wrong count"},
		{"count", "g.inject(1)", "the result should have a count of 2", "wrong count"},
		{"count in the graph", "g.addV()", `the graph should return 2 for count of "g.V()"`, "afterwards"},
		{"tree", "g.inject('a').constant('b').tree()", tree("|--a", "   |--b"), ""},
		{"shape of a tree", "g.inject('a').constant('b').tree()", tree("|--a", "|--b"), "wrong results"},
		{"error", "g.inject(1).fail('Boom')", raises + ` with message containing text of "boom"`, ""},
		{"error text", "g.inject(1).fail('boom')", raises + ` with message containing text of "bang"`, "wrong error"},
		{"no error", "g.inject(1)", raises, "no error"},
		{"error for empty", "g.inject(1).fail('boom')", "the result should be empty", "boom"},
		{"error unchecked", "g.inject(1).fail('boom')", "iterated to list", "boom"},
		{"undefined step", "g.inject(1)", "the result should be splendid", "undefined"},
		{"placeholder", "g.inject(1)", "an unsupported test", "placeholder"},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			iterated := "to list"
			if strings.Contains(c.then, "a tree") {
				iterated = "next"
			}
			feature := fmt.Sprintf("Feature: f\nScenario: s\nGiven the empty graph\nAnd the traversal of\n\"\"\"\n%s\n\"\"\"\nWhen iterated %s\nThen %s\n",
				c.traversal, iterated, c.then)
			outcomes := runFeature(t, &library{}, []byte(feature))
			if len(outcomes) != 1 {
				t.Fatalf("got %d outcomes, want 1", len(outcomes))
			}
			err := outcomes[0].err
			if (err == nil) != (c.complaint == "") || err != nil && !strings.Contains(err.Error(), c.complaint) {
				t.Errorf("got %v, want the complaint %q", err, c.complaint)
			}
		})
	}
}

func TestListIsHeldBothWays(t *testing.T) {
	passes, fails := outcome{}, outcome{err: errors.New("wrong")}
	if passes.against("") != nil || fails.against("a reason") != nil {
		t.Error("a right list was refused")
	}
	if passes.against("a reason") == nil || fails.against("") == nil {
		t.Error("a wrong list was accepted")
	}
}

func TestPanicsAndHangsAreContained(t *testing.T) {
	for name, work := range map[string]func(context.Context) ([]any, error){
		"panic": func(context.Context) ([]any, error) { panic("boom") },
		"hang":  func(ctx context.Context) ([]any, error) { <-ctx.Done(); return nil, nil },
	} {
		_, err := contained(10*time.Millisecond, work)
		if s := (scenario{failure: err}); !errors.Is(s.expectError(""), errBroken) {
			t.Errorf("a %s was taken for an expected error: %v", name, err)
		}
	}
}
