// Package storetest is the one suite that every store passes. It has no
// switches: a store that needs a case skipped does not keep the contract.
package storetest

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// Run tests the contract, on a new empty store from open for each case.
func Run(t *testing.T, open func(*testing.T) store.Store) {
	for _, c := range []struct {
		name string
		run  func(*testing.T, store.Store)
	}{
		{"spans", spans},
		{"nested scans", nestedScans},
		{"isolation", isolation},
		{"rollback", rollback},
		{"own writes", ownWrites},
		{"empty values", emptyValues},
		{"key lengths", keyLengths},
		{"concurrency", concurrency},
		{"closing", closing},
		{"model", matchesModel},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := open(t)
			defer func() { must(t, s.Close()) }()
			c.run(t, s)
		})
	}
}

// failer is what testing.T and rapid.T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// write applies words of the forms "key=value" and "-key".
func write(w store.Writer, words string) {
	for word := range strings.FieldsSeq(words) {
		if key, value, ok := strings.Cut(word, "="); ok {
			w.Put([]byte(key), []byte(value))
		} else {
			w.Delete([]byte(word[1:]))
		}
	}
}

func commit(t *testing.T, s store.Store, words string) {
	t.Helper()
	must(t, s.Update(func(w store.Writer) error { write(w, words); return nil }))
}

func snapshot(t *testing.T, s store.Store) store.Snapshot {
	t.Helper()
	view, err := s.Snapshot()
	must(t, err)
	t.Cleanup(view.Close)
	return view
}

func expect(t *testing.T, r store.Reader, span store.Span, want string) {
	t.Helper()
	var words []string
	must(t, r.Scan(span, func(key, value []byte) bool {
		words = append(words, fmt.Sprintf("%s=%s", key, value))
		return true
	}))
	if got := strings.Join(words, " "); got != want {
		t.Errorf("scan from %q to %q, reverse %t = %q, want %q", span.Start, span.End, span.Reverse, got, want)
	}
}

func expectCode(t *testing.T, err error, code fault.Code) {
	t.Helper()
	if !fault.Is(err, code) {
		t.Errorf("got %v, want an error with the code %s", err, code)
	}
}

func spans(t *testing.T, s store.Store) {
	expect(t, snapshot(t, s), store.Span{Reverse: true}, "")
	commit(t, s, "d=4 b=2 \xff=5 ba=3 a=1")
	view := snapshot(t, s)
	between := func(start, end string, reverse bool) store.Span {
		return store.Span{Start: []byte(start), End: []byte(end), Reverse: reverse}
	}
	expect(t, view, store.Span{}, "a=1 b=2 ba=3 d=4 \xff=5")
	expect(t, view, store.Span{Reverse: true}, "\xff=5 d=4 ba=3 b=2 a=1")
	expect(t, view, store.Prefix([]byte("b")), "b=2 ba=3")
	expect(t, view, store.Prefix([]byte("\xff")), "\xff=5")
	expect(t, view, between("b", "d", true), "ba=3 b=2")
	expect(t, view, between("aa", "c", true), "ba=3 b=2")
	expect(t, view, between("d", "\xff\xff", true), "\xff=5 d=4")
	for _, reverse := range []bool{false, true} {
		expect(t, view, between("b", "b", reverse), "")
		expect(t, view, between("d", "a", reverse), "")
		expect(t, view, between("", "", reverse), "")
	}
}

func nestedScans(t *testing.T, s store.Store) {
	commit(t, s, "a=1 b=2 c=3")
	view, outer := snapshot(t, s), ""
	must(t, view.Scan(store.Span{}, func(key, value []byte) bool {
		expect(t, view, store.Span{Reverse: true}, "c=3 b=2 a=1")
		_, err := view.Get([]byte("a"))
		must(t, err)
		outer += string(key) + string(value)
		return true
	}))
	if outer != "a1b2c3" {
		t.Errorf("the outer scan saw %q", outer)
	}
}

func isolation(t *testing.T, s store.Store) {
	commit(t, s, "a=1 b=2")
	before := snapshot(t, s)
	before.Pause()
	must(t, s.Update(func(w store.Writer) error {
		write(w, "-a b=3 c=4")
		expect(t, snapshot(t, s), store.Span{}, "a=1 b=2")
		return nil
	}))
	must(t, before.Resume())
	must(t, before.Err())
	expect(t, before, store.Span{}, "a=1 b=2")
	expect(t, snapshot(t, s), store.Span{}, "b=3 c=4")
}

func rollback(t *testing.T, s store.Store) {
	commit(t, s, "a=1")
	refusal := errors.New("refused")
	if err := s.Update(func(w store.Writer) error { write(w, "-a b=2"); return refusal }); !errors.Is(err, refusal) {
		t.Errorf("Update returned %v, want its function's error", err)
	}
	func() {
		defer func() {
			if got := recover(); got != "mine" {
				t.Errorf("recovered %v, want the visitor's own panic", got)
			}
		}()
		must(t, s.Update(func(w store.Writer) error {
			write(w, "-a c=3")
			return w.Scan(store.Span{}, func(_, _ []byte) bool { panic("mine") })
		}))
	}()
	commit(t, s, "d=4")
	expect(t, snapshot(t, s), store.Span{}, "a=1 d=4")
}

func ownWrites(t *testing.T, s store.Store) {
	commit(t, s, "a=1 b=2 c=3")
	must(t, s.Update(func(w store.Writer) error {
		write(w, "-a b=5 d=6 e=7 -e -c c=8 -z")
		expect(t, w, store.Span{}, "b=5 c=8 d=6")
		expect(t, w, store.Span{Reverse: true}, "d=6 c=8 b=5")
		values, err := w.GetMany([][]byte{[]byte("d"), []byte("a"), []byte("b")})
		if got := fmt.Sprintf("%q", values); got != `["6" "" "5"]` || values[1] != nil {
			t.Errorf("GetMany = %s", got)
		}
		return err
	}))
}

func emptyValues(t *testing.T, s store.Store) {
	check := func(r store.Reader) {
		values, err := r.GetMany([][]byte{[]byte("empty"), []byte("nil"), []byte("absent"), nil})
		must(t, err)
		if values[0] == nil || values[1] == nil || values[2] != nil || values[3] != nil {
			t.Errorf("got %#v, want two empty values and two nils", values)
		}
		expect(t, r, store.Span{}, "empty= nil=")
	}
	must(t, s.Update(func(w store.Writer) error {
		w.Put([]byte("empty"), []byte{})
		w.Put([]byte("nil"), nil)
		check(w)
		return nil
	}))
	check(snapshot(t, s))
}

func keyLengths(t *testing.T, s store.Store) {
	longest := strings.Repeat("k", store.MaxKeyLength)
	commit(t, s, longest+"=1 - -k"+longest)
	for _, key := range []string{"", longest + "k"} {
		expectCode(t, s.Update(func(w store.Writer) error { write(w, "a=1 "+key+"=2 b=3"); return nil }), fault.Argument)
	}
	expect(t, snapshot(t, s), store.Span{}, longest+"=1")
}

// concurrency counts in two keys at once. No increment may be lost, and a
// snapshot holds both keys of every update that has returned.
func concurrency(t *testing.T, s store.Store) {
	const writers, rounds = 8, 25
	keys := [][]byte{[]byte("a"), []byte("z")}
	count := func(r store.Reader) (int, error) {
		values, err := r.GetMany(keys)
		if err != nil || values[0] == nil && values[1] == nil {
			return 0, err
		}
		if string(values[0]) != string(values[1]) {
			return 0, fmt.Errorf("half an update: %q", values)
		}
		return strconv.Atoi(string(values[0]))
	}
	increment := func() (err error) {
		var written int
		if err := s.Update(func(w store.Writer) error {
			written, err = count(w)
			written++
			write(w, fmt.Sprintf("a=%d z=%[1]d", written))
			return err
		}); err != nil {
			return err
		}
		view, err := s.Snapshot()
		if err != nil {
			return err
		}
		defer view.Close()
		seen, err := count(view)
		if err == nil && seen < written {
			return fmt.Errorf("a snapshot holds %d after %d was committed", seen, written)
		}
		return err
	}
	var group sync.WaitGroup
	for range writers {
		group.Go(func() {
			for range rounds {
				if err := increment(); err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
	expect(t, snapshot(t, s), store.Span{}, fmt.Sprintf("a=%d z=%[1]d", writers*rounds))
}

func closing(t *testing.T, s store.Store) {
	commit(t, s, "a=1")
	closed, open, paused := snapshot(t, s), snapshot(t, s), snapshot(t, s)
	closed.Close()
	_, err := closed.Get([]byte("a"))
	expectCode(t, err, fault.Closed)
	held, err := open.Get([]byte("a"))
	must(t, err)
	paused.Pause()

	must(t, s.Close())
	if string(held) != "1" {
		t.Errorf("bytes of an open snapshot became %q", held)
	}
	expectCode(t, open.Err(), fault.Closed)
	expectCode(t, open.Scan(store.Span{}, func(_, _ []byte) bool { return true }), fault.Closed)
	expectCode(t, paused.Resume(), fault.Closed)
	_, err = s.Snapshot()
	expectCode(t, err, fault.Closed)
	expectCode(t, s.Update(func(store.Writer) error { return nil }), fault.Closed)
}
