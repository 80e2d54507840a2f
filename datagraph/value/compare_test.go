package value_test

import (
	"cmp"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"
	"pgregory.net/rapid"

	. "github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/testkit/valuegen"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// handle stands for an element in a transaction.
type handle struct{ copy any }

func (h handle) Structure() valuebase.Structure { return valueop.StructureOf(h.copy) }
func (h handle) ID() any                        { id, _ := valueop.ElementID(h.copy); return id }
func (h handle) Detach(bool) any                { return h.copy }

func must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

func dec(text string) Decimal { return must(ParseDecimal(text)) }

func TestEqualAndSame(t *testing.T) {
	nan, eight := math.NaN(), &Vertex{ID: int64(8)}
	for _, c := range []struct {
		a, b        any
		equal, same bool
	}{
		{int32(1), int64(1), true, false},
		{int8(1), dec("1.00"), true, false},
		{dec("1.0"), dec("1.00"), true, false},
		{0.1, dec("0.1"), true, false},
		{float32(0.1), 0.1, false, false},
		{int64(1<<53 + 1), float64(1 << 53), true, false},
		{int64(1<<53 + 1), int64(1 << 53), false, false},
		{0.0, math.Copysign(0, -1), true, false},
		{nan, -nan, false, true},
		{[]any{nan}, []any{nan}, false, true},
		{nil, nil, true, true},
		{"1", int32(1), false, false},
		{"a", Char('a'), false, false},
		{Date(5), time.UnixMilli(5).UTC(), true, false},
		{must(valueop.ParseDate("2020-01-01T01:00+01:00")), must(valueop.ParseDate("2020-01-01")), false, false},
		{NewSet("a", "b"), NewSet("b", "a"), true, true},
		{NewSet("a"), []any{"a"}, false, false},
		{MapOf("a", int32(1), "b", nil), MapOf("b", nil, "a", 1.0), true, false},
		{&Path{Objects: []any{"a"}}, &Path{Objects: []any{"a"}, Labels: [][]string{{"x"}}}, true, false},
		{eight, &Vertex{ID: "8"}, true, true},
		{eight, &Vertex{ID: "08"}, false, false},
		{eight, &Edge{ID: int64(8)}, false, false},
		{eight, handle{&Vertex{ID: int32(8)}}, true, true},
		{eight, int64(8), false, false},
		{&Vertex{ID: uuid.Max}, &Vertex{ID: uuid.Max.String()}, true, true},
		{handle{&Property{"k", int32(1)}}, &Property{"k", int32(1)}, true, true},
		{handle{&Property{"k", int32(1)}}, &Property{"k", 1.0}, true, false},
	} {
		if Equal(c.a, c.b) != c.equal || Equal(c.b, c.a) != c.equal || Same(c.a, c.b) != c.same || Same(c.b, c.a) != c.same {
			t.Errorf("%v and %v: Equal %v and Same %v, want %v and %v", c.a, c.b, Equal(c.a, c.b), Same(c.a, c.b), c.equal, c.same)
		}
		if c.same && valueop.Hash(c.a) != valueop.Hash(c.b) || c.equal && valueop.EqualHash(c.a) != valueop.EqualHash(c.b) {
			t.Errorf("%v and %v hash differently", c.a, c.b)
		}
	}
}

func TestOrderOfFamiliesAndEdges(t *testing.T) {
	ascending := []any{
		nil, false, true, math.Inf(-1), dec("-1E+400"), int8(0), 0.1, float32(0.1), float64(1 << 53), int64(1<<53 + 1),
		dec("1E+400"), math.Inf(1), math.NaN(), Date(0), time.Unix(1, 0), "", "a", "😀", "\uffff", uuid.Max, uuid.Nil,
		&Vertex{ID: int32(2)}, handle{&Vertex{ID: int64(10)}}, &Edge{ID: "a"}, &VertexProperty{ID: "a"}, &Property{"a", "z"},
		&Property{"b", "a"}, &Path{}, NewSet("z", "a"), NewSet("b"), []any{}, []any{int32(1), "a"}, []any{"a"}, NewMap(),
		Entry{"a", nil}, Char('a'),
	}
	for i, a := range ascending {
		for j, b := range ascending {
			if got := Order(a, b); got != cmp.Compare(i, j) {
				t.Errorf("Order(%v, %v) = %d", a, b, got)
			}
		}
	}
}

func TestWhatCannotBeCompared(t *testing.T) {
	for _, pair := range [][2]any{
		{"a", int32(1)}, {nil, false}, {math.NaN(), 1.0}, {[]any{1.0, "a"}, []any{2.0, 1.0}}, {Class("a"), Class("b")},
	} {
		if _, ok := Compare(pair[0], pair[1]); ok {
			t.Errorf("Compare took %v", pair)
		}
	}
}

func TestOrderIsTotal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first := valuegen.Storable(t)
		values := []any{first}
		for range 6 {
			values = append(values, valuegen.Similar(t, first), valuegen.Number(t))
		}
		slices.SortFunc(values, Order)
		for i, a := range values {
			for _, b := range values[i:] {
				if Order(a, b) > 0 || Order(a, b) != -Order(b, a) {
					t.Fatalf("%v and %v are out of order", a, b)
				}
			}
		}
	})
}

func TestEqualitiesAgreeWithHashesAndOrders(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := valuegen.Storable(t)
		b := valuegen.Similar(t, a)
		order, comparable := Compare(a, b)
		switch {
		case !Same(a, a):
			t.Fatalf("%v is not itself", a)
		case Equal(a, b) != (comparable && order == 0):
			t.Fatalf("Equal and Compare differ on %v and %v", a, b)
		case Equal(a, b) && valueop.EqualHash(a) != valueop.EqualHash(b), Same(a, b) && (valueop.Hash(a) != valueop.Hash(b) || Order(a, b) != 0):
			t.Fatalf("%v and %v are one value, but hash or sort apart", a, b)
		case valueop.Contains(NewSet(b), a) != Equal(a, b):
			t.Fatalf("Contains and Equal differ on %v and %v", a, b)
		}
	})
}

func TestIDText(t *testing.T) {
	for _, id := range []any{int8(8), int64(8), 8.0, float32(8), dec("8.0"), "8", &Edge{ID: "8"}, handle{&Vertex{ID: int32(8)}}} {
		if text, ok := valueop.IDText(id); !ok || text != "8" {
			t.Errorf("IDText(%v) = %q, %v", id, text, ok)
		}
	}
	for _, id := range []any{nil, 8.5, math.NaN(), math.Inf(1), true, []any{"8"}, handle{&Property{}}} {
		if text, ok := valueop.IDText(id); ok {
			t.Errorf("IDText(%v) = %q", id, text)
		}
	}
}

func TestScalarsAreComparedWithoutAllocating(t *testing.T) {
	values := []any{"marko", int32(1000), int64(1000), 0.5, true, nil, time.Now(), uuid.Max, handle{&Vertex{ID: int64(1000)}}}
	allocations := testing.AllocsPerRun(10, func() {
		for _, a := range values {
			for _, b := range values {
				_, _, _, _, _ = Equal(a, b), Same(a, b), Order(a, b), valueop.Hash(a), valueop.EqualHash(a)
			}
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkEqualAcrossTypes(b *testing.B) {
	var x, y any = int32(1000), int64(1000)
	for b.Loop() {
		Equal(x, y)
	}
}
