package graphio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/schemagraph"
)

// loader applies elements to a transaction.
type loader struct {
	ctx     context.Context
	tx      schematx.Tx
	options *LoadOptions
	jobs    []*job

	report      Report
	done, total int64
	faults      faults
	// broken holds the ids of the vertices that were refused, and cutOff says
	// that some file could not be read to its end. An edge that misses such a
	// vertex is not a fault of its own.
	broken []any
	cutOff bool

	origins *origins
	waiting waiting
	writes  []schematx.Write
	// The counts of what is noted at the end.
	merged, created, renamed, nulls int64
}

func (l *loader) run(stop context.CancelFunc) error {
	var err error
	feed := startFeed(l.ctx, l.jobs)
	defer func() {
		stop()
		for b := range feed.full { // no file is read once Load has returned
			feed.free <- b
		}
	}()
	for b := range feed.full {
		err = l.applyBatch(b)
		if feed.free <- b; err != nil {
			return err
		}
	}
	if err = cmp.Or(l.ctx.Err(), l.release(unnamedVertices)); err != nil {
		return err
	}
	l.noteCount(l.merged, "rows that repeat a vertex's id, and were added to that vertex")
	l.noteCount(l.created, "vertices that no file lists, and were created for their edges")
	l.noteCount(l.renamed, "edges that share an id with one between other vertices, and were given new ids")
	l.noteCount(l.nulls, "nulls that were left out, as the graph's setting nullProperties is off")
	return l.tx.Data().Err()
}

func (l *loader) noteCount(n int64, what string) {
	if n > 0 {
		l.report.Notes = append(l.report.Notes, fmt.Sprintf("%s: %d", what, n))
	}
}

func (l *loader) applyBatch(b *batch) error {
	j := l.jobs[b.job]
	if j.stage >= unnamedEdges {
		if err := l.release(j.stage - 1); err != nil {
			return err
		}
	}
	for _, note := range b.notes {
		l.report.Notes = append(l.report.Notes, j.Name+": "+note)
	}
	for i := range b.elements {
		if err := l.take(b.job, &b.elements[i]); err != nil {
			return err
		}
	}
	if b.fault != nil {
		l.cutOff = l.cutOff || b.last
		if err := l.refuse(j, record.Place{}, b.fault); err != nil {
			return err
		}
	}
	l.done = b.done
	return l.tick()
}

func (l *loader) tick() error {
	if l.options.Progress != nil {
		l.options.Progress(Progress{l.done, l.total, l.report.Vertices, l.report.Edges})
	}
	return l.ctx.Err()
}

// take applies an element that has just been read, unless it must wait. Once
// one edge waits for its ends all later ones do, to keep their order.
func (l *loader) take(job int, e *record.Element) error {
	j := l.jobs[job]
	switch isVertex := e.Kind == pgraph.VertexKind; {
	case e.Traits&record.Broken != 0:
		l.markBroken(e)
		return nil
	case isVertex && (e.ID != nil || j.stage == unnamedVertices):
		return l.addVertex(j, e)
	case isVertex:
		return l.hold(unnamedVertices, job, e)
	case j.stage == unnamedEdges:
		return l.addEdge(job, e)
	case e.ID == nil:
		return l.hold(unnamedEdges, job, e)
	case e.Traits&record.Unordered == 0 && l.waiting[namedEdges].isEmpty():
		from, hasFrom := l.tx.Data().Find(pgraph.VertexKind, e.From)
		if to, hasTo := l.tx.Data().Find(pgraph.VertexKind, e.To); hasFrom && hasTo {
			return l.insertEdge(job, e, from, to)
		}
	}
	if e.Traits&record.Mirror == 0 {
		// Waiting edges are sorted, but their labels keep the order of the file.
		l.tx.ExpectEdges(e.Label)
	}
	return l.hold(namedEdges, job, e)
}

func (l *loader) markBroken(e *record.Element) {
	if e.Kind == pgraph.VertexKind && e.ID != nil {
		l.broken = append(l.broken, e.ID)
	}
}

func (l *loader) writesOf(e *record.Element) []schematx.Write {
	l.writes = l.writes[:0]
	for i := range e.Properties {
		if p := &e.Properties[i]; p.Value == nil && !schemagraph.SettingsOf(l.tx).NullProperties {
			l.nulls++
		} else {
			l.writes = append(l.writes, writeOf(e.Kind, p))
		}
	}
	return l.writes
}

func writeOf(kind pgraph.Kind, p *record.Property) schematx.Write {
	w := schematx.Write{Key: p.Key, Value: p.Value}
	if kind == pgraph.VertexKind {
		w.Cardinality, w.ID, w.Meta = cmp.Or(p.Cardinality, schematx.Loaded), p.ID, p.Meta
	}
	return w
}

// refuseElement places a write's failure at the property that is to blame, if one is.
func (l *loader) refuseElement(j *job, e *record.Element, err error) error {
	at := e.Place
	var violation *schemagraph.Violation
	if errors.As(err, &violation) {
		if i := slices.IndexFunc(e.Properties, func(p record.Property) bool { return p.Key == violation.Key }); i >= 0 {
			at = e.Properties[i].Place
		}
	}
	l.markBroken(e)
	return l.refuse(j, at, err)
}

func (l *loader) addVertex(j *job, e *record.Element) error {
	data := l.tx.Data()
	if e.Traits&record.Partial != 0 && e.ID != nil {
		if num, found := data.Find(pgraph.VertexKind, e.ID); found && data.IsNew(pgraph.Ref{Num: num}) {
			return l.extendVertex(j, e, pgraph.Vertex{Graph: data, Num: num})
		}
	}
	v, err := l.tx.InsertVertex(cmp.Or(e.Label, "vertex"), e.ID, l.writesOf(e))
	if err != nil {
		return l.refuseElement(j, e, err)
	}
	l.origins.add(pgraph.VertexKind, v.Num, j, e.Place)
	l.report.Vertices++
	return nil
}

// addEdge applies an edge whose ends will not come any more if they have not yet.
func (l *loader) addEdge(job int, e *record.Element) error {
	from, err := l.end(job, e, e.From, e.FromColumn)
	if err != nil {
		return err
	}
	to, err := l.end(job, e, e.To, e.ToColumn)
	if err != nil || from == 0 || to == 0 {
		return err
	}
	return l.insertEdge(job, e, from, to)
}

// end finds or creates an edge's vertex. It is 0 if there is none.
func (l *loader) end(job int, e *record.Element, id any, column int) (pgraph.Num, error) {
	if num, found := l.tx.Data().Find(pgraph.VertexKind, id); found {
		return num, nil
	}
	if err := l.tx.Data().Err(); err != nil || l.cutOff || slices.ContainsFunc(l.broken, func(b any) bool { return valueop.SameID(b, id) }) {
		return 0, err
	}
	at := record.Place{Line: e.Line, Column: cmp.Or(column, e.Column)}
	if !l.options.CreateVertices {
		return 0, l.refuse(l.jobs[job], at, fault.New(fault.NotFound,
			"there is no vertex with the id %s; load its file too, or pass --create-vertices", record.Quote(value.String(id))))
	}
	v, err := l.tx.InsertVertex("vertex", id, nil)
	if err != nil {
		l.broken = append(l.broken, id)
		return 0, l.refuse(l.jobs[job], at, err)
	}
	l.report.Vertices++
	l.created++
	l.origins.add(pgraph.VertexKind, v.Num, l.jobs[job], at)
	return v.Num, nil
}

func (l *loader) insertEdge(job int, e *record.Element, from, to pgraph.Num) error {
	data := l.tx.Data()
	if e.Traits&(record.Mirror|record.LocalID) != 0 && e.ID != nil {
		if num, found := data.Find(pgraph.EdgeKind, e.ID); found && data.IsNew(pgraph.Ref{Kind: pgraph.EdgeKind, Num: num}) {
			link := data.Link(num)
			switch sameEnds := link.Out == from && link.In == to; {
			case sameEnds && e.Traits&record.Mirror != 0:
				return nil
			case !sameEnds && e.Traits&record.LocalID != 0:
				e.ID = nil
				l.renamed++
				return l.hold(unnamedEdges, job, e)
			}
		}
	}
	out, in := pgraph.Vertex{Graph: data, Num: from}, pgraph.Vertex{Graph: data, Num: to}
	edge, err := l.tx.InsertEdge(cmp.Or(e.Label, "edge"), out, in, e.ID, l.writesOf(e))
	if err != nil {
		return l.refuseElement(l.jobs[job], e, err)
	}
	l.origins.add(pgraph.EdgeKind, edge.Ref().Num, l.jobs[job], e.Place)
	l.report.Edges++
	return nil
}
