package console

import (
	"bufio"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/testkit/example"
	"github.com/trellis/trellis/internal/testkit/textcase"
)

// onGarden returns a console on the example graph, and all that it prints.
func onGarden(t *testing.T) (*Console, *strings.Builder) {
	g, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		t.Fatal(err)
	}
	session := trellis.Executor(g.DB(), serving.Pass{}).NewSession()
	t.Cleanup(func() { session.Close(); g.Close() })
	if _, err := g.Eval(t.Context(), example.Garden(), nil); err != nil {
		t.Fatal(err)
	}
	out := new(strings.Builder)
	c := &Console{Name: "g", Out: out, Remarks: out}
	c.Execute = func(ctx context.Context, q Query, emit func(any, int64) error) ([]string, error) {
		request := &serving.Request{Script: q.Script, Bytecode: q.Bytecode, Commit: q.Commit, Role: engine.RoleAdmin}
		if q.OnSchema {
			request.Aliases = map[string]string{"g": "g.schema"}
		}
		if q.InSession {
			return session.Execute(ctx, request, emit)
		}
		return trellis.Executor(g.DB(), serving.Pass{}).Execute(ctx, request, emit)
	}
	return c, out
}

// Each case is pasted in parts, with a line of dots between them.
func TestEntries(t *testing.T) {
	textcase.Run(t, "testdata/*.txt", func(t *testing.T, input string) string {
		c, out := onGarden(t)
		for pasted := range strings.SplitSeq(input, "\n...\n") {
			if c.runTyped(t.Context(), pasted, nil) != nil {
				break
			}
		}
		return out.String()
	})
}

func TestEnterWaitsForTheRestOfAStatement(t *testing.T) {
	for text, want := range map[string]bool{
		"": true, "g.V()": true, ":help (": true, "g.V().has('name": true, "g.V())": true, "g.V() // (": true, "x = 1\ng.V()": true,
		"g.V().": false, "g.V(": false, "[1,": false, "if (x) {": false, "x =": false, "'''a": false, "/* a": false, `1 \`: false,
		":begin\ng.V().\n  out().": false,
	} {
		if isComplete(text) != want {
			t.Errorf("isComplete(%q) is not %v", text, want)
		}
	}
}

func TestCompletion(t *testing.T) {
	c, _ := onGarden(t)
	graph := func() *names { return c.fetchNames(t.Context()) }
	graph()
	if err := c.RunText(t.Context(), `g.addV("it's \$5\u001b").property('größe', 1).property('grün', 1)`); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct{ before, addition, shown string }{
		{"g.V().outE().inV().dedu", "p(", signature.Usage("dedup")},
		{"g.V().\n  ou", "t", "out( outE( outV("},
		{"g.ou", "", ""},
		{"g.withSac", "k(", signature.Usage("withSack")},
		{"g.V().toLi", "st(", ""},
		{"g.V().has('a', withi", "n(", ""},
		{"g.V().order().by(Order.sh", "uffle", ""},
		{"g.V().limit(", "", signature.Usage("limit")},
		{"g.V().hasLabel('g", "", "gardener grows"},
		{"g.V().out('g", "rows'", ""},
		{`g.addV("g`, `ardener"`, ""},
		{"g.V().has('plant', 'h", "eight'", ""},
		{"g.V().has('(', ')').where(out('x')).values('name', 'f", "amily'", ""},
		{"g.V().values('g", "r", "größe grün"},
		{"g.V().hasLabel('it", `\'s $5\u001b'`, ""},
		{`g.V().hasLabel("it`, `'s \$5\u001b"`, ""},
		{"g.V() // dedu", "", ""},
		{":ro", "llback", ""},
	} {
		addition, shown := completion(test.before, graph)
		if addition != test.addition || strings.Join(shown, " ") != test.shown {
			t.Errorf("%q: got %q and %q", test.before, addition, shown)
		}
	}
}

func TestATableThatWouldWrapBecomesRecords(t *testing.T) {
	var out strings.Builder
	r := &results{out: bufio.NewWriter(&out), width: 14}
	r.add(value.MapOf("a", "12345678", "b", "12345678"))
	r.add(value.MapOf("a", "123456789012", "b", "x"))
	want := "──┬─────────\na │ 12345678\nb │ 12345678\n──┬───────────\na │ 123456789012\nb │ x\n"
	if err := r.finish(); err != nil || out.String() != want {
		t.Errorf("got\n%s%v", &out, err)
	}
}

func TestLongTablesComeInPages(t *testing.T) {
	c, out := onGarden(t)
	if err := c.RunText(t.Context(), fmt.Sprintf("(0..%d).collect { [n: it, m: 0] }", pageRows)); err != nil {
		t.Fatal(err)
	}
	if text := out.String(); strings.Count(text, "┼") != 2 || !strings.HasSuffix(text, fmt.Sprintf("\n%d │ 0\n", pageRows)) {
		t.Errorf("got …%s", text[len(text)-100:])
	}
}

func TestALostConnectionEndsTheTransaction(t *testing.T) {
	c, out := onGarden(t)
	c.Execute = func(context.Context, Query, func(any, int64) error) ([]string, error) {
		return nil, fault.New(unreachable, "it broke")
	}
	if err := c.runTyped(t.Context(), ":begin\ng.addV()", nil); err != nil || c.inTransaction || !strings.Contains(out.String(), "rolled back") {
		t.Errorf("got %q, %v", out, err)
	}
}

func TestNothingThatIsPrintedIsObeyed(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"a", "é", "😀", "\n", "\r", "\x1b", "\x00", "\x7f", "\u009b", "\x9b", "\xf0", "\u202e", "\u2028"})
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(pieces).Draw(t, "pieces"), "") + "."
		var out strings.Builder
		w := PrintableWriter(&out)
		for chunk := range slices.Chunk([]byte(text), rapid.IntRange(1, 5).Draw(t, "size")) {
			if _, err := w.Write(chunk); err != nil {
				t.Fatal(err)
			}
		}
		if got := out.String(); got != Printable(text) || !utf8.ValidString(got) || strings.ContainsAny(got, "\r\x1b\x00\x7f\u009b\u202e\u2028") {
			t.Fatalf("got %q", got)
		}
	})
}
