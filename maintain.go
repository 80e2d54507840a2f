package trellis

import (
	"context"
	"io"
	"os"

	"github.com/trellis/trellis/bolt"
	"github.com/trellis/trellis/internal/changelog"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// Backup writes a graph file that holds one snapshot, while writes go on. To
// restore it, save it as NAME.trellis in a folder that no process has open.
func (g *Graph) Backup(w io.Writer) error {
	if g.file == nil {
		return fault.New(fault.Unsupported, "a graph in memory has no file to back up; export it instead")
	}
	return g.file.Backup(w)
}

// Check reads the whole graph, and reports each damaged page, each way in which
// its parts disagree, and each element that breaks the schema. The error is for
// a check that could not be finished.
func (g *Graph) Check(ctx context.Context, report func(problem string)) error {
	found := false
	note := func(problem string) {
		found = true
		report(problem)
	}
	// Each stage trusts what the one before it has checked.
	if g.file != nil {
		if err := g.file.Check(note); err != nil || found {
			return err
		}
	}
	return g.View(ctx, func(tx *Tx) error {
		if err := tx.inner.Data().Check(note); err != nil || found {
			return err
		}
		if err := changelog.Check(ctx, tx.inner.Data().Store(), tx.inner.Data().Number(), report); err != nil {
			return fault.From(err)
		}
		return tx.inner.Check(note)
	})
}

// Compact rewrites a graph's file without its free space, and returns its size
// in bytes before and after. No process may have the folder open.
func Compact(dir, name string) (before, after int64, err error) {
	if err := checkName(name); err != nil {
		return 0, 0, err
	}
	if _, err := os.Stat(graphPath(dir, name)); err != nil {
		return 0, 0, fault.New(fault.NotFound, "there is no graph %s in %s", name, dir)
	}
	return bolt.Compact(store.Location{Path: graphPath(dir, name)})
}

// Salvage makes a graph open again whose write-ahead log is missing, cut or
// damaged. It keeps the commits before the first that is lost, and reports whether
// any may be. No process may have the folder open.
func Salvage(dir, name string) (lost bool, err error) {
	if err := checkName(name); err != nil {
		return false, err
	}
	return bolt.Salvage(store.Location{Path: graphPath(dir, name)})
}

// Stats is what a graph's files hold, and have done since they were opened.
type Stats struct {
	FileBytes, LogBytes int64
	// Commits that run side by side share their Syncs.
	Commits, Syncs int64
}

// Stats returns the current figures. They are 0 for a graph in memory.
func (g *Graph) Stats() Stats {
	if g.file == nil {
		return Stats{}
	}
	stats := g.file.Stats()
	return Stats{stats.FileSize, stats.LogSize, stats.Commits, stats.Syncs}
}
