package schemagraph

import (
	"slices"
	"time"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/internal/changelog"
	"github.com/trellis/trellis/internal/fault"
)

// logUse is what a transaction's commit must do to change logs. Its slices are
// only appended to, so a savepoint may copy it.
type logUse struct {
	names []string
	trims []logTrim
}

type logTrim struct {
	name string
	upTo int64
}

// logRead is a state of a log that the transaction has relied on. Entries never
// change, so only a trim can undo a read, or an append if it reached the end.
type logRead struct {
	changelog.State
	toEnd bool
}

// logReads is what the transaction's writes may depend on.
type logReads struct {
	byName map[string]logRead
	// listed says that it knows of every log that there is.
	listed bool
}

// LogTo has the whole transaction recorded in a change log, beside any others.
func (tx *transaction) LogTo(name any) error {
	checked, err := changelog.Name(name)
	if err == nil && !slices.Contains(tx.logs.names, checked) {
		tx.logs.names = append(slices.Clip(tx.logs.names), checked)
	}
	return err
}

// TrimsLog reports whether a commit would remove entries of a change log.
func (tx *transaction) TrimsLog() bool { return len(tx.logs.trims) > 0 }

func (tx *transaction) noteLogRead(stored changelog.State, toEnd bool) {
	if tx.logReads.byName == nil {
		tx.logReads.byName = map[string]logRead{}
	}
	read, ok := tx.logReads.byName[stored.Name]
	if !ok || toEnd && !read.toEnd {
		tx.logReads.byName[stored.Name] = logRead{stored, toEnd}
	}
}

// withOwnTrims returns a stored state as the transaction sees it.
func (tx *transaction) withOwnTrims(state changelog.State) changelog.State {
	for _, trim := range tx.logs.trims {
		if trim.name == state.Name {
			state.Trimmed = max(state.Trimmed, trim.upTo)
		}
	}
	return state
}

func (tx *transaction) storedLog(name string) (changelog.State, error) {
	if _, err := changelog.Name(name); err != nil {
		return changelog.State{}, err
	}
	if err := tx.checkOpen(); err != nil {
		return changelog.State{}, err
	}
	return changelog.StateOf(tx.data.Store(), name)
}

// Log returns the state of a change log, which need never have been written.
func (tx *transaction) Log(name string) (changelog.State, error) {
	stored, err := tx.storedLog(name)
	if err == nil {
		tx.noteLogRead(stored, true)
	}
	return tx.withOwnTrims(stored), err
}

// Logs returns the state of each change log that has been written, by name.
func (tx *transaction) Logs() ([]changelog.State, error) {
	if err := tx.checkOpen(); err != nil {
		return nil, err
	}
	states, err := changelog.States(tx.data.Store())
	for i, stored := range states {
		tx.noteLogRead(stored, true)
		states[i] = tx.withOwnTrims(stored)
	}
	tx.logReads.listed = true
	return states, err
}

// ReadLog visits, in order, up to limit of a change log's committed entries that
// come after a number, or after changelog.Oldest.
func (tx *transaction) ReadLog(name string, after, limit int64, visit func(datagraph.LogEntry) error) error {
	stored, err := tx.storedLog(name)
	if err != nil {
		return err
	}
	tx.noteLogRead(stored, false)
	if after, err = tx.withOwnTrims(stored).Start(after); err != nil {
		return err
	}
	for ; limit > 0; limit-- {
		if after >= stored.Last {
			tx.noteLogRead(stored, true)
			break
		}
		after++
		entry, err := stored.Entry(tx.data.Store(), after)
		if err == nil {
			err = visit(entry)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// TrimLog has the commit remove a change log's entries up to and including a
// number, and returns how many those are.
func (tx *transaction) TrimLog(name string, upTo int64) (int64, error) {
	return tx.trimLog(name, func(changelog.State) (int64, error) { return upTo, nil })
}

// TrimLogBefore is TrimLog for the entries from before a time.
func (tx *transaction) TrimLogBefore(name string, t time.Time) (int64, error) {
	return tx.trimLog(name, func(stored changelog.State) (int64, error) { return stored.LastBefore(tx.data.Store(), t) })
}

func (tx *transaction) trimLog(name string, last func(changelog.State) (int64, error)) (int64, error) {
	if err := tx.checkWritable(); err != nil {
		return 0, err
	}
	stored, err := tx.storedLog(name)
	if err != nil {
		return 0, err
	}
	if stored.Last == 0 {
		return 0, tx.errNoLog(name)
	}
	upTo, err := last(stored)
	if err != nil {
		return 0, err
	}
	tx.noteLogRead(stored, upTo >= stored.Last)
	upTo = min(upTo, stored.Last)
	removed := max(0, upTo-tx.withOwnTrims(stored).Trimmed)
	if removed > 0 {
		tx.logs.trims = append(slices.Clip(tx.logs.trims), logTrim{name, upTo})
	}
	return removed, nil
}

func (tx *transaction) errNoLog(name string) error {
	states, err := tx.Logs()
	if err != nil {
		return err
	}
	names := make([]string, len(states))
	for i, s := range states {
		names[i] = s.Name
	}
	return fault.New(fault.NotFound, "there is no change log %s%s", name, fault.Suggest(name, names))
}
