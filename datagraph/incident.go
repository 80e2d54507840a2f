package datagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

func (tx *transaction) Incident(vertex pgraph.Num, direction pgraph.Direction, q *pgraph.Query, visit func(pgraph.Link) error) error {
	if q == nil {
		q = &pgraph.Query{}
	}
	types, indexed := tx.labelTypes(q.Labels), tx.currentShape().anyCentric
	tx.reads.noteAdjacency(vertex, direction, labelFilter{names: q.Labels}, indexed)
	if indexed {
		return tx.incidentByIndex(vertex, direction, types, q, visit)
	}
	return tx.eachRun(vertex, direction, types, true, func(run pgraph.Run) error { return tx.examineRun(vertex, &run, q, visit) })
}

func (tx *transaction) incidentByIndex(vertex pgraph.Num, direction pgraph.Direction, types typeSet, q *pgraph.Query, visit func(pgraph.Link) error) error {
	return tx.eachEdgeSource(vertex, direction, types, q,
		func(link pgraph.Link, _ pgraph.Direction) error {
			if !tx.examineEdge(link.Edge, q) {
				return nil
			}
			return visit(link)
		},
		func(run pgraph.Run) error { return tx.examineRun(vertex, &run, q, visit) })
}

func (tx *transaction) examineRun(vertex pgraph.Num, run *pgraph.Run, q *pgraph.Query, visit func(pgraph.Link) error) error {
	for i, edge := range run.Edges {
		if tx.examineEdge(edge, q) {
			if err := visit(run.Link(vertex, i)); err != nil {
				return err
			}
		}
	}
	if len(run.Edges) >= maxBlockEdges {
		return tx.Interrupted()
	}
	return nil
}

func (tx *transaction) examineEdge(edge pgraph.Num, q *pgraph.Query) bool {
	tx.examined++
	for _, condition := range q.Where {
		if !tx.Has(pgraph.Ref{Kind: pgraph.EdgeKind, Num: edge}, condition) {
			return false
		}
	}
	return true
}

// eachEdgeSource visits a vertex's edges through an index for each type that
// has one to serve the query, which may be nil, and the others by runs.
func (tx *transaction) eachEdgeSource(vertex pgraph.Num, direction pgraph.Direction, types typeSet, q *pgraph.Query,
	visitLink func(pgraph.Link, pgraph.Direction) error, visitRun func(pgraph.Run) error,
) error {
	horizon := pgraph.Num(tx.db.counters[pgraph.EdgeKind].Load())
	for side := range 2 {
		d := directionOf(side)
		if direction&d == 0 {
			continue
		}
		sources, rest := tx.indexedEdgeTypes(d, types, q)
		for _, s := range sources {
			err := tx.eachEntryOf(s.use, s.use.index.centricPrefix(vertex, side, s.typ), func(e entry) error {
				if e.num() > horizon || tx.drafts[pgraph.EdgeKind].get(e.num()).removed {
					return nil
				}
				other, carried := uvarint(e.payload)
				tx.carried = carriedProps{pgraph.Ref{Kind: pgraph.EdgeKind, Num: e.num()}, s.use.index.carried, carried}
				if d == pgraph.Out {
					return visitLink(pgraph.Link{Edge: e.num(), Out: vertex, In: pgraph.Num(other), Type: s.typ}, d)
				}
				return visitLink(pgraph.Link{Edge: e.num(), Out: pgraph.Num(other), In: vertex, Type: s.typ}, d)
			})
			if err != nil {
				return err
			}
		}
		if rest.all || len(rest.nums) > 0 {
			if err := tx.eachRun(vertex, d, rest, true, visitRun); err != nil {
				return err
			}
		}
	}
	return nil
}

// indexedEdgeTypes splits types into those that an index serves, in one
// direction, and the rest.
func (tx *transaction) indexedEdgeTypes(d pgraph.Direction, types typeSet, q *pgraph.Query) (sources []source, rest typeSet) {
	rest = types
	for _, x := range tx.currentShape().indexes {
		candidates := []pgraph.TypeNum{x.Type}
		if x.Type == 0 && !types.all {
			candidates = types.nums
		}
		for _, typ := range candidates {
			if x.Centric&d == 0 || typ == 0 || !rest.has(typ) || tx.hidden(d, typ) {
				continue
			}
			if use := tx.chooseIndex(pgraph.EdgeKind, typ, d, q); use != nil {
				sources, rest = append(sources, source{typ: typ, use: use}), rest.without(typ)
			}
		}
	}
	return sources, rest
}

// edgeSources returns the indexes that Incident would use, and whether it would
// read other edges too.
func (tx *transaction) edgeSources(direction pgraph.Direction, q *pgraph.Query) (sources []source, scans bool) {
	for side := range 2 {
		if d := directionOf(side); direction&d != 0 {
			indexed, rest := tx.indexedEdgeTypes(d, tx.labelTypes(q.Labels), q)
			sources = append(sources, indexed...)
			scans = scans || rest.all || slices.ContainsFunc(rest.nums, func(typ pgraph.TypeNum) bool {
				described := tx.catalog.Type(typ)
				return described != nil && described.Kind == pgraph.EdgeKind
			})
		}
	}
	return sources, scans
}
