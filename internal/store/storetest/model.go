package storetest

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/internal/store"
)

// model is what a store should hold.
type model map[string]string

// A small alphabet makes keys collide and share prefixes.
var anyKey = rapid.SliceOfN(rapid.SampledFrom([]byte{0, 'a', 'b', 0xff}), 1, 3)

// matchesModel runs random updates and rollbacks on the store and on a map, and
// compares reads through writers and through snapshots both new and old.
func matchesModel(t *testing.T, s store.Store) {
	rapid.Check(t, func(t *rapid.T) {
		must(t, s.Update(deleteAll))
		committed := model{}
		var views []store.Snapshot
		var models []model
		for range rapid.IntRange(1, 6).Draw(t, "updates") {
			committed = committed.update(t, s)
			view, err := s.Snapshot()
			must(t, err)
			defer view.Close()
			views, models = append(views, view), append(models, committed)
			for i, view := range views {
				models[i].compare(t, view)
			}
		}
	})
}

func deleteAll(w store.Writer) error {
	var keys [][]byte
	err := w.Scan(store.Span{}, func(key, _ []byte) bool {
		keys = append(keys, bytes.Clone(key))
		return true
	})
	for _, key := range keys {
		w.Delete(key)
	}
	return err
}

// update runs one random update, and returns the model of its outcome.
func (m model) update(t *rapid.T, s store.Store) model {
	next := maps.Clone(m)
	var outcome error
	if rapid.IntRange(0, 4).Draw(t, "outcome") == 4 {
		outcome = errors.New("rolled back")
	}
	err := s.Update(func(w store.Writer) error {
		for _, key := range rapid.SliceOfN(anyKey, 0, 40).Draw(t, "keys") {
			switch action := rapid.IntRange(0, 7).Draw(t, "action"); action {
			case 7:
				next.compare(t, w)
			case 5, 6:
				delete(next, string(key))
				w.Delete(key)
			default:
				value := bytes.Repeat(key, action*action*20)
				next[string(key)] = string(value)
				w.Put(key, value)
			}
		}
		return outcome
	})
	if !errors.Is(err, outcome) {
		t.Fatalf("Update returned %v, want %v", err, outcome)
	}
	if err != nil {
		return m
	}
	return next
}

func (m model) compare(t *rapid.T, r store.Reader) {
	key := anyKey.Draw(t, "key")
	got, err := r.Get(key)
	must(t, err)
	if want, present := m[string(key)]; string(got) != want || present != (got != nil) {
		t.Fatalf("Get(%q) = %#v, want %q, present %t", key, got, want, present)
	}
	bound := rapid.OneOf(rapid.Just[[]byte](nil), anyKey)
	span := store.Span{Start: bound.Draw(t, "start"), End: bound.Draw(t, "end"), Reverse: rapid.Bool().Draw(t, "reverse")}
	m.compareScan(t, r, span, rapid.IntRange(1, 30).Draw(t, "limit"))
	m.compareScan(t, r, store.Span{Reverse: span.Reverse}, len(m)+1)
}

func (m model) compareScan(t *rapid.T, r store.Reader, span store.Span, limit int) {
	want := slices.DeleteFunc(slices.Sorted(maps.Keys(m)), func(key string) bool {
		return key < string(span.Start) || span.End != nil && key >= string(span.End)
	})
	if span.Reverse {
		slices.Reverse(want)
	}
	want = want[:min(limit, len(want))]
	var got []string
	must(t, r.Scan(span, func(key, value []byte) bool {
		if value == nil || string(value) != m[string(key)] {
			t.Fatalf("a scan found %q = %#v, want %q", key, value, m[string(key)])
		}
		got = append(got, string(key))
		return len(got) < limit
	}))
	if !slices.Equal(got, want) {
		t.Fatalf("Scan(%+v) = %q, want %q", span, got, want)
	}
}
