// Package memory is a store that lives as long as its process.
//
// The state is a copy-on-write B-tree that is never changed once published: an
// update works on a copy and swaps it in. So readers take no lock, and no
// snapshot is ever revoked.
package memory

import (
	"bytes"
	"sync"
	"sync/atomic"

	"github.com/tidwall/btree"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

type entry struct{ key, value []byte }

type tree = btree.BTreeG[entry]

type memoryStore struct {
	updating sync.Mutex
	current  atomic.Pointer[tree] // nil once closed
}

// New returns an empty store.
func New() store.Store {
	byKey := func(a, b entry) bool { return bytes.Compare(a.key, b.key) < 0 }
	s := &memoryStore{}
	// Each commit copies a path of nodes, so they are kept narrow.
	s.current.Store(btree.NewBTreeGOptions(byKey, btree.Options{NoLocks: true, Degree: 16}))
	return s
}

func errClosed() error { return fault.New(fault.Closed, "the graph is closed") }

func (s *memoryStore) Snapshot() (store.Snapshot, error) {
	current := s.current.Load()
	if current == nil {
		return nil, errClosed()
	}
	return &view{store: s, tree: current}, nil
}

func (s *memoryStore) Update(change func(store.Writer) error) error {
	s.updating.Lock()
	defer s.updating.Unlock()
	current := s.current.Load()
	if current == nil {
		return errClosed()
	}
	w := &writer{view: view{store: s, tree: current.Copy()}}
	defer w.Close()
	if err := change(w); err != nil {
		return err
	}
	if w.refused != nil {
		return w.refused
	}
	s.current.Store(w.tree)
	return nil
}

func (s *memoryStore) Close() error {
	s.updating.Lock()
	defer s.updating.Unlock()
	s.current.Store(nil)
	return nil
}

// view reads one tree.
type view struct {
	store *memoryStore
	tree  *tree // nil once closed
}

func (v *view) Err() error {
	if v.store.current.Load() == nil {
		return errClosed()
	}
	if v.tree == nil {
		return fault.New(fault.Closed, "the snapshot is closed")
	}
	return nil
}

func (v *view) Pause()        {}
func (v *view) Resume() error { return v.Err() }
func (v *view) Close()        { v.tree = nil }

func (v *view) Get(key []byte) ([]byte, error) {
	if err := v.Err(); err != nil {
		return nil, err
	}
	found, _ := v.tree.Get(entry{key: key})
	return found.value, nil
}

func (v *view) GetMany(keys [][]byte) ([][]byte, error) {
	if err := v.Err(); err != nil {
		return nil, err
	}
	values := make([][]byte, len(keys))
	for i, key := range keys {
		found, _ := v.tree.Get(entry{key: key})
		values[i] = found.value
	}
	return values, nil
}

func (v *view) Scan(span store.Span, visit func(key, value []byte) bool) error {
	if err := v.Err(); err != nil {
		return err
	}
	if !span.Reverse {
		v.tree.Ascend(entry{key: span.Start}, func(e entry) bool {
			return (span.End == nil || bytes.Compare(e.key, span.End) < 0) && visit(e.key, e.value)
		})
		return nil
	}
	descend := func(e entry) bool {
		return bytes.Equal(e.key, span.End) || bytes.Compare(e.key, span.Start) >= 0 && visit(e.key, e.value)
	}
	if span.End == nil {
		v.tree.Reverse(descend)
	} else {
		v.tree.Descend(entry{key: span.End}, descend)
	}
	return nil
}

type writer struct {
	view
	hint    btree.PathHint // writes mostly arrive in key order
	refused error
}

func (w *writer) Put(key, value []byte) {
	if err := store.CheckKey(key); err != nil {
		w.refused = err
		return
	}
	if value == nil {
		value = []byte{}
	}
	w.tree.SetHint(entry{key, value}, &w.hint)
}

func (w *writer) Delete(key []byte) { w.tree.DeleteHint(entry{key: key}, &w.hint) }
