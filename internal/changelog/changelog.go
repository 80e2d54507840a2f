// Package changelog stores a graph's change logs: named, numbered lists of what
// transactions added, changed and removed.
//
// Invariants:
//
//   - A log's entries are numbered from 1 without a gap, in the order of their
//     commits, and their times never go back. A number is never used twice.
//   - An entry is appended inside the store's update that makes its changes, and
//     takes its number from what that update reads. So it exists exactly when
//     they do.
//   - An entry holds names and values, not the numbers of a schema, and never
//     changes. Only the oldest entries can be removed.
//   - An entry is small, unless one element is large. A large transaction takes
//     several in a row.
//
// docs/logs.md is the manual, and docs/format.md gives the stored layout.
package changelog

import (
	"encoding/binary"
	"slices"
	"sort"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// The codes of a reader that has lost its place.
const (
	CodeTrimmed fault.Code = "log.trimmed" // it asks for entries that have been removed
	CodeAhead   fault.Code = "log.ahead"   // it has seen entries that the log does not have
)

// Oldest stands for the place before the oldest entry that a log still has.
const Oldest int64 = -1

const maxNameBytes = 200

var (
	statePrefix = []byte{pgraph.LogSpace, 'h'}
	entryPrefix = []byte{pgraph.LogSpace, 'e'}
)

func stateKey(name string) []byte { return append(slices.Clip(statePrefix), name...) }

func entryKey(name string, number int64) []byte {
	return binary.BigEndian.AppendUint64(slices.Concat(entryPrefix, []byte(name), []byte{0}), uint64(number))
}

// Name returns v, if it can name a log.
func Name(v any) (string, error) {
	name, _ := v.(string)
	if name == "" || len(name) > maxNameBytes || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return "", fault.New(fault.Argument,
			"a change log's name is a String of 1 to %d bytes without control characters, not %.50q (%s)",
			maxNameBytes, value.String(v), value.TypeName(v))
	}
	return name, nil
}

// State says which entries a log has: those after Trimmed, up to and including
// Last. Both are 0 for a log that has never been written.
type State struct {
	Name          string
	Trimmed, Last int64

	lastTime int64 // in milliseconds
}

// Map returns the state as the service log.list yields it.
func (s State) Map() *value.Map {
	return value.MapOf("name", s.Name, "trimmed", s.Trimmed, "last", s.Last)
}

// StateOf returns a log's state.
func StateOf(r store.Reader, name string) (State, error) {
	key := stateKey(name)
	sealed, err := r.Get(key)
	if sealed == nil || err != nil {
		return State{Name: name}, err
	}
	return decodeState(key, sealed)
}

func decodeState(key, sealed []byte) (State, error) {
	d := newDecoder(key, sealed)
	s := State{Name: string(key[len(statePrefix):]), Trimmed: next[int64](d), Last: next[int64](d), lastTime: next[int64](d)}
	if d.damaged || len(d.rest) > 0 || s.Trimmed < 0 || s.Trimmed > s.Last {
		return s, errDamaged("the state of the change log %q is unreadable", s.Name)
	}
	return s, nil
}

func (s State) write(w store.Writer) error {
	var e encoder
	e.put(s.Trimmed, s.Last, s.lastTime)
	store.PutSealed(w, stateKey(s.Name), e.bytes)
	return e.err
}

// States returns the state of every log, by name.
func States(r store.Reader) (states []State, err error) {
	scanErr := r.Scan(store.Prefix(statePrefix), func(key, sealed []byte) bool {
		var s State
		s, err = decodeState(key, sealed)
		states = append(states, s)
		return err == nil
	})
	if scanErr != nil {
		return nil, scanErr
	}
	return states, err
}

// Start returns the number after which a reader begins that asks for the entries
// after a number, or after Oldest. It refuses one that would miss an entry.
func (s State) Start(after int64) (int64, error) {
	switch {
	case after == Oldest:
		return s.Trimmed, nil
	case after < 0:
		return 0, fault.New(fault.Argument, "a change log has no entry %d; its numbers begin at 1", after)
	case after < s.Trimmed:
		return 0, fault.New(CodeTrimmed, "the change log %s has been trimmed up to entry %d, so the entries %d to %[2]d are gone; "+
			"read after %[2]d to go on without them", s.Name, s.Trimmed, after+1)
	}
	return after, nil
}

// Resume is Start for a follower, which also must not have seen more than there is.
func (s State) Resume(after int64) (int64, error) {
	if after > s.Last {
		return 0, fault.New(CodeAhead, "the change log %s ends at entry %d, before entry %d; "+
			"the name or the graph is another, or the graph has been restored from an older copy", s.Name, s.Last, after)
	}
	return s.Start(after)
}

// Entry returns one of the entries that the state says there are.
func (s State) Entry(r store.Reader, number int64) (datagraph.LogEntry, error) {
	key := entryKey(s.Name, number)
	sealed, err := r.Get(key)
	if err != nil {
		return datagraph.LogEntry{}, err
	}
	entry, ok := decodeEntry(key, sealed)
	if !ok {
		return datagraph.LogEntry{}, errDamaged("entry %d of the change log %q is missing or unreadable", number, s.Name)
	}
	entry.Number = number
	return entry, nil
}

// LastBefore returns the number of the last entry from before a time, and no
// less than Trimmed.
func (s State) LastBefore(r store.Reader, t time.Time) (_ int64, failed error) {
	older := sort.Search(int(s.Last-s.Trimmed), func(i int) bool {
		entry, err := s.Entry(r, s.Trimmed+1+int64(i))
		if err != nil {
			failed = err
		}
		return !entry.Time.Before(t)
	})
	return s.Trimmed + int64(older), failed
}

// Trim removes a log's entries up to and including a number.
func Trim(w store.Writer, name string, upTo int64) error {
	s, err := StateOf(w, name)
	if upTo = min(upTo, s.Last); err != nil || upTo <= s.Trimmed {
		return err
	}
	for s.Trimmed < upTo {
		s.Trimmed++
		w.Delete(entryKey(name, s.Trimmed))
	}
	return s.write(w)
}

func errDamaged(format string, args ...any) error {
	return fault.New(fault.Corrupt, "the graph's file is damaged: "+format+"; run trellis check, and restore a backup", args...)
}

// Public returns the state as the embedded API gives it.
func (s State) Public() datagraph.LogState {
	return datagraph.LogState{Name: s.Name, Trimmed: s.Trimmed, Last: s.Last}
}
