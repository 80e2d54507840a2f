package datagraph

import "math/bits"

// eachOfTypes visits the elements of some types by age, and records no read.
func (tx *Tx) eachOfTypes(kind Kind, types typeSet, visit func(Num) error) error {
	drafts := &tx.drafts[kind]
	live := func(num Num) error {
		if drafts.anyRemoved && drafts.get(num).removed {
			return nil
		}
		return visit(num)
	}
	return tx.eachStoredThenAdded(kind, types, func(c *chunk) error { return c.each(live) }, visit)
}

// scan visits, by age, the elements of some types that meet a query.
func (tx *Tx) scan(kind Kind, types typeSet, q *Query, visit func(Num) error) error {
	const pagesPerWord = 64 / recordsPerPage
	stored := func(c *chunk) error {
		for i := range pagesPerWord * len(c.words) {
			if places := uint32(c.words[i/pagesPerWord] >> (i % pagesPerWord * recordsPerPage)); places != 0 {
				first := Ref{kind, Num(c.number*numsPerChunk) + Num(i*recordsPerPage)}
				if err := tx.scanPage(first, places, q, visit); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return tx.eachStoredThenAdded(kind, types, stored, func(num Num) error { return tx.examine(Ref{kind, num}, q, visit) })
}

func (tx *Tx) eachStoredThenAdded(kind Kind, types typeSet, visitStored func(*chunk) error, visitAdded func(Num) error) error {
	drafts := &tx.drafts[kind]
	added := drafts.added
	err := tx.view.eachChunk(kind, types, func(c *chunk) error {
		if err := tx.interrupted(); err != nil {
			return err
		}
		return visitStored(c)
	})
	for i := 0; i < len(added) && err == nil; i++ {
		if rec := drafts.get(added[i]).live(); rec != nil && types.has(rec.typ()) {
			err = visitAdded(added[i])
		}
		if err == nil && i%numsPerChunk == numsPerChunk-1 {
			err = tx.interrupted()
		}
	}
	return err
}

// scanPage is examine for some places of a page, which it finds just once.
func (tx *Tx) scanPage(first Ref, places uint32, q *Query, visit func(Num) error) error {
	page := tx.view.recordPage(first)
	if page == nil {
		return tx.view.err
	}
	q.bind(tx)
	for ; places != 0; places &= places - 1 {
		place := Num(bits.TrailingZeros32(places))
		element := Ref{first.Kind, first.Num + place}
		var err error
		if tx.drafts[first.Kind].pages != nil || page.long&(1<<place) != 0 {
			err = tx.examine(element, q, visit)
		} else if tx.examined++; q.metByProps(tx, page.record(place).props(first.Kind)) {
			tx.reads.noteContent(element)
			err = visit(element.Num)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// examine visits an element if it meets a query.
func (tx *Tx) examine(element Ref, q *Query, visit func(Num) error) error {
	tx.examined++
	if !q.metBy(tx, element.Kind, tx.record(element)) {
		return nil
	}
	tx.reads.noteContent(element)
	return visit(element.Num)
}
