package datagraph

import (
	"iter"
	"maps"
	"slices"
)

// Change is the net effect of a transaction on one element.
type Change uint8

// The changes.
const (
	Added Change = iota + 1
	Changed
	Removed
)

// draft is an element as a transaction has left it. With a nil record the
// transaction has not touched it. A removed element keeps its last record.
type draft struct {
	record         record
	added, removed bool
}

// live returns the record, or nil if the element is removed.
func (d draft) live() record {
	if d.removed {
		return nil
	}
	return d.record
}

// change is 0 for an element that is untouched, or was added and then removed.
func (d draft) change() Change {
	switch {
	case d.record == nil || d.added && d.removed:
		return 0
	case d.added:
		return Added
	case d.removed:
		return Removed
	}
	return Changed
}

// draftPage holds the drafts of one page of records.
type draftPage struct {
	records        [recordsPerPage]record
	added, removed uint32
}

func (p *draftPage) get(place Num) draft {
	return draft{p.records[place], p.added&(1<<place) != 0, p.removed&(1<<place) != 0}
}

// drafts holds a transaction's writes to the elements of one kind.
type drafts struct {
	pages      map[uint64]*draftPage
	last       *draftPage // may be nil, for a page that is known to be clean
	lastNumber uint64
	// added lists the new elements in order, even those since removed.
	added      []Num
	anyRemoved bool
}

func (ds *drafts) get(n Num) draft {
	if ds.pages == nil {
		return draft{}
	}
	if number := uint64(n / recordsPerPage); number != ds.lastNumber {
		ds.last, ds.lastNumber = ds.pages[number], number
	}
	if ds.last == nil {
		return draft{}
	}
	return ds.last.get(n % recordsPerPage)
}

func (ds *drafts) set(n Num, d draft) {
	number, place := uint64(n/recordsPerPage), n%recordsPerPage
	if ds.last == nil || number != ds.lastNumber {
		if ds.pages == nil {
			ds.pages = map[uint64]*draftPage{}
		}
		if ds.last, ds.lastNumber = ds.pages[number], number; ds.last == nil {
			ds.last = new(draftPage)
			ds.pages[number] = ds.last
		}
	}
	page := ds.last
	page.records[place] = d.record
	page.added, page.removed = withBit(page.added, place, d.added), withBit(page.removed, place, d.removed)
	ds.anyRemoved = ds.anyRemoved || d.removed
}

func withBit(bits uint32, place Num, on bool) uint32 {
	if on {
		return bits | 1<<place
	}
	return bits &^ (1 << place)
}

func (ds *drafts) pageNumbers() []uint64 { return slices.Sorted(maps.Keys(ds.pages)) }

// changed yields, in order, the elements on which there is a net effect.
func (ds *drafts) changed() iter.Seq2[Num, draft] {
	return func(yield func(Num, draft) bool) {
		for _, number := range ds.pageNumbers() {
			page := ds.pages[number]
			for place := range Num(recordsPerPage) {
				if d := page.get(place); d.change() != 0 && !yield(Num(number*recordsPerPage)+place, d) {
					return
				}
			}
		}
	}
}

// buffer is all that a transaction has written. Everything but drafts is
// derived, to make reading one's own writes cheap.
type buffer struct {
	drafts [2]drafts // by Kind
	bytes  int64
	counts map[label]int64
	// ids finds the drafts whose ids are not their numbers. It may be stale.
	ids [seriesCount]map[string]Num
	// lastPropertyID is the highest that this transaction has drawn.
	lastPropertyID uint64

	// newEdges holds the first linked of the added edges, by vertex. It is only
	// brought up to date when adjacency is read, which a load never does.
	newEdges [2]map[Num][]Run // by side
	linked   int

	indexes    map[TypeNum]*localIndex
	remembered map[TypeNum]*localValues

	undo       []undoStep
	savepoints int
}

type undoStep struct {
	element Ref
	before  draft
}

// draftOverhead is what a draft costs beside its record.
const draftOverhead = 48

func (d draft) size() int64 {
	if d.record == nil {
		return 0
	}
	return draftOverhead + int64(len(d.live()))
}

// setDraft is the one way to change an element, and keeps all that is derived.
func (tx *Tx) setDraft(element Ref, next draft) {
	drafts := &tx.drafts[element.Kind]
	before := drafts.get(element.Num)
	was, now := before.live(), next.live()
	if before.record == nil && !next.added {
		was = tx.view.record(element)
	}
	if next.record == nil {
		now = tx.view.record(element)
	}
	drafts.set(element.Num, next)
	tx.bytes += next.size() - before.size()

	if was == nil && now != nil {
		tx.addToCounts(element.Kind, now.typ(), 1)
	} else if was != nil && now == nil {
		tx.addToCounts(element.Kind, was.typ(), -1)
	}
	tx.noteIDs(element, now)
	tx.updateLocalIndexes(element, was, now)
	for key, local := range tx.remembered {
		local.note(key, element, now)
	}
}

func (b *buffer) addToCounts(kind Kind, typ TypeNum, delta int64) {
	if b.counts == nil {
		b.counts = map[label]int64{}
	}
	b.counts[label{kind, typ}] += delta
}

// Savepoint is a state of a transaction's writes that it can go back to.
type Savepoint struct{ undo, depth, life int }

// Savepoint marks the present state. Each must be ended by RollbackTo or by
// Release, the latest first. A commit or rollback ends them all.
func (tx *Tx) Savepoint() Savepoint {
	tx.savepoints++
	return Savepoint{len(tx.undo), tx.savepoints - 1, tx.life}
}

// RollbackTo undoes the writes since a savepoint, and ends it. Reads are not
// forgotten, since what they found may have been acted on.
func (tx *Tx) RollbackTo(savepoint Savepoint) {
	for savepoint.life == tx.life && len(tx.undo) > savepoint.undo {
		step := tx.undo[len(tx.undo)-1]
		tx.undo = tx.undo[:len(tx.undo)-1]
		if now := tx.drafts[step.element.Kind].get(step.element.Num); now.added && step.before.record == nil {
			// Handles on it may be about, so it stays, as a removed element.
			step.before = draft{record: now.record, added: true, removed: true}
		}
		tx.setDraft(step.element, step.before)
	}
	tx.Release(savepoint)
}

// Release ends a savepoint, if it has not ended, and keeps the writes since.
func (tx *Tx) Release(savepoint Savepoint) {
	if savepoint.life != tx.life {
		return
	}
	if tx.savepoints = min(tx.savepoints, savepoint.depth); tx.savepoints == 0 {
		tx.undo = nil
	}
}

// Dirty reports whether the transaction has written anything.
func (tx *Tx) Dirty() bool {
	return tx.drafts[VertexKind].pages != nil || tx.drafts[EdgeKind].pages != nil
}

// IsNew reports whether this transaction added the element.
func (tx *Tx) IsNew(element Ref) bool { return tx.drafts[element.Kind].get(element.Num).added }

// Changes yields each element on which the transaction has a net effect:
// vertices and then edges, in order.
func (tx *Tx) Changes() iter.Seq2[Ref, Change] {
	return func(yield func(Ref, Change) bool) {
		for kind := range tx.drafts {
			for num, d := range tx.drafts[kind].changed() {
				if !yield(Ref{Kind(kind), num}, d.change()) {
					return
				}
			}
		}
	}
}
