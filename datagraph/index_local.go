package datagraph

import (
	"bytes"
	"slices"

	"github.com/tidwall/btree"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// localIndex is how a transaction's writes change an index: entries to put, and
// with a nil payload, entries to delete. Reads merge it with the store, and the
// commit writes it. For an index that the store lacks it holds every entry.
type localIndex = btree.BTreeG[entry]

// localIndex returns the changes to an index. It works them out on first use;
// from then on each write keeps them current.
func (tx *transaction) localIndex(x *shapedIndex) (*localIndex, error) {
	if local := tx.indexes[x.Num]; local != nil {
		return local, nil
	}
	built := slices.Contains(tx.view.head.indexes, x.Num)
	if built && tx.drafts[x.Kind].pages == nil {
		return nil, nil
	}
	local := btree.NewBTreeGOptions(func(a, b entry) bool { return bytes.Compare(a.key, b.key) < 0 },
		btree.Options{NoLocks: true})
	if built {
		for num, d := range tx.drafts[x.Kind].changed() {
			element := pgraph.Ref{Kind: x.Kind, Num: num}
			var was record
			if !d.added {
				was = tx.view.record(element)
			}
			tx.changeEntries(local, x, element, was, d.live())
		}
	} else if err := tx.buildIndex(local, x); err != nil {
		return nil, err
	}
	if tx.indexes == nil {
		tx.indexes = map[pgraph.TypeNum]*localIndex{}
	}
	tx.indexes[x.Num] = local
	return local, tx.view.err
}

func (tx *transaction) buildIndex(local *localIndex, x *shapedIndex) error {
	tx.reads.noteLabel(x.Kind, labelFilter{typ: x.Type}, true)
	return tx.eachOfTypes(x.Kind, onlyType(x.Type), func(num pgraph.Num) error {
		element := pgraph.Ref{Kind: x.Kind, Num: num}
		tx.changeEntries(local, x, element, nil, tx.record(element))
		return nil
	})
}

func (tx *transaction) updateLocalIndexes(element pgraph.Ref, was, now record) {
	if len(tx.indexes) == 0 {
		return
	}
	for _, x := range tx.currentShape().indexes {
		if local := tx.indexes[x.Num]; local != nil {
			tx.changeEntries(local, x, element, was, now)
		}
	}
}

func (tx *transaction) changeEntries(local *localIndex, x *shapedIndex, element pgraph.Ref, was, now record) {
	before, after := tx.entries(x, element, was), tx.entries(x, element, now)
	if slices.EqualFunc(before, after, entry.equal) {
		return
	}
	for _, e := range before {
		local.Set(entry{key: e.key})
	}
	for _, e := range after {
		local.Set(e)
	}
}

// prepareIndexes works out every index's changes, while the snapshot is open,
// and returns the numbers of the indexes that there will be.
func (tx *transaction) prepareIndexes() ([]pgraph.TypeNum, error) {
	var nums []pgraph.TypeNum
	for _, x := range tx.currentShape().indexes {
		if _, err := tx.localIndex(x); err != nil {
			return nil, err
		}
		nums = append(nums, x.Num)
	}
	slices.Sort(nums)
	return nums, nil
}

// writeIndexes takes the store from having the old indexes to having the new.
func (tx *transaction) writeIndexes(w store.Writer, old, next []pgraph.TypeNum) error {
	for _, num := range old {
		if !slices.Contains(next, num) {
			if err := deleteSpan(w, store.Prefix(makeKey(indexSpace, uint64(num)))); err != nil {
				return err
			}
		}
	}
	for _, num := range next {
		if local := tx.indexes[num]; local != nil {
			local.Scan(func(e entry) bool {
				if e.payload == nil {
					w.Delete(e.key)
				} else {
					store.PutSealed(w, e.key, e.payload)
				}
				return true
			})
			delete(tx.indexes, num) // a load needs the memory for the store's commit
		}
	}
	return nil
}

func deleteSpan(w store.Writer, span store.Span) error {
	var keys [][]byte
	err := w.Scan(span, func(key, _ []byte) bool {
		keys = append(keys, bytes.Clone(key))
		return true
	})
	for _, key := range keys {
		w.Delete(key)
	}
	return err
}
