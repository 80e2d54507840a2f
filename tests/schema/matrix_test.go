package schema

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/tests/internal/binary"
)

func TestEveryConstraintHasARule(t *testing.T) {
	for _, key := range schemagraph.ConstraintKeys() {
		sets := func(r rule) bool { return strings.Contains(r.declare, "constraint('"+key+"'") }
		if !slices.ContainsFunc(rules, sets) && !slices.Contains(describing, key) {
			t.Errorf("no rule sets %s", key)
		}
	}
}

func TestEveryConstraintOnEveryRoute(t *testing.T) {
	for _, r := range rules {
		t.Run(r.name, func(t *testing.T) {
			for _, route := range routes {
				r.cell(t, route.name, route.takes, func(t *testing.T, w write) { r.send(t, route, w) })
			}
			r.cell(t, loadRoute, adds, r.load)
			r.cell(t, raceRoute, anyWrite, r.raceTheDeclaration)
			if r.isTried(t, rivalsRoute, r.rivals[0].id != "") {
				t.Run(rivalsRoute, r.raceRivals)
			}
		})
	}
}

// isTried fails for a cell that is empty without a reason, or has a reason and is not empty.
func (r rule) isTried(t *testing.T, route string, hasWrites bool) bool {
	if reason, marked := r.senseless[route]; marked == hasWrites {
		t.Errorf("%s: it has writes: %t; the reason for none is %q", route, hasWrites, reason)
	}
	return hasWrites
}

func (r rule) cell(t *testing.T, route string, takes func(write) bool, try func(*testing.T, write)) {
	if r.isTried(t, route, slices.ContainsFunc(r.writes, takes)) {
		for i, w := range r.writes {
			if takes(w) {
				t.Run(fmt.Sprint(route, "/", i), func(t *testing.T) { try(t, w) })
			}
		}
	}
}

var validations = []string{"write", "commit"}

func prepare(t *testing.T, dataDir, ioDir, validation string) *trellis.Graph {
	graph := open(t, dataDir, trellis.Options{IODir: ioDir, Constraints: customChecks})
	eval(t, graph, base+"\ng.call('schema.configure', [validation: '"+validation+"'])")
	return graph
}

// everything is all that a refused write could have left a trace in.
func everything(t *testing.T, graph *trellis.Graph) string {
	return text(eval(t, graph, `[g.V().elementMap(), g.V().properties().elementMap(), g.E().elementMap(), g.V().both(),
		s.V().elementMap(), s.E().elementMap(), s.vertexType().call('schema.instanceCount'), s.edgeType().call('schema.instanceCount'),
		g.call('schema.history')].collect { it.toList() }`))
}

// judge checks how a write under the rule has ended.
func (r rule) judge(t *testing.T, graph *trellis.Graph, w write, before string, err error) {
	t.Helper()
	defer checkSound(t, graph)
	if r.code == "" {
		must(t, err)
		element := "g.V('" + w.id + "')"
		if w.isEdge() {
			element = "g.E('" + w.id + "')"
		}
		if got := text(eval(t, graph, strings.ReplaceAll(r.probe, "ELEMENT", element))); got != r.want {
			t.Errorf("%s yields %s, want %s", r.probe, got, r.want)
		}
		return
	}
	r.checkCode(t, err)
	for _, phrase := range append([]string{w.element()}, r.says...) {
		if phrase = strings.ReplaceAll(phrase, "LABEL", w.label); !strings.Contains(err.Error(), phrase) {
			t.Errorf("the refusal does not say %q: %v", phrase, err)
		}
	}
	if after := everything(t, graph); after != before {
		t.Errorf("the refusal has changed the graph\nfrom %s\nto   %s", before, after)
	}
}

func (r rule) checkCode(t *testing.T, err error) {
	t.Helper()
	if err == nil {
		t.Fatalf("it was not refused with schema.%s", r.code)
	}
	if code := fault.From(err).Code; string(code) != "schema."+r.code {
		t.Fatalf("the code is %s, want schema.%s: %v", code, r.code, err)
	}
}

func (r rule) send(t *testing.T, route route, w write) {
	dir := ""
	if route.name == ioRoute {
		dir = t.TempDir()
	}
	if err := route.send(t, prepare(t, "", dir, "write"), dir, w); err != nil {
		t.Fatalf("it is refused even without the rule: %v", err)
	}
	for _, validation := range validations {
		t.Log("validation:", validation)
		graph := prepare(t, "", dir, validation)
		eval(t, graph, r.declare)
		before := everything(t, graph)
		r.judge(t, graph, w, before, route.send(t, graph, dir, w))
	}
}

// load goes through the built command, which knows no custom check. For those
// it goes through the call that the command makes.
func (r rule) load(t *testing.T, w write) {
	data, files := t.TempDir(), t.TempDir()
	graph := prepare(t, data, "", "write")
	eval(t, graph, r.declare)
	before, path := everything(t, graph), filepath.Join(files, w.file(t, files, true))
	if customChecks[r.code] != nil {
		_, err := graph.LoadFiles(t.Context(), path)
		r.judge(t, graph, w, before, err)
		return
	}
	must(t, graph.Close())
	var err error
	if result := binary.Try(t, "load", "--data", data, path); result.Status != 0 {
		code := fault.Code("schema." + r.code)
		if result.Status != 1 || !strings.Contains(result.Stderr, string(code)) {
			t.Fatalf("status %d, want 1 and the code %s: %s", result.Status, code, result.Stderr)
		}
		err = fault.New(code, "%s", result.Stderr)
	}
	r.judge(t, open(t, data, trellis.Options{}), w, before, err)
}

// race runs two scripts on the same snapshot. The first commits, and the second
// must lose; race returns how its retry ends, and the graph before that.
func race(t *testing.T, graph *trellis.Graph, first, second string) (before string, retry error) {
	t.Helper()
	var txs [2]*trellis.Tx
	for i, script := range [...]string{first, second} {
		tx, err := graph.Begin(t.Context())
		must(t, err)
		defer tx.Rollback()
		_, err = tx.Eval(prelude+script, nil)
		must(t, err)
		txs[i] = tx
	}
	must(t, txs[0].Commit())
	before = everything(t, graph)
	if err := txs[1].Commit(); !trellis.IsConflict(err) {
		t.Fatalf("after %s\nthe commit of %s\ngives %v, want a conflict", first, second, err)
	}
	_, retry = graph.Eval(t.Context(), prelude+second, nil)
	return before, retry
}

// raceTheDeclaration lets the write and the rule begin together, and each commit first.
func (r rule) raceTheDeclaration(t *testing.T, w write) {
	graph := prepare(t, "", "", "write")
	before, err := race(t, graph, r.declare, w.script())
	r.judge(t, graph, w, before, err)

	// The declaration may lose, meet the data, or adopt it. It may not commit beside data that breaks it.
	graph = prepare(t, "", "", "write")
	tx, err := graph.Begin(t.Context())
	must(t, err)
	defer tx.Rollback()
	_, err = tx.Eval(prelude+r.declare, nil)
	must(t, err)
	eval(t, graph, w.script())
	if err := tx.Commit(); !trellis.IsConflict(err) && (err != nil || r.code != "" && !r.onChanges) {
		t.Errorf("a declaration that the stored data breaks ends in %v, want a conflict", err)
	}
	checkSound(t, graph)
}

func (r rule) raceRivals(t *testing.T) {
	for _, validation := range validations {
		for first := range r.rivals {
			graph := prepare(t, "", "", validation)
			eval(t, graph, r.declare)
			before, err := race(t, graph, r.rivals[first].script(), r.rivals[1-first].script())
			if r.checkCode(t, err); everything(t, graph) != before {
				t.Error("the loser has changed the graph")
			}
			checkSound(t, graph)
		}
	}
}
