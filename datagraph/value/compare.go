package value

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/internal/values/valuebase"
)

// familyOf returns the family of v.
func familyOf(v any) valuebase.Family {
	switch v.(type) {
	case string:
		return valuebase.StringFamily
	case int8, int16, int32, int64, float32, float64, *big.Int, Decimal:
		return valuebase.NumberFamily
	case nil:
		return valuebase.NullFamily
	case bool:
		return valuebase.BooleanFamily
	case time.Time, Date, Timestamp:
		return valuebase.DateFamily
	case uuid.UUID:
		return valuebase.UUIDFamily
	case *Path:
		return valuebase.PathFamily
	case *Set, *BulkSet:
		return valuebase.SetFamily
	case []any:
		return valuebase.ListFamily
	case *Map, *Tree:
		return valuebase.MapFamily
	case Entry:
		return valuebase.EntryFamily
	case Char:
		return valuebase.CharFamily
	case []byte:
		return valuebase.BinaryFamily
	case Duration:
		return valuebase.DurationFamily
	}
	if structure := structureOf(v); structure != 0 {
		return valuebase.VertexFamily + valuebase.Family(structure-valuebase.IsVertex)
	}
	return valuebase.OtherFamily
}

// Equal is P.eq: numbers are equal across their types, at any depth, and NaN
// equals nothing.
func Equal(a, b any) bool {
	switch x := a.(type) {
	case string:
		y, ok := b.(string)
		return ok && x == y
	case int32:
		if y, ok := valuebase.FixedInt(b); ok {
			return int64(x) == y
		}
	case int64:
		if y, ok := valuebase.FixedInt(b); ok {
			return x == y
		}
	case []any:
		y, ok := b.([]any)
		return ok && slices.EqualFunc(x, y, Equal)
	case *Vertex, *Edge, *VertexProperty, valuebase.Attached:
		if structureOf(a) != valuebase.IsProperty {
			return Same(a, b)
		}
	}
	order, ok := compare(a, b, false)
	return ok && order == 0
}

// Compare orders a and b for P.lt and its kin. It reports false when they cannot
// be compared: they are of different families, one is NaN, or that is so of a
// pair of their members.
func Compare(a, b any) (int, bool) { return compare(a, b, false) }

// Order orders any two values, for order(): by family, and then within it. NaN
// is the last number.
func Order(a, b any) int {
	order, _ := compare(a, b, true)
	return order
}

// compare is Order when total is set, and otherwise Compare.
func compare(a, b any, total bool) (int, bool) {
	if order, ok := compareCommon(a, b); ok {
		return order, true
	}
	family, other := familyOf(a), familyOf(b)
	if family != other {
		return cmp.Compare(family, other), total
	}
	switch family {
	case valuebase.NumberFamily:
		return compareNumbers(a, b, total), total || !valuebase.IsNaN(a) && !valuebase.IsNaN(b)
	case valuebase.VertexFamily, valuebase.EdgeFamily, valuebase.VertexPropertyFamily:
		if Same(a, b) {
			return 0, true
		}
		return compare(idOf(a), idOf(b), total)
	case valuebase.PropertyFamily:
		return compareEntries(propertyEntry(a), propertyEntry(b), total)
	case valuebase.EntryFamily:
		return compareEntries(a.(Entry), b.(Entry), total)
	case valuebase.SetFamily:
		return compareRuns(sortedRuns(a), sortedRuns(b), total)
	case valuebase.PathFamily, valuebase.ListFamily, valuebase.MapFamily:
		return compareLists(membersOf(a), membersOf(b), total)
	case valuebase.OtherFamily:
		return compareOthers(a, b, total)
	}
	return compareScalars(a, b), true
}

// compareCommon is the fast path, for the usual pairs of types.
func compareCommon(a, b any) (int, bool) {
	switch x := a.(type) {
	case string:
		if y, ok := b.(string); ok {
			return valuebase.CompareStrings(x, y), true
		}
	case int32:
		if y, ok := valuebase.FixedInt(b); ok {
			return cmp.Compare(int64(x), y), true
		}
	case int64:
		if y, ok := valuebase.FixedInt(b); ok {
			return cmp.Compare(x, y), true
		}
	case float64:
		if y, ok := b.(float64); ok && !math.IsNaN(x) && !math.IsNaN(y) {
			return cmp.Compare(x, y), true
		}
	}
	return 0, false
}

// compareScalars takes two values of one family.
func compareScalars(a, b any) int {
	switch x := a.(type) {
	case bool:
		if y := b.(bool); x && !y {
			return 1
		} else if y && !x {
			return -1
		}
	case time.Time, Date, Timestamp:
		s, _ := Time(a)
		t, _ := Time(b)
		return compareTimes(s, t)
	case uuid.UUID: // as two signed halves, which is Java's order
		y := b.(uuid.UUID)
		half := func(b []byte) int64 { return int64(binary.BigEndian.Uint64(b)) }
		return cmp.Or(cmp.Compare(half(x[:8]), half(y[:8])), cmp.Compare(half(x[8:]), half(y[8:])))
	case Char:
		return cmp.Compare(x, b.(Char))
	case []byte:
		return bytes.Compare(x, b.([]byte))
	case Duration:
		y := b.(Duration)
		return cmp.Or(cmp.Compare(x.Seconds, y.Seconds), cmp.Compare(x.Nanos, y.Nanos))
	}
	return 0
}

// compareTimes goes by instant and then, as Java does, by offset.
func compareTimes(a, b time.Time) int {
	if order := cmp.Or(cmp.Compare(a.Unix(), b.Unix()), cmp.Compare(a.Nanosecond(), b.Nanosecond())); order != 0 {
		return order
	}
	_, x := a.Zone()
	_, y := b.Zone()
	return cmp.Compare(x, y)
}

// membersOf returns what a collection is compared by: the items of a list or path,
// and in Order the items of a set or the entries of a map. The caller must not
// change the slice.
func membersOf(collection any) []any {
	if m, ok := AsMap(collection); ok {
		entries := m.Entries()
		slices.SortFunc(entries, Order)
		return entries
	}
	items, _ := Items(collection)
	if familyOf(collection) == valuebase.SetFamily {
		return slices.SortedFunc(slices.Values(items), Order)
	}
	return items
}

func compareEntries(a, b Entry, total bool) (int, bool) {
	return compareLists([]any{a.Key, a.Value}, []any{b.Key, b.Value}, total)
}

// compareLists goes on past the first difference unless the order is total,
// because every pair must be comparable.
func compareLists(a, b []any, total bool) (int, bool) {
	first := 0
	for i := range min(len(a), len(b)) {
		order, ok := compare(a[i], b[i], total)
		if !ok || total && order != 0 {
			return order, ok
		}
		first = cmp.Or(first, order)
	}
	return cmp.Or(first, cmp.Compare(len(a), len(b))), true
}

// run is an item of a set with its bulk, so that no bulk set need be expanded.
type run struct {
	item any
	bulk int64
}

func sortedRuns(set any) (runs []run) {
	switch set := set.(type) {
	case *Set:
		for _, item := range set.Items() {
			runs = append(runs, run{item, 1})
		}
	case *BulkSet:
		for item, bulk := range set.All() {
			runs = append(runs, run{item, bulk})
		}
	}
	slices.SortFunc(runs, func(a, b run) int { return Order(a.item, b.item) })
	return runs
}

// compareRuns is compareLists on the expansions of a and b, which it uses up.
func compareRuns(a, b []run, total bool) (int, bool) {
	first := 0
	for len(a) > 0 && len(b) > 0 {
		order, ok := compare(a[0].item, b[0].item, total)
		if !ok || total && order != 0 {
			return order, ok
		}
		first = cmp.Or(first, order)
		shared := min(a[0].bulk, b[0].bulk)
		if a[0].bulk -= shared; a[0].bulk == 0 {
			a = a[1:]
		}
		if b[0].bulk -= shared; b[0].bulk == 0 {
			b = b[1:]
		}
	}
	return cmp.Or(first, cmp.Compare(len(a), len(b))), true
}

func compareOthers(a, b any, total bool) (int, bool) {
	if Same(a, b) {
		return 0, true
	}
	if !total {
		return 0, false
	}
	return cmp.Or(strings.Compare(javaClass(a), javaClass(b)), valuebase.CompareStrings(String(a), String(b))), true
}

// contains reports whether a list, set or bulk set has a member that is Equal to v.
func contains(collection, v any) bool {
	var members []any
	var index *table
	switch c := collection.(type) {
	case []any:
		members = c
	case *Set:
		if c != nil {
			members, index = c.table.keys, &c.table
		}
	case *BulkSet:
		members, index = c.table.keys, &c.table
	}
	if index != nil {
		switch familyOf(v) {
		case valuebase.StringFamily, valuebase.UUIDFamily, valuebase.VertexFamily, valuebase.EdgeFamily, valuebase.VertexPropertyFamily: // where Equal is Same
			return index.find(v) >= 0
		}
	}
	return slices.ContainsFunc(members, func(member any) bool { return Equal(v, member) })
}
