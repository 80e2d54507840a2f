package datagraph

import (
	"math"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/datagraph/value/codec"
)

// keyTest is a condition's predicate for the values of one property type, with
// the common cases ready to be decided on the stored bytes.
type keyTest struct {
	key       TypeNum
	predicate Predicate
	ranges    []Range

	onIntegers, onFloats, onText bool
	lowInteger, highInteger      int64   // inclusive
	lowFloat, highFloat          float64 // inclusive
	text                         Range
}

// bind resolves the condition's key, and converts its operands, for a catalog.
func (c *Condition) bind(tx *Tx) {
	stamp := tx.catalog.Stamp()
	if c.owner == tx && c.stamp == stamp {
		return
	}
	keys := tx.catalog.Keys(c.Key)
	c.owner, c.stamp, c.keys, c.tests = tx, stamp, typeSet{nums: keys}, make([]keyTest, len(keys))
	c.hint = c.keys.hint()
	var plain *keyTest
	for i, key := range keys {
		switch described := tx.catalog.Type(key); {
		case c.Predicate == nil:
		case described != nil && described.Converts:
			c.tests[i] = newKeyTest(c.Predicate.Convert(func(v any) any { return tx.catalog.Convert(key, v) }))
		case plain != nil:
			c.tests[i] = *plain
		default:
			c.tests[i], plain = newKeyTest(c.Predicate), &c.tests[i]
		}
		c.tests[i].key = key
	}
}

func newKeyTest(predicate Predicate) keyTest {
	ranges, exact := predicate.Ranges()
	t := keyTest{predicate: predicate, ranges: ranges}
	if !exact || len(ranges) != 1 {
		return t
	}
	r := ranges[0]
	if _, isText := r.Low.(string); isText && r.Form != Between {
		t.onText, t.text = true, r
		return t
	}
	if r.Form == Point {
		r.High, r.LowOpen, r.HighOpen = r.Low, false, false
	}
	if r.Low != nil || r.High != nil {
		t.setIntegerBounds(r)
		t.setFloatBounds(r)
	}
	return t
}

func (t *keyTest) setIntegerBounds(r Range) {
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

func (t *keyTest) setFloatBounds(r Range) {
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

func (t *keyTest) passes(tx *Tx, encoded []byte) bool {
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
			if t.text.Form == Prefixed && len(text) > len(wanted) {
				text = text[:len(wanted)]
			}
			return string(text) == wanted
		}
	}
	return t.predicate.Test(tx.decode(encoded))
}

// metBy tests a list of properties. The condition must have been bound.
func (c *Condition) metBy(tx *Tx, list props) bool {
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
func (c *Condition) testFor(tx *Tx, owner TypeNum) *keyTest {
	c.bind(tx)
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
		if r.Form != Point {
			return false
		}
	}
	return t.ranges != nil
}

// metBy tests a record, and records no read.
func (q *Query) metBy(tx *Tx, kind Kind, rec record) bool {
	q.bind(tx)
	return rec != nil && q.metByProps(tx, rec.props(kind))
}

func (q *Query) bind(tx *Tx) {
	for _, condition := range q.Where {
		condition.bind(tx)
	}
}

// metByProps needs the query bound.
func (q *Query) metByProps(tx *Tx, list props) bool {
	for _, condition := range q.Where {
		if !condition.metBy(tx, list) {
			return false
		}
	}
	return true
}
