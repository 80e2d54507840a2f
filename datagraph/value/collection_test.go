package value_test

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"

	"pgregory.net/rapid"

	. "github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/testkit/valuegen"
	"github.com/trellis/trellis/internal/values/valueop"
)

func TestMapBehavesAsAListOfEntries(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pool := rapid.SliceOfN(rapid.Custom(valuegen.Storable), 30, 30).Draw(t, "keys")
		m, model := valueop.NewMapSized(3), []any{}
		for step := range int64(120) {
			key := pool[rapid.IntRange(0, 1000).Draw(t, "key")%len(pool)]
			at := slices.IndexFunc(model, func(e any) bool { return Same(e.(Entry).Key, key) })
			if got, found := m.Get(key); found != (at >= 0) || found && got != model[at].(Entry).Value {
				t.Fatalf("Get(%v) = %v, %v in %v", key, got, found, model)
			}
			switch {
			case at < 0:
				m.Set(key, step)
				model = append(model, Entry{key, step})
			case step%4 == 0:
				m.Clone().Set(key, "only in the clone")
				m.Delete(key)
				model = slices.Delete(model, at, at+1)
			default:
				m.Set(key, step)
				model[at] = Entry{key, step}
			}
		}
		if !Same(m.Entries(), model) {
			t.Fatalf("got %v, want %v", m, model)
		}
	})
}

func TestHugeBulksAreCountedNotExpanded(t *testing.T) {
	a, b := NewBulkSet(), NewBulkSet()
	a.Add("x", math.MaxInt64)
	a.Add("x", 5)
	b.Add("x", math.MaxInt64-1)
	if a.Size() != math.MaxInt64 || Order(a, b) != 1 || Equal(a, b) || valueop.Size(a) > 1000 {
		t.Errorf("%v and %v", a, b)
	}
}

func TestTreeMergesPaths(t *testing.T) {
	a, b := NewTree(), NewTree()
	a.Child("x").Child("y")
	b.Child("x").Child("z")
	if a.Merge(b); a.String() != "{x={y={}, z={}}}" {
		t.Errorf("got %v", a)
	}
}

func TestDetachReachesEverywhereAndCopiesLittle(t *testing.T) {
	vertex, plain := &Vertex{ID: int64(1)}, []any{"a"}
	build := func(v any) []any {
		bulks, tree := NewBulkSet(), NewTree()
		bulks.Add(v, 2)
		tree.Child(v).Child(v)
		return []any{plain, v, NewSet(v), MapOf(v, []any{v}), Entry{v, v}, &Path{Objects: []any{v}}, bulks, tree}
	}
	attached := build(handle{vertex})
	detached := valueop.Detach(attached, true).([]any)
	if !reflect.DeepEqual(detached, build(vertex)) || !reflect.DeepEqual(attached, build(handle{vertex})) {
		t.Errorf("got %#v from %#v", detached, attached)
	}
	if &detached[0].([]any)[0] != &plain[0] {
		t.Error("a list without elements was copied")
	}
}

func TestNormalize(t *testing.T) {
	type name string
	seven := 7
	for _, c := range [][2]any{
		{7, int64(7)}, {&seven, int64(7)}, {(*int)(nil), nil}, {uint8(200), int16(200)}, {name("a"), "a"},
		{uint64(math.MaxUint64), must(valueop.ParseNumber("18446744073709551615"))},
		{[]byte{1}, []byte{1}}, {[2]string{"a", "b"}, []any{"a", "b"}}, {NewSet(1), NewSet(int64(1))},
		{-time.Nanosecond, Duration{Seconds: -1, Nanos: 999999999}},
		{map[string][]int{"b": {1}, "a": nil}, MapOf("a", []any{}, "b", []any{int64(1)})},
		{&Vertex{ID: 1}, &Vertex{ID: int64(1)}},
	} {
		if got, err := Normalize(c[0]); err != nil || !Same(got, c[1]) || String(got) != String(c[1]) {
			t.Errorf("Normalize(%#v) = %#v, %v", c[0], got, err)
		}
	}
	cycle := []any{nil}
	cycle[0] = cycle
	for code, v := range map[fault.Code]any{fault.LimitDepth: cycle, fault.Argument: []any{struct{}{}}} {
		if _, err := Normalize(v); !fault.Is(err, code) {
			t.Errorf("got %v, want %s", err, code)
		}
	}
}

func BenchmarkMapLookUp(b *testing.B) {
	for _, size := range []int{4, 10_000} {
		m := NewMap()
		for i := range size {
			m.Set("key"+strconv.Itoa(i), nil)
		}
		b.Run(strconv.Itoa(size), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				m.Get(m.Keys()[i%size])
			}
		})
	}
}
