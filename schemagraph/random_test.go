package schemagraph

import (
	"flag"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/store/memory"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/traversal"
)

var (
	someLabel = rapid.SampledFrom([]string{"a", "b"})
	someKey   = rapid.SampledFrom([]string{"x", "y", "z"})
	someValue = rapid.SampledFrom([]any{int32(1), int64(1), int32(2), 2.5, "1", "text", nil})

	someConstraint = map[Kind][]Constraint{
		VertexType: {{"closed", true}, {"closed", false}, {"closed", nil}, {"static", true}, {"static", nil}, {"inferred", true}},
		EdgeType: {
			{"closed", true}, {"closed", false}, {"closed", nil}, {"multiplicity", "SIMPLE"}, {"multiplicity", "ONE2MANY"},
			{"multiplicity", nil}, {"sortKey", "x"}, {"sortKey", nil}, {"signature", "y"}, {"sortOrder", "desc"}, {"unidirected", true},
		},
		PropertyType: {
			{"type", "Integer"}, {"type", "Double"}, {"type", "Object"}, {"type", nil}, {"lenient", true}, {"required", true},
			{"required", nil}, {"unique", true}, {"unique", nil}, {"indexed", true}, {"immutable", true}, {"cardinality", "single"},
			{"cardinality", "set"}, {"cardinality", "list"}, {"cardinality", nil}, {"maxValue", int32(1)}, {"default", int32(1)},
			{"sortKey", "y"}, {"inferred", true}, {"inferred", false},
		},
		Role: {
			{"minCount", int32(1)}, {"minCount", nil}, {"maxCount", int32(1)}, {"targets", "a"}, {"targets", nil},
			{"inferred", true}, {"inferred", false},
		},
		Index: {{"unique", true}, {"element", "edge"}, {"vertexCentric", true}, {"direction", "IN"}},
	}
)

// walk makes random changes to data and schema in one transaction after another.
type walk struct {
	*fixture
	t  *rapid.T
	tx *transaction
}

func pick[T any](t *rapid.T, among []T) (T, bool) {
	if len(among) == 0 {
		var none T
		return none, false
	}
	return among[rapid.IntRange(0, len(among)-1).Draw(t, "pick")], true
}

func (w *walk) elements(kind pgraph.Kind) (all []valuebase.Attached) {
	w.ok(w.tx.selectRefs(kind, nil, func(ref pgraph.Ref) error {
		all = append(all, w.tx.handle(ref))
		return nil
	}))
	return all
}

// anything returns every element and property.
func (w *walk) anything() []valuebase.Attached {
	all := append(w.elements(pgraph.VertexKind), w.elements(pgraph.EdgeKind)...)
	for _, element := range all {
		_, ref := schematx.Home(element)
		for _, p := range w.tx.data.Props(nil, ref, nil) {
			all = append(all, propertyHandle(element, p))
		}
	}
	return all
}

func (w *walk) state() string {
	text := schemaText(w.tx)
	for _, x := range w.anything() {
		text += "\n" + value.String(x)
		if p, ok := x.(*pgraph.VertexProperty); ok {
			text += value.String(int64(len(p.Prop.Meta)))
		}
	}
	return text
}

func (w *walk) someWrite() schematx.Write {
	return schematx.Write{Key: someKey.Draw(w.t, "key"), Value: someValue.Draw(w.t, "value")}
}

func (w *walk) writeData() (err error) {
	t, tx := w.t, w.tx
	switch rapid.IntRange(0, 5).Draw(t, "write") {
	case 0, 1:
		_, err = tx.InsertVertex(someLabel.Draw(t, "label"), nil, []schematx.Write{w.someWrite(), w.someWrite()})
	case 2:
		out, ok := pick(t, w.elements(pgraph.VertexKind))
		if in, _ := pick(t, w.elements(pgraph.VertexKind)); ok {
			_, err = tx.InsertEdge(someLabel.Draw(t, "label"), out.(pgraph.Vertex), in.(pgraph.Vertex), nil, []schematx.Write{w.someWrite()})
		}
	case 3, 4:
		if x, ok := pick(t, w.anything()); ok {
			write := w.someWrite()
			if x.Structure() == valuebase.IsVertex {
				write.Cardinality, _ = pick(t, []traversal.Cardinality{"", traversal.Single, traversal.List, traversal.Set})
				if meta := w.someWrite(); meta.Value != nil {
					write.Meta = []value.Property{{Key: meta.Key, Value: meta.Value}}
				}
			}
			_, err = tx.SetProperty(x, write)
		}
	default:
		if x, ok := pick(t, w.anything()); ok {
			err = tx.Remove(x)
		}
	}
	return err
}

func (w *walk) changeSchema() (err error) {
	t, s := w.t, w.tx.Schema()
	kind := Kind(rapid.IntRange(int(VertexType), int(Role)).Draw(t, "kind"))
	d, ok := pick(t, s.All(kind))
	switch action := rapid.IntRange(0, 9).Draw(t, "change"); {
	case action == 0:
		setting, _ := pick(t, [][]any{
			{"mode", "auto"}, {"mode", "known"}, {"mode", "strict"}, {"validation", "write"}, {"validation", "commit"}, {"validation", "off"},
		})
		return s.Configure(value.MapOf(setting...))
	case action == 1 || !ok:
		return w.declare(kind)
	case action == 2:
		return d.Drop()
	case action == 3 && kind.isLabel():
		return d.Rename(someLabel.Draw(t, "name"))
	case action <= 4 && kind == PropertyType:
		return d.Rename(someKey.Draw(t, "name"))
	}
	c, _ := pick(t, someConstraint[kind])
	return d.SetConstraint(c.Key, c.Value)
}

func (w *walk) declare(kind Kind) (err error) {
	t, s := w.t, w.tx.Schema()
	owner, owned := pick(t, append(append(s.VertexTypes(), s.EdgeTypes()...), s.All(PropertyType)...))
	owned = owned && rapid.Bool().Draw(t, "owned")
	switch {
	case kind == VertexType:
		_, err = s.AddVertexType(someLabel.Draw(t, "label"))
	case kind == EdgeType:
		_, err = s.AddEdgeType(someLabel.Draw(t, "label"))
	case kind == PropertyType && owned:
		_, err = owner.DeclarePropertyType(someKey.Draw(t, "key"))
	case kind == PropertyType:
		_, err = s.DeclarePropertyType(someKey.Draw(t, "key"))
	case kind == Index && owned:
		_, err = owner.AddIndex("i", someKey.Draw(t, "key"), someKey.Draw(t, "key"))
	case kind == Index:
		_, err = s.AddIndex("i", someKey.Draw(t, "key"))
	default:
		edgeType, _ := pick(t, s.EdgeTypes())
		vertexType, _ := pick(t, s.VertexTypes())
		_, err = edgeType.addRole(vertexType, bothDirections[rapid.IntRange(0, 1).Draw(t, "end")])
	}
	return err
}

// attempt makes a change, which must be refused cleanly if it is refused.
func (w *walk) attempt(change func() error) {
	before := w.state()
	if err := change(); err != nil {
		w.t.Log(err)
		w.expectRefusal(err)
		w.equal(w.state(), before)
	}
}

func (w *walk) expectRefusal(err error) {
	if code := fault.From(err).Code; code == fault.Internal || code == fault.Corrupt || code == fault.Conflict {
		w.ok(err)
	}
}

// seed makes a run repeatable, unless -rapid.seed has chosen another.
func seed(t *testing.T) {
	if f := flag.Lookup("rapid.seed"); f.Value.String() == "0" {
		if err := f.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
}

// Whatever is tried, what is committed meets its schema, is described by it,
// has exact indexes, and reads the same after a restart.
func TestRandomChangesKeepDataAndSchemaInStep(t *testing.T) {
	seed(t)
	rapid.Check(t, func(t *rapid.T) {
		w := &walk{fixture: (&fixture{t: t, store: memory.New()}).reopened(), t: t}
		w.tx = w.begin()
		committed := w.state()
		commit := func() {
			if state, err := w.state(), w.tx.Commit(); err == nil {
				committed = state
			} else {
				t.Log(err)
				w.expectRefusal(err)
			}
			if rapid.Bool().Draw(t, "restart") {
				w.fixture = w.reopened()
			}
			w.check()
			w.tx = w.begin()
			w.equal(w.state(), committed)
		}
		for range rapid.IntRange(20, 80).Draw(t, "steps") {
			switch action := rapid.IntRange(0, 9).Draw(t, "action"); {
			case action < 4:
				w.attempt(w.writeData)
			case action < 7:
				w.attempt(w.changeSchema)
			case action == 7:
				before, p := w.state(), w.tx.save()
				w.attempt(w.changeSchema)
				w.attempt(w.writeData)
				w.tx.restore(p)
				w.tx.release(p)
				w.equal(w.state(), before)
			default:
				commit()
			}
		}
		commit()
		w.tx.Rollback()
	})
}

// However transactions overlap, advance and commit, the graph stays whole.
func TestRandomRacesKeepDataAndSchemaInStep(t *testing.T) {
	seed(t)
	rapid.Check(t, func(t *rapid.T) {
		f := (&fixture{t: t, store: memory.New()}).reopened()
		walks := []*walk{{f, t, f.begin()}, {f, t, f.begin()}}
		for range rapid.IntRange(20, 80).Draw(t, "steps") {
			w, _ := pick(t, walks)
			var err error
			switch action := rapid.IntRange(0, 9).Draw(t, "action"); {
			case action < 4:
				err = w.writeData()
			case action < 6:
				err = w.changeSchema()
			case action == 6:
				err = w.tx.Advance()
			default:
				err = w.tx.Commit()
				f.check()
			}
			if t.Log(err); err != nil && !fault.Is(err, fault.Conflict) {
				w.expectRefusal(err)
			}
			f.ok(w.tx.Begin())
		}
		for _, w := range walks {
			w.tx.Rollback()
		}
	})
}
