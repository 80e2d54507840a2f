package datagraph

import (
	"slices"
	"strings"
	"sync/atomic"

	"github.com/trellis/trellis/datagraph/store"
	"github.com/trellis/trellis/datagraph/value"
)

// The fixture has the vertex labels a and b, and the edge labels e and f. Each
// has the single-valued key x and the key y, which may repeat.
const (
	typeA TypeNum = iota + 1
	typeB
	typeE
	typeF
)

var (
	labelNames = []string{typeA: "a", typeB: "b", typeE: "e", typeF: "f"}
	lastStamp  atomic.Uint64
)

func keyOf(owner TypeNum, name string) TypeNum { return 10*owner + TypeNum(name[0]-'x') }

func kindOf(typ TypeNum) Kind { return Kind((typ - 1) / 2) }

type testCatalog struct {
	stamp   uint64
	indexes []*Index
}

func newCatalog(indexes ...*Index) *testCatalog { return &testCatalog{lastStamp.Add(1), indexes} }

func (c *testCatalog) Stamp() uint64                { return c.stamp }
func (c *testCatalog) Indexes() []*Index            { return c.indexes }
func (c *testCatalog) Convert(_ TypeNum, v any) any { return v }

func (c *testCatalog) Type(num TypeNum) *Type {
	if num >= typeA && num <= typeF {
		return &Type{Name: labelNames[num], Kind: kindOf(num)}
	}
	if owner := num / 10; owner >= typeA && owner <= typeF && num%10 < 2 {
		return &Type{Name: string(rune('x' + num%10)), Kind: kindOf(owner), Owner: owner, Multi: num%10 == 1}
	}
	return nil
}

func (c *testCatalog) Labels(name string) []TypeNum {
	if i := slices.Index(labelNames, name); i > 0 {
		return []TypeNum{TypeNum(i)}
	}
	return nil
}

func (c *testCatalog) Keys(name string) []TypeNum {
	if name != "x" && name != "y" {
		return nil
	}
	return []TypeNum{keyOf(typeA, name), keyOf(typeB, name), keyOf(typeE, name), keyOf(typeF, name)}
}

// catalogChange commits nothing but a catalog's indexes.
type catalogChange struct{ Catalog }

func (c catalogChange) Commit(store.Writer, uint64) (Catalog, error) { return c.Catalog, nil }

// inRanges passes the values in any of its ranges.
type inRanges []Range

func (p inRanges) Ranges() ([]Range, bool)         { return p, true }
func (p inRanges) Convert(func(any) any) Predicate { return p }

func (p inRanges) Test(v any) bool {
	beyond := func(end any, open bool, sign int) bool {
		order, ok := value.Compare(v, end)
		return end == nil || ok && (order*sign > 0 || order == 0 && !open)
	}
	return slices.ContainsFunc(p, func(r Range) bool {
		switch r.Form {
		case Point:
			return value.Equal(v, r.Low)
		case Prefixed:
			text, ok := v.(string)
			return ok && strings.HasPrefix(text, r.Low.(string))
		}
		return beyond(r.Low, r.LowOpen, 1) && beyond(r.High, r.HighOpen, -1)
	})
}

func whereEqual(key string, v any) *Query {
	return &Query{Where: []*Condition{{Key: key, Predicate: inRanges{{Form: Point, Low: v}}}}}
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func open(t failer, s store.Store) *DB {
	t.Helper()
	db, err := Open(s, Options{})
	must(t, err)
	return db
}

func begin(t failer, db *DB, indexes ...*Index) *Tx {
	t.Helper()
	tx, err := db.Begin(TxOptions{})
	must(t, err)
	tx.SetCatalog(newCatalog(indexes...))
	return tx
}

func addVertex(t failer, tx *Tx, typ TypeNum, id, x any) Num {
	t.Helper()
	num, err := tx.AddVertex(typ, id, []Prop{{Key: keyOf(typ, "x"), Value: x}})
	must(t, err)
	return num
}

func addEdge(t failer, tx *Tx, typ TypeNum, out, in Num, x any) Num {
	t.Helper()
	link, err := tx.AddEdge(typ, out, in, nil, []Prop{{Key: keyOf(typ, "x"), Value: x}})
	must(t, err)
	return link.Edge
}

func selected(t failer, tx *Tx, kind Kind, q *Query) (nums []Num) {
	t.Helper()
	must(t, tx.Select(kind, q, func(num Num) error { nums = append(nums, num); return nil }))
	return nums
}

func problems(t failer, tx *Tx) (all []string) {
	t.Helper()
	must(t, tx.Check(func(problem string) { all = append(all, problem) }))
	return all
}
