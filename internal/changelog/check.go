package changelog

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// Check reads every log of a graph whose last commit is given, and reports each
// entry that is damaged, missing, stray or out of order. It returns an error only
// if it could not finish.
func Check(ctx context.Context, r store.Reader, lastCommit uint64, report func(problem string)) error {
	c := checker{lastCommit: int64(lastCommit), report: report, logs: map[string]*checkedLog{}}
	var logs []*checkedLog
	err := r.Scan(store.Prefix(statePrefix), func(key, sealed []byte) bool {
		if s, err := decodeState(key, sealed); err != nil {
			c.problem("the state of the change log %q is unreadable", s.Name)
		} else {
			c.logs[s.Name] = &checkedLog{State: s, previous: datagraph.LogEntry{Number: s.Trimmed}}
			logs = append(logs, c.logs[s.Name])
		}
		return true
	})
	if err != nil {
		return err
	}
	err = r.Scan(store.Prefix([]byte{pgraph.LogSpace}), func(key, sealed []byte) bool {
		if !bytes.HasPrefix(key, statePrefix) {
			c.checkEntry(key, sealed)
		}
		return ctx.Err() == nil
	})
	if err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, log := range logs {
		if c.checkNoGap(log, log.Last+1) && log.previous.More {
			c.problem("the change log %q ends in the middle of a transaction", log.Name)
		}
	}
	return nil
}

type checker struct {
	lastCommit int64
	report     func(string)
	logs       map[string]*checkedLog
}

type checkedLog struct {
	State
	// previous has only a Number if it was trimmed or unreadable.
	previous datagraph.LogEntry
}

func (c *checker) problem(format string, args ...any) { c.report(fmt.Sprintf(format, args...)) }

func (c *checker) checkEntry(key, sealed []byte) {
	rest, isEntry := bytes.CutPrefix(key, entryPrefix)
	name, digits, _ := bytes.Cut(rest, []byte{0})
	log := c.logs[string(name)]
	if !isEntry || len(digits) != 8 || log == nil {
		c.problem("the entry %x belongs to no change log", key)
		return
	}
	number := int64(binary.BigEndian.Uint64(digits))
	if number <= log.Trimmed || number > log.Last {
		c.problem("the change log %q has a stray entry %d", name, number)
		return
	}
	follows, before := c.checkNoGap(log, number) && log.previous.Commit != 0, log.previous
	entry, ok := decodeEntry(key, sealed)
	switch {
	case !ok:
		c.problem("entry %d of the change log %q is unreadable", number, name)
		entry = datagraph.LogEntry{}
	case entry.Commit > c.lastCommit:
		c.problem("entry %d of the change log %q is of a commit that the graph lacks", number, name)
	case follows && (entry.Commit < before.Commit || before.More != (entry.Commit == before.Commit) || entry.Time.Before(before.Time)):
		c.problem("entry %d of the change log %q is out of order", number, name)
	}
	entry.Number = number
	log.previous = entry
}

// checkNoGap reports whether the entries before a number have all been seen.
func (c *checker) checkNoGap(log *checkedLog, number int64) bool {
	wanted := log.previous.Number + 1
	if number != wanted {
		c.problem("the change log %q lacks the entries %d to %d", log.Name, wanted, number-1)
	}
	return number == wanted
}
