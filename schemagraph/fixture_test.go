package schemagraph

import (
	"strings"
	"testing"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/store/memory"
)

// failer is what testing's and rapid's T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// fixture is a graph in memory.
type fixture struct {
	t       failer
	store   store.Store
	options Options
	keeper  *keeper
}

// newFixture returns a graph that is checked when the test ends.
func newFixture(t *testing.T, options Options) *fixture {
	f := (&fixture{t: t, store: memory.New(), options: options}).reopened()
	t.Cleanup(func() { f.reopened().check() })
	return f
}

// reopened returns the same graph as another process would see it.
func (f *fixture) reopened() *fixture {
	f.t.Helper()
	other := *f
	db, err := datagraph.Open(f.store, pgraph.Options{})
	f.ok(err)
	other.keeper, err = openKeeper(db, f.options)
	f.ok(err)
	return &other
}

func (f *fixture) check() {
	f.t.Helper()
	tx := f.begin()
	defer tx.Rollback()
	report := func(problem string) { f.t.Fatalf("check: %s", problem) }
	f.ok(tx.Data().Check(report))
	f.ok(tx.Check(report))
}

func (f *fixture) ok(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatalf("%s: %v", fault.From(err).Code, err)
	}
}

func (f *fixture) refused(err error, code fault.Code, phrases ...string) {
	f.t.Helper()
	if !fault.Is(err, code) {
		f.t.Fatalf("got the error %v, want one with the code %s", err, code)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			f.t.Fatalf("%q lacks %q", err, phrase)
		}
	}
}

func (f *fixture) equal(got, want any) {
	f.t.Helper()
	if !value.Same(got, want) {
		f.t.Fatalf("got %s (%T), want %s (%T)", value.String(got), got, value.String(want), want)
	}
}

func (f *fixture) begin() *transaction {
	f.t.Helper()
	tx, err := f.keeper.begin(schematx.TxOptions{User: "ada"})
	f.ok(err)
	return tx
}

func (f *fixture) update(change func(*transaction)) {
	f.t.Helper()
	tx := f.begin()
	change(tx)
	f.ok(tx.Commit())
}

func writesOf(pairs ...any) (writes []schematx.Write) {
	for i := 0; i < len(pairs); i += 2 {
		writes = append(writes, schematx.Write{Key: pairs[i].(string), Value: pairs[i+1]})
	}
	return writes
}

func (f *fixture) vertex(tx *transaction, label string, id any, pairs ...any) pgraph.Vertex {
	f.t.Helper()
	v, err := tx.InsertVertex(label, id, writesOf(pairs...))
	f.ok(err)
	return v
}

func (f *fixture) edge(tx *transaction, label string, out, in any, pairs ...any) {
	f.t.Helper()
	_, err := tx.InsertEdge(label, f.find(tx, out), f.find(tx, in), nil, writesOf(pairs...))
	f.ok(err)
}

func (f *fixture) find(tx *transaction, id any) pgraph.Vertex {
	f.t.Helper()
	num, ok := tx.Data().Find(pgraph.VertexKind, id)
	if !ok {
		f.t.Fatalf("there is no vertex %v", id)
	}
	return pgraph.Vertex{Graph: tx.Data(), Num: num}
}

func (f *fixture) value(tx *transaction, id any, key string) any {
	f.t.Helper()
	v, _ := tx.Data().Value(f.find(tx, id).Ref(), pgraph.NewNames(key))
	return v
}

// label returns a vertex type, which it declares if it does not exist.
func (f *fixture) label(tx *transaction, name string) Definition {
	f.t.Helper()
	d, ok := tx.Schema().VertexType(name)
	if !ok {
		var err error
		d, err = tx.Schema().AddVertexType(name)
		f.ok(err)
	}
	return d
}

// key returns a vertex type's key, after setting constraints on it.
func (f *fixture) key(tx *transaction, label, name string, constraints ...any) Definition {
	f.t.Helper()
	d, err := f.label(tx, label).DeclarePropertyType(name)
	f.ok(err)
	for _, c := range writesOf(constraints...) {
		f.ok(d.SetConstraint(c.Key, c.Value))
	}
	return d
}

// role returns the from role of an edge type between two vertex types.
func (f *fixture) role(tx *transaction, name, from, to string) Definition {
	f.t.Helper()
	edgeType, err := tx.Schema().AddEdgeType(name)
	f.ok(err)
	role, err := edgeType.From(f.label(tx, from))
	f.ok(err)
	_, err = edgeType.To(f.label(tx, to))
	f.ok(err)
	return role
}

// schemaText writes out the whole schema graph.
func schemaText(tx *transaction) string {
	var text strings.Builder
	meta := tx.Meta()
	for _, kind := range [...]pgraph.Kind{pgraph.VertexKind, pgraph.EdgeKind} {
		_ = meta.Select(kind, nil, func(num pgraph.Num) error {
			ref := pgraph.Ref{Kind: kind, Num: num}
			text.WriteString(value.String(meta.ID(ref)))
			for _, p := range meta.Props(nil, ref, nil) {
				text.WriteString(" " + p.Name + "=" + value.String(p.Value))
			}
			text.WriteString("\n")
			return nil
		})
	}
	return text.String() + value.String(tx.Settings().asMap())
}
