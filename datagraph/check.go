package datagraph

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

func (tx *transaction) Check(report func(problem string)) error {
	if err := tx.Err(); err != nil {
		return err
	}
	c := &checker{
		tx:     &transaction{db: tx.db, view: newView(tx.view.reader, tx.view.head, nil), catalog: tx.catalog, ctx: tx.ctx},
		report: report,
		counts: map[label]uint64{},
	}
	for _, part := range []struct {
		space byte
		check func(key, payload []byte)
	}{
		{adjacencySpace, c.checkBlock},
		{labelSpace, c.checkChunk},
		{pageSpace, c.checkPage}, // after those two, to find what they lack
		{spillSpace, c.checkSpilled},
		{countSpace, c.checkCount},
		{idSpace, c.checkID},
		{indexSpace, c.checkEntry},
		{commitSpace, func(_, _ []byte) {}},
	} {
		if err := c.scan(part.space, part.check); err != nil {
			return err
		}
	}
	for l, count := range c.counts {
		c.problem("%s has no stored count, but %d elements", c.nameOf(l), count)
	}
	for _, x := range c.tx.currentShape().indexes {
		if !slices.Contains(tx.view.head.indexes, x.Num) {
			c.problem("the index %s is in the schema, but was never built", x.Name)
		}
	}
	return nil
}

type checker struct {
	tx     *transaction
	report func(string)

	linked   [2]pgraph.NumSet    // edges, by the side on which they were seen
	labelled [2][2]pgraph.NumSet // by Kind: in the index of all, and in that of their type
	counts   map[label]uint64
}

func (c *checker) problem(format string, args ...any) { c.report(fmt.Sprintf(format, args...)) }

func (c *checker) scan(space byte, check func(key, payload []byte)) error {
	var failed error
	err := c.tx.view.reader.Scan(store.Prefix([]byte{space}), func(key, sealed []byte) bool {
		if payload, err := store.Unseal(key, sealed); err != nil {
			c.problem("the entry %x fails its checksum", key)
		} else {
			check(key, payload)
		}
		// Damage met on the way is reported where the scan of its own space finds it.
		if fault.Is(c.tx.view.err, fault.Corrupt) {
			c.tx.view.err = nil
		}
		failed = c.tx.Interrupted()
		return failed == nil
	})
	if failed != nil {
		return failed
	}
	return err
}

func (c *checker) describe(element pgraph.Ref) string {
	if id := c.tx.ID(element); id != nil {
		return fmt.Sprintf("%s %s", element.Kind, value.String(id))
	}
	return fmt.Sprintf("the missing %s number %d", element.Kind, element.Num)
}

func (c *checker) nameOf(l label) string {
	if described := c.tx.catalog.Type(l.typ); described != nil {
		return fmt.Sprintf("the %s label %s", l.kind, described.Name)
	}
	if l.typ == 0 {
		return fmt.Sprintf("the set of every %s", l.kind)
	}
	return fmt.Sprintf("the unknown %s label %d", l.kind, l.typ)
}

// parts reads the numbers of a key whose first is a Kind.
func (c *checker) parts(key []byte, count int) ([]uint64, bool) {
	parts := make([]uint64, count)
	rest, ok := splitKey(key, parts)
	if ok = ok && len(rest) == 0 && parts[0] <= uint64(pgraph.EdgeKind); !ok {
		c.problem("the key %x is malformed", key)
	}
	return parts, ok
}

func (c *checker) checkBlock(key, payload []byte) {
	var list edgeList
	at, err := parseBlockKey(key)
	if err == nil {
		err = list.decode(key, payload, &c.tx.view.head)
	}
	if err != nil {
		c.problem("the block of edges %x is malformed", key)
		return
	}
	for i, edge := range list.edges {
		run := pgraph.Run{Type: at.typ, Direction: directionOf(at.side), Edges: list.edges, Others: list.others}
		if c.tx.Link(edge) != run.Link(at.vertex, i) || edge < at.floor || !c.linked[at.side].Add(edge) {
			c.problem("%s wrongly lists %s", c.describe(pgraph.Ref{Kind: pgraph.VertexKind, Num: at.vertex}), c.describe(pgraph.Ref{Kind: pgraph.EdgeKind, Num: edge}))
		}
	}
}

func (c *checker) checkChunk(key, payload []byte) {
	parts, ok := c.parts(key, 3)
	if !ok {
		return
	}
	l, bitmap := label{pgraph.Kind(parts[0]), pgraph.TypeNum(parts[1])}, chunk{number: parts[2]}
	bitmap.include(payload)
	_ = bitmap.each(func(num pgraph.Num) error {
		if rec := c.tx.record(pgraph.Ref{Kind: l.kind, Num: num}); rec == nil || l.typ != 0 && rec.typ() != l.typ {
			c.problem("%s wrongly lists %s", c.nameOf(l), c.describe(pgraph.Ref{Kind: l.kind, Num: num}))
		} else {
			c.labelled[l.kind][min(l.typ, 1)].Add(num)
		}
		return nil
	})
}

func (c *checker) checkPage(key, payload []byte) {
	parts, ok := c.parts(key, 2)
	var page storedPage
	if !ok {
		return
	}
	if page.decode(key, payload) != nil {
		c.problem("the page of records %x is malformed", key)
		return
	}
	for place, stored := range page {
		element := pgraph.Ref{Kind: pgraph.Kind(parts[0]), Num: pgraph.Num(parts[1]*recordsPerPage) + pgraph.Num(place)}
		if stored == nil {
			continue
		}
		if rec := c.tx.record(element); rec == nil {
			c.problem("the record of %s number %d cannot be read", element.Kind, element.Num)
		} else {
			c.checkRecord(element, rec)
			c.checkListed(element, rec)
		}
	}
}

func (c *checker) checkRecord(element pgraph.Ref, rec record) {
	h, list := rec.split(element.Kind)
	if described := c.tx.catalog.Type(h.typ); described == nil || described.Kind != element.Kind {
		c.problem("%s has a label that is not in the schema", c.describe(element))
	}
	props, err := propDecoder{c.tx.catalog, &c.tx.memo}.decode(nil, list, typeSet{all: true}, element.Kind == pgraph.VertexKind)
	if err != nil || list == nil || c.tx.ID(element) == nil {
		c.problem("the record of %s is malformed, or has a key that is not in the schema", c.describe(element))
	}
	for _, p := range props {
		if c.tx.catalog.Type(p.Key).Owner != h.typ {
			c.problem("%s has the key %s of another label", c.describe(element), p.Name)
		}
	}
	if element.Kind == pgraph.EdgeKind {
		for side, end := range [...]pgraph.Num{h.out, h.in} {
			if vertex := (pgraph.Ref{Kind: pgraph.VertexKind, Num: end}); c.tx.record(vertex) == nil {
				c.problem("%s dangles from %s", c.describe(element), c.describe(vertex))
			} else if !c.linked[side].Has(element.Num) {
				c.problem("%s is not listed by %s", c.describe(element), c.describe(vertex))
			}
		}
	}
}

// checkListed checks that an element is wherever it should be looked up.
func (c *checker) checkListed(element pgraph.Ref, rec record) {
	for i, l := range [...]label{{element.Kind, 0}, {element.Kind, rec.typ()}} {
		if c.counts[l]++; !c.labelled[element.Kind][i].Has(element.Num) {
			c.problem("%s is not listed by %s", c.describe(element), c.nameOf(l))
		}
	}
	eachIndexedID(element.Kind, rec, func(s series, name idName) {
		if c.tx.indexedHolders(s, name)[1] != element.Num {
			c.problem("the id %s in %s is not in the id index", name, c.describe(element))
		}
	})
	for _, x := range c.tx.currentShape().indexes {
		for _, e := range c.tx.entries(x, element, rec) {
			if payload, err := getSealed(c.tx.view.reader, e.key); err == nil && (payload == nil || !bytes.Equal(payload, e.payload)) {
				c.problem("%s is not in the index %s", c.describe(element), x.Name)
			}
		}
	}
}

func (c *checker) checkSpilled(key, payload []byte) {
	if parts, ok := c.parts(key, 2); ok && !bytes.Equal(c.tx.record(pgraph.Ref{Kind: pgraph.Kind(parts[0]), Num: pgraph.Num(parts[1])}), payload) {
		c.problem("the long record %x belongs to no element", key)
	}
}

func (c *checker) checkCount(key, payload []byte) {
	parts, ok := c.parts(key, 2)
	if !ok {
		return
	}
	l := label{pgraph.Kind(parts[0]), pgraph.TypeNum(parts[1])}
	if stored, _ := uvarint(payload); stored != c.counts[l] {
		c.problem("%s has a stored count of %d, but %d elements", c.nameOf(l), stored, c.counts[l])
	}
	delete(c.counts, l)
}

func (c *checker) checkID(key, payload []byte) {
	num, _ := uvarint(payload)
	held := false
	if len(key) >= 2 {
		element := pgraph.Ref{Kind: pgraph.VertexKind, Num: pgraph.Num(num)}
		if series(key[1]) == series(pgraph.EdgeKind) {
			element.Kind = pgraph.EdgeKind
		}
		eachIndexedID(element.Kind, c.tx.record(element), func(s series, name idName) {
			held = held || s == series(key[1]) && name.String() == string(key[2:])
		})
	}
	if !held {
		c.problem("the id index has a stale entry for %q", key[min(2, len(key)):])
	}
}

func (c *checker) checkEntry(key, _ []byte) {
	var num [1]uint64
	splitKey(key, num[:])
	x := c.tx.currentShape().find(pgraph.TypeNum(num[0]))
	if x == nil {
		c.problem("the index entry %x belongs to no index", key)
		return
	}
	element := pgraph.Ref{Kind: x.Kind, Num: entry{key: key}.num()}
	if !slices.ContainsFunc(c.tx.entries(x, element, c.tx.record(element)), func(e entry) bool { return bytes.Equal(e.key, key) }) {
		c.problem("the index %s has a stale entry for %s", x.Name, c.describe(element))
	}
}
