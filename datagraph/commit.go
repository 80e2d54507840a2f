package datagraph

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

func (tx *transaction) Commit(participant pgraph.Participant) error {
	defer tx.Rollback()
	if err := tx.Err(); err != nil || participant == nil && !tx.Dirty() {
		return err
	}
	if err := tx.writable(); err != nil {
		return err
	}
	indexes, err := tx.prepareIndexes()
	if err != nil {
		return err
	}
	// An open snapshot could stand in the way of the very update that it waits for.
	tx.snapshot.Close()
	tx.view.reader = endedReader{}
	return tx.db.store.Update(func(w store.Writer) error {
		before, err := readHead(w)
		if err != nil {
			return err
		}
		catalog := tx.catalog
		if participant != nil {
			if catalog, err = participant.Commit(w, before.commit+1); err != nil {
				return err
			}
		}
		if !slices.Equal(before.indexes, tx.view.head.indexes) {
			return errConflict("the indexes have changed")
		}
		if err := tx.validate(newView(w, before, nil), catalog); err != nil {
			return err
		}
		return tx.apply(w, &before, indexes)
	})
}

// commitWriter turns a transaction's drafts into writes to the store.
type commitWriter struct {
	w     store.Writer
	cache *cache
	head  head

	labels *labelWriter
	log    logWriter
	edges  []edgeChange
	// ids holds the changes to the id index. The number 0 deletes.
	ids map[string]pgraph.Num
}

func (tx *transaction) apply(w store.Writer, before *head, indexes []pgraph.TypeNum) error {
	c := commitWriter{w: w, cache: tx.db.cacheFor(before), head: *before, labels: newLabelWriter(w)}
	if c.cache == nil {
		c.cache = newCache(before, tx.db.cacheBytes)
	}
	c.head.commit, c.head.run, c.head.indexes = before.commit+1, c.cache.run, indexes
	c.head.last[propertySeries] = max(c.head.last[propertySeries], tx.lastPropertyID)
	c.edges = make([]edgeChange, 0, len(tx.drafts[pgraph.EdgeKind].added))
	for kind := range tx.drafts {
		drafts := &tx.drafts[kind]
		drafts.run, drafts.added = nil, nil
		for _, number := range drafts.pageNumbers() {
			if err := c.writePage(pgraph.Kind(kind), number, drafts.pages[number], before); err != nil {
				return err
			}
			delete(drafts.pages, number) // a load's drafts are better freed as it goes
		}
	}
	adjacency := adjacencyWriter{w: w, before: before, cache: c.cache, commit: c.head.commit}
	if err := adjacency.write(c.edges); err != nil {
		return err
	}
	if err := c.labels.finish(); err != nil {
		return err
	}
	c.writeIDs()
	c.log.write(w, c.head.commit)
	c.head.write(w)
	return tx.writeIndexes(w, before.indexes, indexes)
}

// writePage merges drafts into a page as it is now, so that transactions which
// write neighbouring records do not conflict.
func (c *commitWriter) writePage(kind pgraph.Kind, number uint64, drafts *draftPage, before *head) error {
	key := pageKey(kind, number)
	var page storedPage
	if number*recordsPerPage <= before.last[kind] {
		if err := page.read(c.w, key); err != nil {
			return err
		}
	}
	changed := false
	for place := range pgraph.Num(recordsPerPage) {
		if d := drafts.get(place); d.change() != 0 {
			if err := c.writeRecord(pgraph.Ref{Kind: kind, Num: pgraph.Num(number*recordsPerPage) + place}, d, &page[place]); err != nil {
				return err
			}
			changed = true
		}
	}
	if changed {
		c.cache.records[kind].slot(number).marked.Store(c.head.commit)
		putOrDelete(c.w, key, page.encode())
	}
	return nil
}

// writeRecord puts a draft in its place in a page, and notes all that follows.
func (c *commitWriter) writeRecord(element pgraph.Ref, d draft, place *record) error {
	was, now := *place, d.live()
	if d.added != (was == nil) {
		return errConflict("another server has used the same element number")
	}
	wasSpilled := was.spilled()
	if wasSpilled {
		var err error
		if was, err = readSpilled(c.w, element); err != nil {
			return err
		}
	}
	c.noteIDs(element, was, now)
	c.cache.values.takeIn(c.head.commit, element, was, now)
	if *place = now; len(now) > maxInlineRecord {
		*place = record{}
		store.PutSealed(c.w, spillKey(element), slices.Clip(now))
	} else if wasSpilled {
		c.w.Delete(spillKey(element))
	}

	h, _ := d.record.split(element.Kind)
	c.log.add(element, d.change(), &h)
	if d.change() == pgraph.Changed {
		return nil
	}
	c.head.last[element.Kind] = max(c.head.last[element.Kind], uint64(element.Num))
	if element.Kind == pgraph.EdgeKind {
		c.edges = append(c.edges, edgeChange{h.out, element.Num, h.in, h.typ, d.removed})
	}
	if d.removed {
		return c.labels.flip(element, h.typ, -1)
	}
	return c.labels.flip(element, h.typ, 1)
}

func (c *commitWriter) noteIDs(element pgraph.Ref, was, now record) {
	set := func(s series, name idName, num pgraph.Num) {
		if c.ids == nil {
			c.ids = map[string]pgraph.Num{}
		}
		// An id may pass from one element to another, in either order.
		if key := string(idKey(s, name.String())); num != 0 || c.ids[key] == 0 {
			c.ids[key] = num
		}
		c.head.indexedIDs[s] |= name.sort
	}
	eachIndexedID(element.Kind, was, func(s series, name idName) { set(s, name, 0) })
	eachIndexedID(element.Kind, now, func(s series, name idName) { set(s, name, element.Num) })
}

func (c *commitWriter) writeIDs() {
	for _, key := range slices.Sorted(maps.Keys(c.ids)) {
		if num := c.ids[key]; num == 0 {
			c.w.Delete([]byte(key))
		} else {
			store.PutSealed(c.w, []byte(key), binary.AppendUvarint(make([]byte, 0, 8), uint64(num)))
		}
	}
}
