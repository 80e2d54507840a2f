package datagraph

import (
	"slices"
	"strings"
	"sync/atomic"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// The fixture has the vertex labels a and b, and the edge labels e and f. Each
// has the single-valued key x and the key y, which may repeat.
const (
	typeA pgraph.TypeNum = iota + 1
	typeB
	typeE
	typeF
)

var (
	labelNames = []string{typeA: "a", typeB: "b", typeE: "e", typeF: "f"}
	lastStamp  atomic.Uint64
)

func keyOf(owner pgraph.TypeNum, name string) pgraph.TypeNum {
	return 10*owner + pgraph.TypeNum(name[0]-'x')
}

func kindOf(typ pgraph.TypeNum) pgraph.Kind { return pgraph.Kind((typ - 1) / 2) }

type testCatalog struct {
	stamp   uint64
	indexes []*pgraph.Index
}

func newCatalog(indexes ...*pgraph.Index) *testCatalog {
	return &testCatalog{lastStamp.Add(1), indexes}
}

func (c *testCatalog) Stamp() uint64                       { return c.stamp }
func (c *testCatalog) Indexes() []*pgraph.Index            { return c.indexes }
func (c *testCatalog) Convert(_ pgraph.TypeNum, v any) any { return v }

func (c *testCatalog) Type(num pgraph.TypeNum) *pgraph.Type {
	if num >= typeA && num <= typeF {
		return &pgraph.Type{Name: labelNames[num], Kind: kindOf(num)}
	}
	if owner := num / 10; owner >= typeA && owner <= typeF && num%10 < 2 {
		return &pgraph.Type{Name: string(rune('x' + num%10)), Kind: kindOf(owner), Owner: owner, Multi: num%10 == 1}
	}
	return nil
}

func (c *testCatalog) Labels(name string) []pgraph.TypeNum {
	if i := slices.Index(labelNames, name); i > 0 {
		return []pgraph.TypeNum{pgraph.TypeNum(i)}
	}
	return nil
}

func (c *testCatalog) Keys(name string) []pgraph.TypeNum {
	if name != "x" && name != "y" {
		return nil
	}
	return []pgraph.TypeNum{keyOf(typeA, name), keyOf(typeB, name), keyOf(typeE, name), keyOf(typeF, name)}
}

// catalogChange commits nothing but a catalog's indexes.
type catalogChange struct{ pgraph.Catalog }

func (c catalogChange) Commit(store.Writer, uint64) (pgraph.Catalog, error) { return c.Catalog, nil }

// inRanges passes the values in any of its ranges.
type inRanges []pgraph.Range

func (p inRanges) Ranges() ([]pgraph.Range, bool)         { return p, true }
func (p inRanges) Convert(func(any) any) pgraph.Predicate { return p }

func (p inRanges) Test(v any) bool {
	beyond := func(end any, open bool, sign int) bool {
		order, ok := value.Compare(v, end)
		return end == nil || ok && (order*sign > 0 || order == 0 && !open)
	}
	return slices.ContainsFunc(p, func(r pgraph.Range) bool {
		switch r.Form {
		case pgraph.Point:
			return value.Equal(v, r.Low)
		case pgraph.Prefixed:
			text, ok := v.(string)
			return ok && strings.HasPrefix(text, r.Low.(string))
		}
		return beyond(r.Low, r.LowOpen, 1) && beyond(r.High, r.HighOpen, -1)
	})
}

func whereEqual(key string, v any) *pgraph.Query {
	return &pgraph.Query{Where: []*pgraph.Condition{{Key: key, Predicate: inRanges{{Form: pgraph.Point, Low: v}}}}}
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

func open(t failer, s store.Store) *database {
	t.Helper()
	db, err := Open(s, pgraph.Options{})
	must(t, err)
	return db.(*database)
}

func begin(t failer, db *database, indexes ...*pgraph.Index) *transaction {
	t.Helper()
	tx, err := db.Begin(pgraph.TxOptions{})
	must(t, err)
	tx.SetCatalog(newCatalog(indexes...))
	return tx.(*transaction)
}

func addVertex(t failer, tx *transaction, typ pgraph.TypeNum, id, x any) pgraph.Num {
	t.Helper()
	num, err := tx.AddVertex(typ, id, []pgraph.Prop{{Key: keyOf(typ, "x"), Value: x}})
	must(t, err)
	return num
}

func addEdge(t failer, tx *transaction, typ pgraph.TypeNum, out, in pgraph.Num, x any) pgraph.Num {
	t.Helper()
	link, err := tx.AddEdge(typ, out, in, nil, []pgraph.Prop{{Key: keyOf(typ, "x"), Value: x}})
	must(t, err)
	return link.Edge
}

func selected(t failer, tx *transaction, kind pgraph.Kind, q *pgraph.Query) (nums []pgraph.Num) {
	t.Helper()
	must(t, tx.Select(kind, q, func(num pgraph.Num) error { nums = append(nums, num); return nil }))
	return nums
}

func problems(t failer, tx *transaction) (all []string) {
	t.Helper()
	must(t, tx.Check(func(problem string) { all = append(all, problem) }))
	return all
}
