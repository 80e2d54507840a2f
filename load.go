package trellis

import (
	"context"
	"errors"

	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
)

// LoadOptions say how files are loaded. Most loads need none of them.
type LoadOptions struct {
	graphio.LoadOptions
	// DryRun makes every check, and stores nothing.
	DryRun bool `json:"dryRun"`
}

var errDryRun = errors.New("the load was only tried")

// Load adds the vertices and edges of CSV, GraphML and GraphSON files, all or
// nothing, and under the schema's constraints. Other writers wait for it, and
// readers do not. The error lists the first faults, each with its place.
func (g *Graph) Load(ctx context.Context, files []graphio.File, options LoadOptions) (graphio.Report, error) {
	var report graphio.Report
	work := engine.Work{Caller: g.owner(false), Graph: g.engine, Once: true}
	work.Caller.User = serving.RequesterOf(ctx).User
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
		return graphio.Report{}, fault.From(err)
	}
	report.Notes = append(report.Notes, warnings...)
	return report, nil
}

// LoadFiles is Load for files and folders that need no options.
func (g *Graph) LoadFiles(ctx context.Context, paths ...string) (graphio.Report, error) {
	files, skipped, err := graphio.Find(paths...)
	if err != nil {
		return graphio.Report{}, err
	}
	report, err := g.Load(ctx, files, LoadOptions{})
	if err == nil {
		report.NoteSkipped(skipped)
	}
	return report, err
}
