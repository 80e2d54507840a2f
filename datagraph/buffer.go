package datagraph

import "iter"

// Change is the net effect of a transaction on one element.
type Change uint8

// The changes.
const (
	Added Change = iota + 1
	Changed
	Removed
)

// buffer is all that a transaction has written. Everything but drafts is
// derived, to make reading one's own writes cheap.
type buffer struct {
	drafts [2]drafts // by Kind
	bytes  int64
	counts [2]map[TypeNum]int64 // by Kind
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
	if len(tx.remembered) > 0 {
		for key, local := range tx.remembered {
			local.note(key, element, now)
		}
	}
}

func (b *buffer) addToCounts(kind Kind, typ TypeNum, delta int64) {
	if b.counts[kind] == nil {
		b.counts[kind] = map[TypeNum]int64{}
	}
	b.counts[kind][typ] += delta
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
