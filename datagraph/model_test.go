package datagraph

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/store/memory"
	"github.com/trellis/trellis/internal/values/valueop"
)

type modelElement struct {
	typ     pgraph.TypeNum
	id      any
	out, in pgraph.Num
	props   []pgraph.Prop
}

// model is a graph as plain maps.
type model struct {
	elements map[pgraph.Ref]modelElement
	indexes  []*pgraph.Index
}

func (m model) clone() model { return model{maps.Clone(m.elements), slices.Clone(m.indexes)} }

func (m model) nums(kind pgraph.Kind, keep func(modelElement) bool) (nums []pgraph.Num) {
	for ref, e := range m.elements {
		if ref.Kind == kind && (keep == nil || keep(e)) {
			nums = append(nums, ref.Num)
		}
	}
	slices.Sort(nums)
	return nums
}

func (e modelElement) meets(q *pgraph.Query) bool {
	for _, c := range q.Where {
		if !slices.ContainsFunc(e.props, func(p pgraph.Prop) bool {
			return p.Key == keyOf(e.typ, c.Key) && (c.Predicate == nil || c.Predicate.Test(p.Value))
		}) {
			return false
		}
	}
	return q.Labels.Has(labelNames[e.typ])
}

var (
	longText   = strings.Repeat("long", 100)
	someValues = rapid.SampledFrom([]any{
		int32(0), int32(1), int64(1), 1.0, int32(2), 2.5, float32(3), int64(-7), int64(1<<60 + 1), int64(1 << 60),
		"", "a", "ab", "b", longText + "1", longText + "2", strings.Repeat("spilled", 200), strings.Repeat("uncached", 1200), true,
	})
	someIDs = rapid.SampledFrom([]any{
		nil, nil, nil, int32(1), int64(2), "2", int64(9), int32(30), int64(1001), int64(5000), int64(-1), int64(0), "v", uuid.Nil,
	})
	someIndexes = rapid.SampledFrom([]pgraph.Index{
		{Kind: pgraph.VertexKind, Type: typeA, Keys: []string{"x"}},
		{Kind: pgraph.VertexKind, Keys: []string{"y"}},
		{Kind: pgraph.VertexKind, Type: typeB, Keys: []string{"y", "x"}},
		{Kind: pgraph.EdgeKind, Keys: []string{"x"}},
		{Kind: pgraph.EdgeKind, Type: typeE, Keys: []string{"x"}, Centric: pgraph.Both, Primary: true, Descending: true, Carried: []string{"y"}},
		{Kind: pgraph.EdgeKind, Type: typeF, Keys: []string{"x"}, Centric: pgraph.In},
	})
)

// machine applies the same random actions to a graph and to a model.
type machine struct {
	store          store.Store
	dbs            [2]*database // two servers on one store
	tx             *transaction
	now, committed model
	savepoint      *pgraph.Savepoint
	saved          model
	lastIndex      pgraph.TypeNum
	// old is a reader that must go on seeing what it first saw.
	old      *transaction
	oldModel model
}

func TestAgreesWithAModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := &machine{store: memory.New(), committed: model{elements: map[pgraph.Ref]modelElement{}}, lastIndex: 100}
		m.dbs = [2]*database{open(t, m.store), open(t, m.store)}
		m.dbs[1].cacheBytes = 2000
		m.restart(t)
		t.Repeat(map[string]func(*rapid.T){
			"vertex": m.addVertex, "vertices": m.addVertices, "edge": m.addEdge, "edges": m.addEdges,
			"set": m.set, "append": m.append, "remove": m.remove, "index": m.toggleIndex,
			"commit": m.commit, "commit too": m.commit, "rollback": m.restart, "savepoint": m.toggleSavepoint,
			"reopen": m.reopen, "query": m.query, "incident": m.incident,
		})
		m.commit(t)
	})
}

func (m *machine) restart(t *rapid.T) {
	if m.tx != nil {
		m.tx.Rollback()
	}
	m.now, m.savepoint = m.committed.clone(), nil
	m.tx = begin(t, m.dbs[rapid.IntRange(0, 3).Draw(t, "server")/3], m.now.indexes...)
}

func (m *machine) reopen(t *rapid.T) {
	m.dbs[0] = open(t, m.store)
	m.restart(t)
}

func (m *machine) commit(t *rapid.T) {
	compare(t, m.tx, m.now)
	must(t, m.tx.Commit(catalogChange{m.tx.catalog}))
	m.committed = m.now
	m.restart(t)
	compare(t, m.tx, m.now)
	if found := problems(t, m.tx); found != nil {
		t.Fatalf("check found %q", found)
	}
	if m.old != nil {
		compare(t, m.old, m.oldModel)
	}
	if m.old == nil || rapid.Bool().Draw(t, "new reader") {
		m.old, m.oldModel = begin(t, m.dbs[0], m.now.indexes...), m.now.clone()
	}
}

func (m *machine) toggleSavepoint(t *rapid.T) {
	if m.savepoint == nil {
		savepoint := m.tx.Savepoint()
		m.savepoint, m.saved = &savepoint, m.now.clone()
		return
	}
	m.tx.RollbackTo(*m.savepoint)
	m.now.elements, m.savepoint = m.saved.elements, nil
	compare(t, m.tx, m.now)
}

func (m *machine) toggleIndex(t *rapid.T) {
	index := someIndexes.Draw(t, "index")
	index.Name = fmt.Sprint(index.Kind, index.Type, index.Keys, index.Centric)
	if i := slices.IndexFunc(m.now.indexes, func(x *pgraph.Index) bool { return x.Name == index.Name }); i >= 0 {
		m.now.indexes = slices.Delete(slices.Clone(m.now.indexes), i, i+1)
	} else {
		m.lastIndex++
		index.Num = m.lastIndex
		m.now.indexes = append(slices.Clone(m.now.indexes), &index)
	}
	m.tx.SetCatalog(newCatalog(m.now.indexes...))
}

func (m *machine) pick(t *rapid.T, kind pgraph.Kind) pgraph.Ref {
	nums := m.now.nums(kind, nil)
	if len(nums) == 0 {
		t.Skip("nothing to pick")
	}
	return pgraph.Ref{Kind: kind, Num: rapid.SampledFrom(nums).Draw(t, kind.String())}
}

func drawKind(t *rapid.T) pgraph.Kind { return pgraph.Kind(rapid.IntRange(0, 1).Draw(t, "kind")) }

func drawProps(t *rapid.T, typ pgraph.TypeNum) (props []pgraph.Prop) {
	for _, key := range []string{"x", "y", "y"} {
		if rapid.IntRange(0, 3).Draw(t, "has "+key) > 0 {
			props = append(props, pgraph.Prop{Key: keyOf(typ, key), Value: someValues.Draw(t, key)})
		}
	}
	return props
}

func (m *machine) add(t *rapid.T, kind pgraph.Kind, e modelElement) {
	var num pgraph.Num
	var err error
	if kind == pgraph.VertexKind {
		num, err = m.tx.AddVertex(e.typ, e.id, e.props)
	} else {
		var link pgraph.Link
		link, err = m.tx.AddEdge(e.typ, e.out, e.in, e.id, e.props)
		num = link.Edge
	}
	if e.id != nil && len(m.now.nums(kind, func(other modelElement) bool { return valueop.SameID(e.id, other.id) })) > 0 {
		if !fault.Is(err, fault.IDInUse) {
			t.Fatalf("adding the id %v again gave %v", e.id, err)
		}
		return
	}
	must(t, err)
	if e.id == nil {
		e.id = m.tx.ID(pgraph.Ref{Kind: kind, Num: num})
	}
	m.now.elements[pgraph.Ref{Kind: kind, Num: num}] = e
}

func (m *machine) addVertex(t *rapid.T) {
	typ := rapid.SampledFrom([]pgraph.TypeNum{typeA, typeB}).Draw(t, "type")
	m.add(t, pgraph.VertexKind, modelElement{typ: typ, id: someIDs.Draw(t, "id"), props: drawProps(t, typ)})
}

// addVertices makes enough for a key to be remembered.
func (m *machine) addVertices(t *rapid.T) {
	for i := range int32(minRememberedElements + 6) {
		m.add(t, pgraph.VertexKind, modelElement{typ: typeA, props: []pgraph.Prop{{Key: keyOf(typeA, "x"), Value: i % 9}}})
	}
}

func (m *machine) addEdge(t *rapid.T) {
	typ := rapid.SampledFrom([]pgraph.TypeNum{typeE, typeF}).Draw(t, "type")
	out, in := m.pick(t, pgraph.VertexKind), m.pick(t, pgraph.VertexKind)
	m.add(t, pgraph.EdgeKind, modelElement{typ, someIDs.Draw(t, "id"), out.Num, in.Num, drawProps(t, typ)})
}

// addEdges makes enough to split a block, and now and then to make a hub.
func (m *machine) addEdges(t *rapid.T) {
	out, in := m.pick(t, pgraph.VertexKind), m.pick(t, pgraph.VertexKind)
	if len(m.now.elements) > maxPagedEdges {
		t.Skip("large enough")
	}
	for i := range rapid.SampledFrom([]int32{20, 20, 20, 20, 20, 20, 2*maxBlockEdges + 9, maxPagedEdges + 9}).Draw(t, "count") {
		typ := typeE + pgraph.TypeNum(i%2)
		m.add(t, pgraph.EdgeKind, modelElement{typ, nil, out.Num, in.Num, []pgraph.Prop{{Key: keyOf(typ, "x"), Value: i % 7}}})
	}
}

func (m *machine) set(t *rapid.T) {
	ref := m.pick(t, drawKind(t))
	e := m.now.elements[ref]
	e.props = drawProps(t, e.typ)
	must(t, m.tx.SetProps(ref, e.props))
	m.now.elements[ref] = e
}

func (m *machine) append(t *rapid.T) {
	ref := m.pick(t, pgraph.VertexKind)
	e := m.now.elements[ref]
	p := pgraph.Prop{Key: keyOf(e.typ, "y"), Value: someValues.Draw(t, "y"), ID: someIDs.Draw(t, "id")}
	p.Meta = []pgraph.Prop{{Key: keyOf(e.typ, "x"), Name: "x", Value: "meta"}}
	inUse := false
	for other, held := range m.now.elements {
		inUse = inUse || p.ID != nil && other.Kind == pgraph.VertexKind &&
			slices.ContainsFunc(held.props, func(h pgraph.Prop) bool { return valueop.SameID(h.IDOn(other.Num), p.ID) })
	}
	p, err := m.tx.AppendProp(ref, p)
	if inUse != fault.Is(err, fault.IDInUse) {
		t.Fatalf("the property id %v, in use %v, gave %v", p.ID, inUse, err)
	} else if !inUse {
		must(t, err)
		e.props = append(slices.Clone(e.props), p)
		m.now.elements[ref] = e
	}
}

func (m *machine) remove(t *rapid.T) {
	ref := m.pick(t, drawKind(t))
	must(t, m.tx.Remove(ref))
	maps.DeleteFunc(m.now.elements, func(other pgraph.Ref, e modelElement) bool {
		return other == ref || ref.Kind == pgraph.VertexKind && (e.out == ref.Num || e.in == ref.Num)
	})
}

func drawQuery(t *rapid.T) *pgraph.Query {
	q := &pgraph.Query{Labels: pgraph.NewNames(rapid.SliceOfN(rapid.SampledFrom(labelNames), 0, 2).Draw(t, "labels")...)}
	for _, key := range rapid.SliceOfN(rapid.SampledFrom([]string{"x", "x", "y"}), 0, 2).Draw(t, "keys") {
		a, b, open := someValues.Draw(t, "a"), someValues.Draw(t, "b"), rapid.Bool().Draw(t, "open")
		q.Where = append(q.Where, &pgraph.Condition{Key: key, Predicate: rapid.SampledFrom([]pgraph.Predicate{
			inRanges{{Form: pgraph.Point, Low: a}}, inRanges{{Form: pgraph.Point, Low: a}, {Form: pgraph.Point, Low: b}}, nil,
			inRanges{{Low: a, LowOpen: open}}, inRanges{{High: a, HighOpen: open}}, inRanges{{Low: a, High: b, HighOpen: open}},
			inRanges{{High: a}, {Low: b}}, inRanges{{Form: pgraph.Prefixed, Low: "a"}}, inRanges{{Form: pgraph.Prefixed, Low: longText + "1"}},
		}).Draw(t, "predicate")})
		if key == "x" && rapid.Bool().Draw(t, "ordered") {
			q.OrderBy, q.Descending = key, open
		}
	}
	return q
}

func (m *machine) expect(t *rapid.T, kind pgraph.Kind, q *pgraph.Query, access pgraph.Access, got, want []pgraph.Num) {
	if access.Ordered && !slices.IsSortedFunc(got, func(a, b pgraph.Num) int {
		if q.Descending {
			a, b = b, a
		}
		return value.Order(m.now.elements[pgraph.Ref{Kind: kind, Num: a}].props[0].Value, m.now.elements[pgraph.Ref{Kind: kind, Num: b}].props[0].Value)
	}) {
		t.Fatalf("%v is not in order", got)
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Fatalf("through %+v got %v, want %v", access, got, want)
	}
}

func (m *machine) query(t *rapid.T) {
	kind, q := drawKind(t), drawQuery(t)
	want := m.now.nums(kind, func(e modelElement) bool { return e.meets(q) })
	for range scansBeforeRemembering + 3 {
		m.expect(t, kind, q, m.tx.Access(kind, 0, q), selected(t, m.tx, kind, q), want)
	}
}

func (m *machine) incident(t *rapid.T) {
	edge, q := m.now.elements[m.pick(t, pgraph.EdgeKind)], drawQuery(t)
	for direction, vertex := range map[pgraph.Direction]pgraph.Num{pgraph.Out: edge.out, pgraph.In: edge.in} {
		var got []pgraph.Num
		must(t, m.tx.Incident(vertex, direction, q, func(link pgraph.Link) error {
			if got = append(got, link.Edge); link != m.tx.Link(link.Edge) {
				t.Fatalf("visited %v for %v", link, m.tx.Link(link.Edge))
			}
			return nil
		}))
		m.expect(t, pgraph.EdgeKind, q, m.tx.Access(pgraph.EdgeKind, direction, q), got, m.now.nums(pgraph.EdgeKind, func(e modelElement) bool {
			return e.meets(q) && (direction == pgraph.Out && e.out == vertex || direction == pgraph.In && e.in == vertex)
		}))
	}
}

func sameProp(a, b pgraph.Prop) bool {
	return a.Key == b.Key && a.Value == b.Value && a.SameID(b) && slices.EqualFunc(a.Meta, b.Meta, sameProp)
}

func compare(t *rapid.T, tx *transaction, m model) {
	for typ := typeA; typ <= typeF; typ++ {
		kind, labels := kindOf(typ), pgraph.NewNames(labelNames[typ])
		want := m.nums(kind, func(e modelElement) bool { return e.typ == typ })
		if got := selected(t, tx, kind, &pgraph.Query{Labels: labels}); !slices.Equal(got, want) || tx.Count(kind, labels) != int64(len(want)) {
			t.Fatalf("the label %d has %v, counted as %d; want %v", typ, got, tx.Count(kind, labels), want)
		}
	}
	links := map[pgraph.Num][]pgraph.Link{}
	for ref, e := range m.elements {
		if found, _ := tx.Find(ref.Kind, value.String(e.id)); found != ref.Num || tx.ID(ref) != e.id {
			t.Fatalf("%v has the id %#v, and the id %#v finds %v", ref, tx.ID(ref), e.id, found)
		}
		if got := tx.Props(nil, ref, nil); !slices.EqualFunc(got, e.props, sameProp) {
			t.Fatalf("%v has %v, want %v", ref, got, e.props)
		}
		if link := (pgraph.Link{Edge: ref.Num, Out: e.out, In: e.in, Type: e.typ}); ref.Kind == pgraph.EdgeKind {
			links[e.out] = append(links[e.out], link)
			links[e.in] = append(links[e.in], link)
		}
	}
	for _, vertex := range m.nums(pgraph.VertexKind, nil) {
		var got []pgraph.Link
		must(t, tx.Adjacent(vertex, pgraph.Both, nil, func(run pgraph.Run) error {
			for i := range run.Edges {
				got = append(got, run.Link(vertex, i))
			}
			return nil
		}))
		byEdge := func(a, b pgraph.Link) int { return int(a.Edge) - int(b.Edge) }
		slices.SortFunc(got, byEdge)
		slices.SortFunc(links[vertex], byEdge)
		if !slices.Equal(got, links[vertex]) || tx.Degree(vertex, pgraph.Both, nil) != int64(len(got)) {
			t.Fatalf("vertex %d has %d edges, a degree of %d; want %d", vertex, len(got), tx.Degree(vertex, pgraph.Both, nil), len(links[vertex]))
		}
	}
	must(t, tx.Err())
}
