package changelog

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/store/memory"
	"github.com/trellis/trellis/internal/testkit/valuegen"
)

func TestEveryValueReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v, meta := valuegen.Storable(t), valuegen.Storable(t)
		change := datagraph.LogChange{Effect: datagraph.Added, ID: "v", Label: "l", New: []datagraph.LogProperty{{Key: "k", Value: v, ID: int64(7), Meta: []datagraph.LogProperty{{Key: "m", Value: meta}}}}}
		var draft Draft
		err := memory.New().Update(func(w store.Writer) error {
			if err := errors.Join(draft.Add(change), draft.AppendTo(w, "a", 1, time.Now())); err != nil {
				return err
			}
			entry, err := State{Name: "a"}.Entry(w, 1)
			if err == nil && !value.Same(changeMap(&entry.Changes[0]), changeMap(&change)) {
				t.Errorf("%v came back as %v", changeMap(&change), EntryMap(entry))
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	})
}

// withLog gives use the entries 2 to 5 of the log a, from the commits 2 to 5,
// which were made while the clock went back.
func withLog(t *testing.T, use func(w store.Writer)) {
	t.Helper()
	err := memory.New().Update(func(w store.Writer) error {
		for commit := range uint64(5) {
			if err := (&Draft{Schema: "text"}).AppendTo(w, "a", commit+1, time.UnixMilli(int64(100-commit))); err != nil {
				return err
			}
		}
		err := Trim(w, "a", 1)
		use(w)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestCheckFindsDamage(t *testing.T) {
	rewrite := func(number, commit, time int64, more bool) func(store.Writer) {
		return func(w store.Writer) {
			var e encoder
			e.put(commit, time, "", "", more)
			store.PutSealed(w, entryKey("a", number), e.bytes)
		}
	}
	flip := func(key []byte) func(store.Writer) {
		return func(w store.Writer) {
			stored, _ := w.Get(key)
			w.Put(key, append([]byte{stored[0] ^ 1}, stored[1:]...))
		}
	}
	remove := func(key []byte) func(store.Writer) { return func(w store.Writer) { w.Delete(key) } }
	for _, c := range []struct {
		damage func(store.Writer)
		want   string
	}{
		{func(store.Writer) {}, ""},
		{remove(entryKey("a", 2)), "lacks the entries 2 to 2"},
		{remove(entryKey("a", 5)), "lacks the entries 5 to 5"},
		{remove(stateKey("a")), "belongs to no change log"},
		{flip(entryKey("a", 3)), `entry 3 of the change log "a" is unreadable`},
		{flip(stateKey("a")), `the state of the change log "a" is unreadable`},
		{rewrite(1, 1, 100, false), "a stray entry 1"},
		{rewrite(6, 5, 100, false), "a stray entry 6"},
		{rewrite(5, 6, 100, false), "a commit that the graph lacks"},
		{rewrite(4, 2, 100, false), "out of order"},
		{rewrite(4, 4, 99, false), "out of order"},
		{rewrite(4, 4, 100, true), "out of order"},
		{rewrite(5, 5, 100, true), "in the middle of a transaction"},
	} {
		withLog(t, func(w store.Writer) {
			c.damage(w)
			var problems strings.Builder
			err := Check(t.Context(), w, 5, func(problem string) { problems.WriteString(problem + "\n") })
			if got := problems.String(); err != nil || !strings.Contains(got, c.want) || c.want == "" && got != "" {
				t.Errorf("found %q and %v, want %q", got, err, c.want)
			}
		})
	}
}

func TestADamagedEntryIsAnError(t *testing.T) {
	withLog(t, func(w store.Writer) {
		stored, _ := w.Get(entryKey("a", 3))
		payload := bytes.Clone(stored[:len(stored)-4])
		for length := range payload {
			store.PutSealed(w, entryKey("a", 3), bytes.Clone(payload[:length]))
			if _, err := (State{Name: "a"}).Entry(w, 3); !fault.Is(err, fault.Corrupt) {
				t.Errorf("cut to %d bytes: %v", length, err)
			}
		}
	})
}
