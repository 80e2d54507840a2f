package bolt

import (
	"bytes"

	"github.com/tidwall/btree"

	"github.com/trellis/trellis/internal/store"
)

// entry is one write. A nil value deletes the key.
type entry struct{ key, value []byte }

// weight is about what an entry takes in a table, and more than it takes in the
// log, even with a frame to itself. So one limit bounds both.
func (e entry) weight() int { return len(e.key) + len(e.value) + 64 }

// table holds writes that the file lacks. It is never changed once another
// goroutine can see it, and nil stands for an empty one.
type table = btree.BTreeG[entry]

// fork returns a table that starts as t does and shares its nodes until written.
func fork(t *table) *table {
	if t != nil {
		return t.Copy()
	}
	byKey := func(a, b entry) bool { return bytes.Compare(a.key, b.key) < 0 }
	// Each commit copies a path of nodes for each key, so they are kept narrow.
	return btree.NewBTreeGOptions(byKey, btree.Options{NoLocks: true, Degree: 8})
}

// tableCursor walks a table in a span's direction. Its key is nil at the end.
type tableCursor struct {
	entry
	iter    btree.IterG[entry]
	reverse bool
}

func (c *tableCursor) start(t *table, span store.Span) {
	if t == nil {
		return
	}
	c.iter.Init(t, false)
	c.reverse = span.Reverse
	switch {
	case !span.Reverse:
		c.land(c.iter.Seek(entry{key: span.Start}))
	case span.End != nil && c.iter.Seek(entry{key: span.End}):
		c.land(c.iter.Prev())
	default:
		c.land(c.iter.Last())
	}
}

// stop lets go of the table, and keeps the iterator's memory for the next scan.
func (c *tableCursor) stop() {
	c.iter.Release()
	c.entry = entry{}
}

func (c *tableCursor) advance() {
	if c.reverse {
		c.land(c.iter.Prev())
	} else {
		c.land(c.iter.Next())
	}
}

func (c *tableCursor) land(found bool) {
	c.entry = entry{}
	if found {
		c.entry = c.iter.Item()
	}
}
