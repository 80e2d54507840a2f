package datagraph

import (
	"iter"

	"github.com/trellis/trellis/internal/pgraph"
)

// buffer is all that a transaction has written. Everything but drafts is
// derived, to make reading one's own writes cheap.
type buffer struct {
	drafts [2]drafts // by Kind
	bytes  int64
	counts [2]map[pgraph.TypeNum]int64 // by Kind
	// ids finds the drafts whose ids are not their numbers. It may be stale.
	ids [seriesCount]map[string]pgraph.Num
	// lastPropertyID is the highest that this transaction has drawn.
	lastPropertyID uint64

	// newEdges holds the first linked of the added edges, by vertex. It is only
	// brought up to date when adjacency is read, which a load never does.
	newEdges [2]map[pgraph.Num][]pgraph.Run // by side
	linked   int

	indexes    map[pgraph.TypeNum]*localIndex
	remembered map[pgraph.TypeNum]*localValues

	undo       []undoStep
	savepoints int
}

type undoStep struct {
	element pgraph.Ref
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
func (tx *transaction) setDraft(element pgraph.Ref, next draft) {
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

func (b *buffer) addToCounts(kind pgraph.Kind, typ pgraph.TypeNum, delta int64) {
	if b.counts[kind] == nil {
		b.counts[kind] = map[pgraph.TypeNum]int64{}
	}
	b.counts[kind][typ] += delta
}

func (tx *transaction) Savepoint() pgraph.Savepoint {
	tx.savepoints++
	return pgraph.Savepoint{Undo: len(tx.undo), Depth: tx.savepoints - 1, Life: tx.life}
}

func (tx *transaction) RollbackTo(savepoint pgraph.Savepoint) {
	for savepoint.Life == tx.life && len(tx.undo) > savepoint.Undo {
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

func (tx *transaction) Release(savepoint pgraph.Savepoint) {
	if savepoint.Life != tx.life {
		return
	}
	if tx.savepoints = min(tx.savepoints, savepoint.Depth); tx.savepoints == 0 {
		tx.undo = nil
	}
}

func (tx *transaction) Dirty() bool {
	return tx.drafts[pgraph.VertexKind].pages != nil || tx.drafts[pgraph.EdgeKind].pages != nil
}

func (tx *transaction) IsNew(element pgraph.Ref) bool {
	return tx.drafts[element.Kind].get(element.Num).added
}

func (tx *transaction) Changes() iter.Seq2[pgraph.Ref, pgraph.Change] {
	return func(yield func(pgraph.Ref, pgraph.Change) bool) {
		for kind := range tx.drafts {
			for num, d := range tx.drafts[kind].changed() {
				if !yield(pgraph.Ref{Kind: pgraph.Kind(kind), Num: num}, d.change()) {
					return
				}
			}
		}
	}
}
