package datagraph

import (
	"math/bits"

	"github.com/trellis/trellis/internal/pgraph"
)

// eachOfTypes visits the elements of some types by age, and records no read.
func (tx *transaction) eachOfTypes(kind pgraph.Kind, types typeSet, visit func(pgraph.Num) error) error {
	drafts := &tx.drafts[kind]
	live := func(num pgraph.Num) error {
		if drafts.anyRemoved && drafts.get(num).removed {
			return nil
		}
		return visit(num)
	}
	return tx.eachStoredThenAdded(kind, types, func(c *chunk) error { return c.each(live) }, visit)
}

// scan visits, by age, the elements of some types that meet a query.
func (tx *transaction) scan(kind pgraph.Kind, types typeSet, q *pgraph.Query, visit func(pgraph.Num) error) error {
	const pagesPerWord = 64 / recordsPerPage
	stored := func(c *chunk) error {
		for i := range pagesPerWord * len(c.words) {
			if places := uint32(c.words[i/pagesPerWord] >> (i % pagesPerWord * recordsPerPage)); places != 0 {
				first := pgraph.Ref{Kind: kind, Num: pgraph.Num(c.number*numsPerChunk) + pgraph.Num(i*recordsPerPage)}
				if err := tx.scanPage(first, places, q, visit); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return tx.eachStoredThenAdded(kind, types, stored, func(num pgraph.Num) error { return tx.examine(pgraph.Ref{Kind: kind, Num: num}, q, visit) })
}

func (tx *transaction) eachStoredThenAdded(kind pgraph.Kind, types typeSet, visitStored func(*chunk) error, visitAdded func(pgraph.Num) error) error {
	drafts := &tx.drafts[kind]
	added := drafts.added
	err := tx.view.eachChunk(kind, types, func(c *chunk) error {
		if err := tx.Interrupted(); err != nil {
			return err
		}
		return visitStored(c)
	})
	for i := 0; i < len(added) && err == nil; i++ {
		if rec := drafts.get(added[i]).live(); rec != nil && types.has(rec.typ()) {
			err = visitAdded(added[i])
		}
		if err == nil && i%numsPerChunk == numsPerChunk-1 {
			err = tx.Interrupted()
		}
	}
	return err
}

// scanPage is examine for some places of a page, which it finds just once.
func (tx *transaction) scanPage(first pgraph.Ref, places uint32, q *pgraph.Query, visit func(pgraph.Num) error) error {
	page := tx.view.recordPage(first)
	if page == nil {
		return tx.view.err
	}
	where := make([]*boundCondition, 0, 4)
	for _, condition := range q.Where {
		where = append(where, tx.bound(condition))
	}
	for ; places != 0; places &= places - 1 {
		place := pgraph.Num(bits.TrailingZeros32(places))
		element := pgraph.Ref{Kind: first.Kind, Num: first.Num + place}
		var err error
		if tx.drafts[first.Kind].pages != nil || page.long&(1<<place) != 0 {
			err = tx.examine(element, q, visit)
		} else if tx.examined++; tx.meetsAll(where, page.record(place).props(first.Kind)) {
			tx.reads.noteContent(element)
			err = visit(element.Num)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (tx *transaction) meetsAll(where []*boundCondition, list props) bool {
	for _, condition := range where {
		if !condition.metBy(tx, list) {
			return false
		}
	}
	return true
}

// examine visits an element if it meets a query.
func (tx *transaction) examine(element pgraph.Ref, q *pgraph.Query, visit func(pgraph.Num) error) error {
	tx.examined++
	if !tx.meets(q, element.Kind, tx.record(element)) {
		return nil
	}
	tx.reads.noteContent(element)
	return visit(element.Num)
}
