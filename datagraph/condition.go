package datagraph

import (
	"math"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/codec"
)

// keyTest is a condition's predicate for the values of one property type, with
// the common cases ready to be decided on the stored bytes.
type keyTest struct {
	key       pgraph.TypeNum
	predicate pgraph.Predicate
	ranges    []pgraph.Range

	onIntegers, onFloats, onText bool
	lowInteger, highInteger      int64   // inclusive
	lowFloat, highFloat          float64 // inclusive
	text                         pgraph.Range
}

// boundCondition is a condition with its key resolved, and its operands converted,
// for one state of a transaction's catalog.
type boundCondition struct {
	owner *transaction
	stamp uint64
	keys  typeSet
	hint  keyHint
	tests []keyTest // one for each of keys
}

func (tx *transaction) bound(condition *pgraph.Condition) *boundCondition {
	stamp := tx.catalog.Stamp()
	if c, ok := condition.Prepared.(*boundCondition); ok && c.owner == tx && c.stamp == stamp {
		return c
	}
	keys := tx.catalog.Keys(condition.Key)
	c := &boundCondition{owner: tx, stamp: stamp, keys: typeSet{nums: keys}, tests: make([]keyTest, len(keys))}
	c.hint, condition.Prepared = c.keys.hint(), c
	var plain *keyTest
	for i, key := range keys {
		switch described := tx.catalog.Type(key); {
		case condition.Predicate == nil:
		case described != nil && described.Converts:
			c.tests[i] = newKeyTest(condition.Predicate.Convert(func(v any) any { return tx.catalog.Convert(key, v) }))
		case plain != nil:
			c.tests[i] = *plain
		default:
			c.tests[i], plain = newKeyTest(condition.Predicate), &c.tests[i]
		}
		c.tests[i].key = key
	}
	return c
}

func newKeyTest(predicate pgraph.Predicate) keyTest {
	ranges, exact := predicate.Ranges()
	t := keyTest{predicate: predicate, ranges: ranges}
	if !exact || len(ranges) != 1 {
		return t
	}
	r := ranges[0]
	if _, isText := r.Low.(string); isText && r.Form != pgraph.Between {
		t.onText, t.text = true, r
		return t
	}
	if r.Form == pgraph.Point {
		r.High, r.LowOpen, r.HighOpen = r.Low, false, false
	}
	if r.Low != nil || r.High != nil {
		t.setIntegerBounds(r)
		t.setFloatBounds(r)
	}
	return t
}

func (t *keyTest) setIntegerBounds(r pgraph.Range) {
	low, lowOK := integerBound(r.Low, r.LowOpen, math.MinInt64, 1)
	high, highOK := integerBound(r.High, r.HighOpen, math.MaxInt64, -1)
	t.onIntegers, t.lowInteger, t.highInteger = lowOK && highOK, low, high
}

func integerBound(end any, open bool, unbounded, inward int64) (int64, bool) {
	if end == nil {
		return unbounded, true
	}
	n, ok := value.Int(end)
	if !open {
		return n, ok
	}
	return n + inward, ok && n != math.MinInt64 && n != math.MaxInt64
}

func (t *keyTest) setFloatBounds(r pgraph.Range) {
	low, lowOK := floatBound(r.Low, r.LowOpen, math.Inf(-1))
	high, highOK := floatBound(r.High, r.HighOpen, math.Inf(1))
	t.onFloats, t.lowFloat, t.highFloat = lowOK && highOK, low, high
}

// floatBound takes only ends that compare the same however they are promoted.
func floatBound(end any, open bool, unbounded float64) (float64, bool) {
	const exactInFloat = 1 << 24
	if end == nil {
		return unbounded, true
	}
	f, ok := end.(float64)
	if n, isInteger := value.Int(end); isInteger {
		f, ok = float64(n), -exactInFloat <= n && n <= exactInFloat
	}
	ok = ok && !math.IsNaN(f) && !math.IsInf(f, 0)
	if open {
		f = math.Nextafter(f, -unbounded)
	}
	return f, ok
}

func (t *keyTest) passes(tx *transaction, encoded []byte) bool {
	if t.predicate == nil {
		return true
	}
	if t.onIntegers {
		if n, ok := codec.Int(encoded); ok {
			return t.lowInteger <= n && n <= t.highInteger
		}
	}
	if t.onFloats {
		// The two zeros are left to the predicate, which knows their order.
		if f, ok := codec.Float(encoded); ok && f != 0 {
			return t.lowFloat <= f && f <= t.highFloat
		}
	}
	if t.onText {
		if text, ok := codec.Text(encoded); ok {
			wanted, _ := t.text.Low.(string)
			if t.text.Form == pgraph.Prefixed && len(text) > len(wanted) {
				text = text[:len(wanted)]
			}
			return string(text) == wanted
		}
	}
	return t.predicate.Test(tx.decode(encoded))
}

// metBy tests a list of properties.
func (c *boundCondition) metBy(tx *transaction, list props) bool {
	for list = list.skipTo(c.hint); len(list) > 0; list = list.skipTo(c.hint) {
		key, body, rest := list.next()
		for i := range c.tests {
			if c.tests[i].key == key && c.tests[i].passes(tx, body) {
				return true
			}
		}
		list = rest
	}
	return false
}

// testFor returns the test for the key that a label owns, or nil if it has none.
func (c *boundCondition) testFor(tx *transaction, owner pgraph.TypeNum) *keyTest {
	for i := range c.tests {
		if described := tx.catalog.Type(c.tests[i].key); described != nil && described.Owner == owner {
			return &c.tests[i]
		}
	}
	return nil
}

// points reports whether the test passes only values equal to given ones.
func (t *keyTest) points() bool {
	for _, r := range t.ranges {
		if r.Form != pgraph.Point {
			return false
		}
	}
	return t.ranges != nil
}

// meets tests a record against a query, and records no read.
func (tx *transaction) meets(q *pgraph.Query, kind pgraph.Kind, rec record) bool {
	list := rec.props(kind)
	for _, condition := range q.Where {
		if !tx.bound(condition).metBy(tx, list) {
			return false
		}
	}
	return rec != nil
}
