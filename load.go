package trellis

import (
	"context"
	"errors"
	"io/fs"
	"os"

	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
)

// File is something to load. graphio.Find makes them of paths.
type File = graphio.File

// Report is the outcome of a load or an export.
type Report = graphio.Report

// LoadOptions say how files are loaded. Most loads need none of them.
type LoadOptions struct {
	graphio.LoadOptions
	// DryRun makes every check, and stores nothing.
	DryRun bool
	// User is recorded in the schema's history and in change logs.
	User string `json:"-"`
}

var errDryRun = errors.New("the load was only tried")

// Load adds the vertices and edges of CSV, GraphML and GraphSON files, all or
// nothing, and under the schema's constraints. Other writers wait for it, and
// readers do not. The error lists the first faults, each with its place.
func (g *Graph) Load(ctx context.Context, files []File, options LoadOptions) (Report, error) {
	var report Report
	work := engine.Work{Caller: g.owner(false), Graph: g.engine, Once: true}
	work.Caller.User = options.User
	work.Run = func(s *engine.Session) error {
		// Not through Change, whose log for undoing would double the memory.
		tx, err := s.On(g.engine).Open(ctx)
		if err != nil {
			return err
		}
		if report, err = graphio.LoadAlone(ctx, tx, files, options.LoadOptions); err != nil || !options.DryRun {
			return err
		}
		return errDryRun
	}
	warnings, err := g.db.host.Atomically(ctx, work)
	if err != nil && !errors.Is(err, errDryRun) {
		return Report{}, fault.From(err)
	}
	report.Notes = append(report.Notes, warnings...)
	return report, nil
}

// LoadFiles is Load for files and folders that need no options.
func (g *Graph) LoadFiles(ctx context.Context, paths ...string) (Report, error) {
	files, skipped, err := graphio.Find(paths...)
	if err != nil {
		return Report{}, err
	}
	report, err := g.Load(ctx, files, LoadOptions{})
	if err == nil {
		report.NoteSkipped(skipped)
	}
	return report, err
}

// StandIn returns an empty graph in memory that is as CreateGraph would make it,
// for a dry run on a graph that does not exist yet. It must be closed.
func (db *DB) StandIn(name string) (*Graph, error) {
	if err := checkName(name); err != nil {
		return nil, err
	}
	options := db.options
	options.Memory = true
	return Open("", &options)
}

// Exists reports whether a folder holds a graph of the name. It opens nothing.
func Exists(dir, name string) bool {
	_, err := os.Stat(graphPath(dir, name))
	return checkName(name) == nil && !errors.Is(err, fs.ErrNotExist)
}
