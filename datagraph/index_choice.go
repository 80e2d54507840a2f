package datagraph

import (
	"bytes"
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/values/codec"
)

// maxCombinations bounds the look-ups that within() on several keys multiplies to.
const maxCombinations = 4096

// indexUse is how an index serves a query on the elements of one type.
type indexUse struct {
	index *shapedIndex
	// equal holds the tests that fix the first keys, and ranged the one, if any,
	// that bounds the next.
	equal  []*keyTest
	ranged *keyTest
	// orderKey, if not 0, is the key whose order the entries come in.
	orderKey pgraph.TypeNum
	reverse  bool
}

func (u *indexUse) worth() int {
	worth := 4 * len(u.equal)
	if u.ranged != nil && u.ranged.ranges != nil {
		worth += 2
	}
	if u.orderKey != 0 {
		worth++
	}
	return worth
}

// chooseIndex returns the best use of an index for the elements of a type, or
// nil. With a direction it looks among the vertex-centric ones.
func (tx *transaction) chooseIndex(kind pgraph.Kind, typ pgraph.TypeNum, direction pgraph.Direction, q *pgraph.Query) *indexUse {
	var best *indexUse
	for _, x := range tx.currentShape().indexes {
		if !x.covers(kind, typ) || (x.Centric == 0) != (direction == 0) || x.Centric&direction != direction {
			continue
		}
		use := &indexUse{index: x, reverse: x.Descending}
		if q != nil && !q.NoIndex {
			tx.fit(use, typ, q)
		}
		// A sort key decides the order of edges, so its index is read even for nothing.
		if best == nil && (use.worth() > 0 || x.Primary) || best != nil && use.worth() > best.worth() {
			best = use
		}
	}
	return best
}

func (tx *transaction) fit(use *indexUse, typ pgraph.TypeNum, q *pgraph.Query) {
	combinations := 1
	for _, name := range use.index.Keys {
		test := tx.narrowestTest(typ, name, q)
		if test == nil {
			return
		}
		if test.points() && (combinations == 1 || combinations*len(test.ranges) <= maxCombinations) {
			combinations *= len(test.ranges)
			use.equal = append(use.equal, test)
			continue
		}
		use.ranged = test
		if name == q.OrderBy && combinations == 1 && !tx.catalog.Type(test.key).Multi {
			use.orderKey, use.reverse = test.key, q.Descending
		}
		return
	}
}

// narrowestTest picks among a query's conditions on one key. Two bounds on a
// single-valued key, as gt() and then lt() give, make one range.
func (tx *transaction) narrowestTest(typ pgraph.TypeNum, name string, q *pgraph.Query) *keyTest {
	var best *keyTest
	for _, condition := range q.Where {
		if condition.Key != name {
			continue
		}
		switch test := tx.bound(condition).testFor(tx, typ); {
		case test == nil:
		case best == nil || best.ranges == nil || test.points() && !best.points():
			best = test
		case len(best.ranges) == 1 && len(test.ranges) == 1 && !tx.catalog.Type(test.key).Multi:
			best = &keyTest{key: test.key, ranges: []pgraph.Range{closeRange(best.ranges[0], test.ranges[0])}}
		}
	}
	return best
}

// closeRange gives a the end that it lacks, if b has it.
func closeRange(a, b pgraph.Range) pgraph.Range {
	if a.Form == pgraph.Between && b.Form == pgraph.Between {
		if a.Low == nil {
			a.Low, a.LowOpen = b.Low, b.LowOpen
		}
		if a.High == nil {
			a.High, a.HighOpen = b.High, b.HighOpen
		}
	}
	return a
}

// spans returns the stretches of the index to read, in order and disjoint.
func (u *indexUse) spans(prefix []byte) []store.Span {
	prefixes := [][]byte{prefix}
	for _, test := range u.equal {
		parts := make([][]byte, len(test.ranges))
		for i, r := range test.ranges {
			parts[i], _ = codec.AppendKey([]byte{present}, r.Low)
		}
		prefixes = combine(prefixes, parts)
	}
	var spans []store.Span
	for _, prefix := range prefixes {
		switch {
		case u.ranged == nil:
			spans = append(spans, store.Prefix(prefix))
		case u.ranged.ranges == nil:
			spans = append(spans, store.Prefix(append(slices.Clip(prefix), present)))
		default:
			for _, r := range u.ranged.ranges {
				spans = append(spans, spanOf(slices.Concat(prefix, []byte{present}), r))
			}
		}
	}
	spans = disjoint(spans)
	if u.reverse {
		slices.Reverse(spans)
		for i := range spans {
			spans[i].Reverse = true
		}
	}
	return spans
}

// spanOf returns a span that holds the entries of every value in a range.
func spanOf(prefix []byte, r pgraph.Range) store.Span {
	prefix = slices.Clip(prefix)
	if text, ok := r.Low.(string); ok && r.Form == pgraph.Prefixed {
		return store.Prefix(codec.AppendKeyPrefix(prefix, text))
	}
	if r.Form == pgraph.Point {
		key, _ := codec.AppendKey(prefix, r.Low)
		return store.Prefix(key)
	}
	span := store.Prefix(prefix)
	if r.Low != nil {
		key, exact := codec.AppendKey(prefix, r.Low)
		_, familyEnd := codec.KeyFamily(r.Low)
		if span.Start, span.End = key, slices.Concat(prefix, familyEnd); exact && r.LowOpen {
			span.Start = store.Prefix(key).End
		}
	} else if r.High != nil {
		familyStart, _ := codec.KeyFamily(r.High)
		span.Start = slices.Concat(prefix, familyStart)
	}
	if r.High != nil {
		key, exact := codec.AppendKey(prefix, r.High)
		if span.End = store.Prefix(key).End; exact && r.HighOpen {
			span.End = key
		}
	}
	return span
}

// disjoint sorts spans, drops the empty ones and joins those that overlap.
func disjoint(spans []store.Span) []store.Span {
	slices.SortFunc(spans, func(a, b store.Span) int { return bytes.Compare(a.Start, b.Start) })
	joined := spans[:0]
	for _, span := range spans {
		switch last := len(joined) - 1; {
		case bytes.Compare(span.Start, span.End) >= 0:
		case last < 0 || bytes.Compare(joined[last].End, span.Start) < 0:
			joined = append(joined, span)
		case bytes.Compare(joined[last].End, span.End) < 0:
			joined[last].End = span.End
		}
	}
	return joined
}
