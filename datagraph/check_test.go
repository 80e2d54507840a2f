package datagraph

import (
	"bytes"
	"encoding/binary"
	"testing"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/store/memory"
)

var checkedIndex = &pgraph.Index{Num: 100, Name: "byX", Kind: pgraph.VertexKind, Keys: []string{"x"}}

// checkedStore holds a graph with something in every space.
func checkedStore(t *testing.T, more action) store.Store {
	s := memory.New()
	tx := begin(t, open(t, s), checkedIndex)
	addEdge(t, tx, typeE, addVertex(t, tx, typeA, "named", longText+longText+longText), addVertex(t, tx, typeB, nil, "b"), 1.5)
	more(t, tx)
	must(t, tx.Commit(nil))
	return s
}

func entriesOf(t *testing.T, s store.Store) map[string][]byte {
	all := map[string][]byte{}
	snapshot, err := s.Snapshot()
	must(t, err)
	defer snapshot.Close()
	must(t, snapshot.Scan(store.Span{}, func(key, sealed []byte) bool { all[string(key)] = bytes.Clone(sealed); return true }))
	return all
}

// noticed reports whether opening or checking a store finds something wrong.
func noticed(t *testing.T, s store.Store) bool {
	db, err := Open(s, pgraph.Options{})
	var tx pgraph.Tx
	if err == nil {
		tx, err = db.Begin(pgraph.TxOptions{})
	}
	if err != nil {
		return fault.Is(err, fault.Corrupt)
	}
	tx.SetCatalog(newCatalog(checkedIndex))
	return problems(t, tx.(*transaction)) != nil
}

func TestCheckFindsEveryDamagedEntry(t *testing.T) {
	nothing := func(*testing.T, *transaction) {}
	if noticed(t, checkedStore(t, nothing)) {
		t.Fatal("a sound graph has problems")
	}
	damage := func(what, key string, change func(w store.Writer)) {
		s := checkedStore(t, nothing)
		must(t, s.Update(func(w store.Writer) error { change(w); return nil }))
		if !noticed(t, s) {
			t.Errorf("the entry %q was %s, and nothing was found", key, what)
		}
	}
	sound := entriesOf(t, checkedStore(t, nothing))
	for key, sealed := range sound {
		flipped := bytes.Clone(sealed)
		flipped[0] ^= 1
		damage("changed", key, func(w store.Writer) { w.Put([]byte(key), flipped) })
		if key[0] != commitSpace { // without which an open transaction merely conflicts
			damage("lost", key, func(w store.Writer) { w.Delete([]byte(key)) })
		}
	}
	// The entries of a larger graph have sound checksums, and disagree with the rest.
	for key, sealed := range entriesOf(t, checkedStore(t, func(t *testing.T, tx *transaction) {
		addEdge(t, tx, typeF, 1, addVertex(t, tx, typeA, "other", longText+longText+longText+"!"), 2.5)
	})) {
		if !bytes.Equal(sealed, sound[key]) && key[0] != commitSpace && key[0] != headSpace {
			damage("taken from another graph", key, func(w store.Writer) { w.Put([]byte(key), sealed) })
		}
	}
}

func TestADamagedRecordIsAnErrorAndNotAnAnswer(t *testing.T) {
	s := checkedStore(t, func(*testing.T, *transaction) {})
	key := spillKey(pgraph.Ref{Kind: pgraph.VertexKind, Num: 1})
	damaged := bytes.Replace(entriesOf(t, s)[string(key)], []byte("named"), []byte("nomad"), 1)
	must(t, s.Update(func(w store.Writer) error { w.Put(key, damaged); return nil }))
	tx := begin(t, open(t, s), checkedIndex)
	if id := tx.ID(pgraph.Ref{Kind: pgraph.VertexKind, Num: 1}); id != nil || !fault.Is(tx.Err(), fault.Corrupt) {
		t.Errorf("read %v, with the error %v", id, tx.Err())
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	s := memory.New()
	must(t, s.Update(func(w store.Writer) error {
		store.PutSealed(w, []byte{formatSpace}, binary.AppendUvarint(nil, 2))
		return nil
	}))
	if _, err := Open(s, pgraph.Options{}); !fault.Is(err, fault.Format) {
		t.Errorf("opening format 2 gave %v", err)
	}
}
