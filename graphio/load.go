package graphio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/graphio/internal/csv"
	"github.com/trellis/trellis/graphio/internal/graphml"
	"github.com/trellis/trellis/graphio/internal/graphsonfile"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/schemagraph"
)

// LoadOptions say how files are read. Most loads need none of them.
type LoadOptions struct {
	// Format, if set, is that of every file.
	Format Format `json:"format"`
	// Encoding names the character encoding of files that have no byte-order mark.
	Encoding string `json:"encoding"`
	// CSV names a spreadsheet's columns, and settles what is ambiguous in it. Its
	// Label may name a key of GraphML too.
	CSV CSVOptions `json:"csv"`
	// CreateVertices makes a bare vertex for each end of an edge that is missing.
	CreateVertices bool `json:"createVertices"`
	// Progress, if set, is called now and then, on the caller's goroutine.
	Progress func(Progress) `json:"-"`
}

// Progress is how far a load has come.
type Progress struct {
	// Done and Total count the bytes of all files.
	Done, Total     int64
	Vertices, Edges int64
}

// Report is the outcome of a load or an export.
type Report struct {
	Vertices int64 `json:"vertices"`
	Edges    int64 `json:"edges"`
	// Notes say what a load has assumed or passed over.
	Notes []string `json:"notes"`
	// Losses say what an export has left out.
	Losses []Loss `json:"losses"`
}

// NoteSkipped notes the files that Find has passed over.
func (r *Report) NoteSkipped(names []string) {
	const mostNamed = 5
	if len(names) == 0 {
		return
	}
	list := strings.Join(names[:min(len(names), mostNamed)], ", ")
	if len(names) > mostNamed {
		list += fmt.Sprintf(" and %d more", len(names)-mostNamed)
	}
	r.Notes = append(r.Notes, "skipped, as their names tell no format: "+list)
}

// Check refuses options that are wrong whatever the files are.
func (o *LoadOptions) Check() (err error) {
	if o.Format, err = ParseFormat(string(o.Format)); err != nil {
		return err
	}
	if o.Encoding != "" {
		if _, err := encodingNamed(o.Encoding); err != nil {
			return err
		}
	}
	return csv.Options(o.CSV).Check()
}

// Load adds the vertices and edges of files, which may be in any order, to a
// transaction. Its error lists the first faults, each with file, line and
// column, and has the code and place of the very first. After an error the
// transaction holds a part of the load, and must be rolled back.
// It is not API.
func Load(ctx context.Context, tx schematx.Tx, files []File, options LoadOptions) (Report, error) {
	return load(ctx, tx, files, options, nil)
}

// LoadAlone is Load for a transaction that will do nothing else. It also makes
// the checks that wait for the commit, so that their faults too have places.
// It is not API.
func LoadAlone(ctx context.Context, tx schematx.Tx, files []File, options LoadOptions) (Report, error) {
	if !tx.Constrains() {
		return Load(ctx, tx, files, options)
	}
	return load(ctx, tx, files, options, new(origins))
}

func load(ctx context.Context, tx schematx.Tx, files []File, options LoadOptions, origins *origins) (Report, error) {
	if err := options.Check(); err != nil {
		return Report{}, err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	l := &loader{ctx: ctx, tx: tx, options: &options, origins: origins}
	err := l.plan(files)
	if err == nil && len(l.faults) == 0 {
		err = l.run(stop)
	}
	if err == nil && len(l.faults) == 0 && origins != nil {
		err = l.verify()
	}
	if err == nil || errors.Is(err, errEnough) {
		err = l.faults.err(err != nil)
	}
	if err != nil {
		return Report{}, err
	}
	return l.report, nil
}

// stage orders the files of a load, so that few elements have to wait. One
// without an id comes after all that have one, or its new id might be theirs.
type stage int

const (
	namedVertices stage = iota
	mixed
	namedEdges
	unnamedEdges
	unnamedVertices
)

// job is a file and the way to read it.
type job struct {
	*source
	index int // among the jobs
	stage stage
	read  func(record.Sink) error
}

func (l *loader) plan(files []File) error {
	textIDs := schemagraph.SettingsOf(l.tx).IDs == schemagraph.UUIDIDs
	var tables []*csv.Table
	for _, file := range files {
		s, err := examine(l.ctx, file, l.options)
		j := &job{source: s, stage: mixed}
		switch {
		case err != nil:
		case s.isSchema:
			err = fault.New(fault.Input, "this is a schema file, and holds no data; give it to trellis schema apply")
		case s.format == GraphSON:
			if l.options.CSV.Label != "" {
				s.notes = append(s.notes, "GraphSON has labels of its own, so --label does not apply")
			}
			j.read = func(sink record.Sink) error { return graphsonfile.Read(s.openText, sink) }
		case s.format == GraphML:
			options := graphml.Options{TextIDs: textIDs, Label: l.options.CSV.Label}
			j.read = func(sink record.Sink) error { return graphml.Read(s.openText, options, sink) }
		default:
			var table *csv.Table
			if table, err = csv.Open(s.openText, csv.Options(l.options.CSV), csv.Schema{TextIDs: textIDs, Keys: keysOf(l.tx)}); err == nil {
				j.read, j.stage, tables = table.Read, stageOf(table), append(tables, table)
			}
		}
		if err != nil {
			if err := l.refuse(j, record.Place{}, err); err != nil {
				return err
			}
		}
		l.jobs, l.total = append(l.jobs, j), l.total+file.Size
	}
	slices.SortStableFunc(l.jobs, func(a, b *job) int { return cmp.Compare(a.stage, b.stage) })
	for i, j := range l.jobs {
		j.index = i
	}
	if len(l.faults) > 0 {
		return nil
	}
	return csv.Options(l.options.CSV).CheckUsed(tables)
}

func keysOf(tx schematx.Tx) []csv.Key {
	var keys []csv.Key
	for _, key := range tx.ElementKeys() {
		keys = append(keys, csv.Key{Kind: key.Kind, Label: key.Label, Name: key.Name, Type: key.Type})
	}
	return keys
}

func stageOf(table *csv.Table) stage {
	switch edges := table.HasEnds(); {
	case edges && table.HasIDs():
		return namedEdges
	case edges:
		return unnamedEdges
	case table.HasIDs():
		return namedVertices
	}
	return unnamedVertices
}
