package datagraph

import "slices"

// Incident implements Graph.
func (tx *Tx) Incident(vertex Num, direction Direction, q *Query, visit func(Link) error) error {
	if q == nil {
		q = &Query{}
	}
	types, indexed := q.Labels.labels(tx), tx.currentShape().anyCentric
	tx.reads.noteAdjacency(vertex, direction, labelFilter{names: q.Labels}, indexed)
	if indexed {
		return tx.incidentByIndex(vertex, direction, types, q, visit)
	}
	return tx.eachRun(vertex, direction, types, true, func(run Run) error { return tx.examineRun(vertex, &run, q, visit) })
}

func (tx *Tx) incidentByIndex(vertex Num, direction Direction, types typeSet, q *Query, visit func(Link) error) error {
	return tx.eachEdgeSource(vertex, direction, types, q,
		func(link Link, _ Direction) error {
			if !tx.examineEdge(link.Edge, q) {
				return nil
			}
			return visit(link)
		},
		func(run Run) error { return tx.examineRun(vertex, &run, q, visit) })
}

func (tx *Tx) examineRun(vertex Num, run *Run, q *Query, visit func(Link) error) error {
	for i, edge := range run.Edges {
		if tx.examineEdge(edge, q) {
			if err := visit(run.Link(vertex, i)); err != nil {
				return err
			}
		}
	}
	if len(run.Edges) >= maxBlockEdges {
		return tx.interrupted()
	}
	return nil
}

func (tx *Tx) examineEdge(edge Num, q *Query) bool {
	tx.examined++
	for _, condition := range q.Where {
		if !tx.Has(Ref{EdgeKind, edge}, condition) {
			return false
		}
	}
	return true
}

// eachEdgeSource visits a vertex's edges through an index for each type that
// has one to serve the query, which may be nil, and the others by runs.
func (tx *Tx) eachEdgeSource(vertex Num, direction Direction, types typeSet, q *Query,
	visitLink func(Link, Direction) error, visitRun func(Run) error,
) error {
	horizon := Num(tx.db.counters[EdgeKind].Load())
	for side := range 2 {
		d := directionOf(side)
		if direction&d == 0 {
			continue
		}
		sources, rest := tx.indexedEdgeTypes(d, types, q)
		for _, s := range sources {
			err := tx.eachEntryOf(s.use, s.use.index.centricPrefix(vertex, side, s.typ), func(e entry) error {
				if e.num() > horizon || tx.drafts[EdgeKind].get(e.num()).removed {
					return nil
				}
				other, carried := uvarint(e.payload)
				tx.carried = carriedProps{Ref{EdgeKind, e.num()}, s.use.index.carried, carried}
				if d == Out {
					return visitLink(Link{e.num(), vertex, Num(other), s.typ}, d)
				}
				return visitLink(Link{e.num(), Num(other), vertex, s.typ}, d)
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
func (tx *Tx) indexedEdgeTypes(d Direction, types typeSet, q *Query) (sources []source, rest typeSet) {
	rest = types
	for _, x := range tx.currentShape().indexes {
		candidates := []TypeNum{x.Type}
		if x.Type == 0 && !types.all {
			candidates = types.nums
		}
		for _, typ := range candidates {
			if x.Centric&d == 0 || typ == 0 || !rest.has(typ) || tx.hidden(d, typ) {
				continue
			}
			if use := tx.chooseIndex(EdgeKind, typ, d, q); use != nil {
				sources, rest = append(sources, source{typ: typ, use: use}), rest.without(typ)
			}
		}
	}
	return sources, rest
}

// edgeSources returns the indexes that Incident would use, and whether it would
// read other edges too.
func (tx *Tx) edgeSources(direction Direction, q *Query) (sources []source, scans bool) {
	for side := range 2 {
		if d := directionOf(side); direction&d != 0 {
			indexed, rest := tx.indexedEdgeTypes(d, q.Labels.labels(tx), q)
			sources = append(sources, indexed...)
			scans = scans || rest.all || slices.ContainsFunc(rest.nums, func(typ TypeNum) bool {
				described := tx.catalog.Type(typ)
				return described != nil && described.Kind == EdgeKind
			})
		}
	}
	return sources, scans
}
