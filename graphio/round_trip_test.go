package graphio_test

import (
	stdcsv "encoding/csv"
	"flag"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/testkit/valuegen"
)

// awkward draws text from the pieces that some format treats specially.
var awkward = rapid.Custom(func(t *rapid.T) string {
	pieces := []string{
		"a", "A", "é", "😀", " ", "\u00a0", "\t", "\n", "\r", ",", ";", "|", ":", `"`, "'", `\`, "=", "-", "+", "@", "<", "&", "]]>", "\x01", "\x1a", "\uFEFF",
		"7", "007", "1.234", "NaN", "null", "true", "~id", "labelV", "labelE", "Total", ":Int", "[]",
	}
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 3).Draw(t, "pieces"), "")
})

// drawGraph leaves out the writes that the graph refuses, such as an empty label.
func drawGraph(t *rapid.T) *trellis.Graph {
	g := newGraph(t)
	eval(t, g, "g.call('schema.configure', [nullProperties: true])")
	anyValue := rapid.OneOf(awkward.AsAny(), rapid.Custom(valuegen.Scalar), rapid.Custom(valuegen.Storable))
	names := rapid.SampledFrom(append(rapid.SliceOfN(awkward, 3, 3).Draw(t, "names"), "k"))
	ids := rapid.SampledFrom([]any{int64(1), int32(-2), awkward.Draw(t, "id"), awkward.Draw(t, "id")})
	writes := []string{
		"g.addV(name).property(T.id, a)",
		"g.V(a).property(list, name, v)",
		"g.V(a).property(single, name, v)",
		"g.V(a).addE(name).to(__.V(b)).property(T.id, b)",
		"g.E(a).property(name, v)",
	}
	if rapid.Bool().Draw(t, "meta") {
		writes = append(writes, "g.V(a).properties().property(name, v)")
	}
	for i := range rapid.IntRange(3, 25).Draw(t, "writes") {
		write := writes[0]
		if i >= 3 {
			write = rapid.SampledFrom(writes).Draw(t, "write")
		}
		bindings := map[string]any{"a": ids.Draw(t, "a"), "b": ids.Draw(t, "b"), "name": names.Draw(t, "name"), "v": anyValue.Draw(t, "v")}
		if _, err := g.Eval(t.Context(), write, bindings); err != nil {
			t.Logf("%s: %v", write, err)
		}
	}
	return g
}

// Either a graph comes back as it was, or its export is refused for what it would lose.
func TestAnyGraphSurvivesOrIsRefused(t *testing.T) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	survived := map[string]int{}
	names := []string{"a.json", "a.graphml", "a.csv", "a.tsv", "a/"}
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		for _, name := range names {
			_, _, report, err := export(t, g, name, graphio.ExportOptions{AllowLoss: true})
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if len(report.Losses) > 0 {
				_, _, _, err := export(t, g, name, graphio.ExportOptions{})
				wantError(t, err, "output", report.Losses[0].String())
				if name == "a.json" && !strings.Contains(strings.Join(describe(t, g, exactly), ""), "key") {
					t.Fatalf("GraphSON has lost more than an entry: %v", err)
				}
				continue
			}
			wantRoundTrip(t, g, name)
			survived[name]++
		}
	})
	for _, name := range names {
		if survived[name] == 0 && !t.Failed() {
			t.Errorf("no graph went through %s", name)
		}
	}
}

func TestLossesAreReportedByKey(t *testing.T) {
	g := newGraph(t)
	eval(t, g, `g.addV('a').property(id, 1).property(list, 'tag', 'x').property(list, 'tag', 'y').property('list', [1, 2]).
		property(single, 'home', 'Cork', 'since', 2009).property('bell', '\u0007').
		addV('a').property(id, 2).property(list, 'tag', 'x').property(list, 'tag', 'z').addE('e').to(V(1)).property('map', [a: 1])`)
	for name, want := range map[string][]string{
		"a.graphml": {
			`edge key "map": a Map is written as a string (once)`,
			`vertex key "bell": a character that XML forbids is replaced (once)`,
			`vertex key "home": meta-properties are left out (once)`,
			`vertex key "list": a List is written as a string (once)`,
			`vertex key "tag": of several values only the first is written (2 times)`,
		},
		"a.csv": {`vertex key "home": meta-properties are left out (once)`},
	} {
		created, _, _, err := export(t, g, name, graphio.ExportOptions{})
		if wantError(t, err, "output", append(want, "--allow-loss")...); len(created) > 0 {
			t.Errorf("%v was begun, though it was refused", created)
		}
		_, contents, report, err := export(t, g, name, graphio.ExportOptions{AllowLoss: true})
		var got []string
		for _, loss := range report.Losses {
			got = append(got, loss.String())
		}
		if slices.Sort(got); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%s: got %q, %v", name, got, err)
		}
		loaded := newGraph(t)
		if _, err := loaded.Load(t.Context(), []graphio.File{fileOf(name, contents[0].String())}, trellis.LoadOptions{}); err != nil {
			t.Fatal(err)
		}
		wantResults(t, loaded, "g.E().inV().values('home')", "Cork")
	}
}

func TestNoExportedTextIsAFormula(t *testing.T) {
	g := newGraph(t)
	for _, text := range []string{"=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", "\r=1", " =1", "'=1", "＝1"} {
		script := "g.addV(s).property(id, s).property(s, s).property(list, 'many', s).property(list, 'many', 'x').as('v').addE(s).to('v').property(id, s)"
		if _, err := g.Eval(t.Context(), script, map[string]any{"s": text}); err != nil {
			t.Fatal(err)
		}
	}
	_, contents, _, err := export(t, g, "a.csv", graphio.ExportOptions{})
	if err != nil {
		t.Fatal(err)
	}
	rows, err := stdcsv.NewReader(contents[0]).ReadAll()
	if err != nil || len(rows) != 1+2*9 {
		t.Fatalf("got %d rows, %v", len(rows), err)
	}
	for _, cell := range slices.Concat(rows...) {
		if strings.IndexAny(strings.TrimLeft(cell, " "), "=+-@\t\r＝") == 0 {
			t.Errorf("a spreadsheet would run %q", cell)
		}
	}
	wantRoundTrip(t, g, "a.csv")
}
