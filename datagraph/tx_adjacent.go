package datagraph

import "slices"

// Adjacent implements Graph.
func (tx *Tx) Adjacent(vertex Num, direction Direction, labels *Names, visit func(Run) error) error {
	types := labels.labels(tx)
	primaries := tx.currentShape().primaries
	tx.reads.noteAdjacency(vertex, direction, labelFilter{names: labels}, len(primaries) > 0)
	if len(primaries) == 0 {
		return tx.eachRun(vertex, direction, types, true, visit)
	}
	return tx.eachSortedRun(vertex, direction, types, visit)
}

// eachSortedRun reads the types that have a sort key from their indexes.
func (tx *Tx) eachSortedRun(vertex Num, direction Direction, types typeSet, visit func(Run) error) error {
	var edge, other [1]Num
	return tx.eachEdgeSource(vertex, direction, types, nil,
		func(link Link, d Direction) error {
			edge[0], other[0] = link.Edge, link.In
			if d == In {
				other[0] = link.Out
			}
			return visit(Run{link.Type, d, edge[:], other[:]})
		}, visit)
}

// AdjacentOfType is Adjacent for exactly one type, or all if that is 0. It goes
// by age alone, and sees unidirected edges from both ends.
func (tx *Tx) AdjacentOfType(vertex Num, direction Direction, typ TypeNum, visit func(Run) error) error {
	tx.reads.noteAdjacency(vertex, direction, labelFilter{typ: typ}, false)
	return tx.eachRun(vertex, direction, onlyType(typ), false, visit)
}

// eachRun visits the stored and the added edges, less those that are removed.
func (tx *Tx) eachRun(vertex Num, direction Direction, types typeSet, hide bool, visit func(Run) error) error {
	var added [2][]Run
	edges := &tx.drafts[EdgeKind]
	if len(edges.added) > 0 {
		tx.linkNewEdges()
		added = [2][]Run{slices.Clone(tx.newEdges[0][vertex]), slices.Clone(tx.newEdges[1][vertex])}
	}
	present := func(run Run) error {
		if hide && tx.hidden(run.Direction, run.Type) {
			return nil
		}
		if edges.anyRemoved {
			return edges.visitLive(run, visit)
		}
		return visit(run)
	}
	for side := range 2 {
		if direction&directionOf(side) == 0 {
			continue
		}
		if err := tx.view.eachRun(vertex, side, types, present); err != nil {
			return err
		}
		for _, run := range added[side] {
			if !types.has(run.Type) {
				continue
			}
			if err := present(run); err != nil {
				return err
			}
		}
	}
	return nil
}

func (tx *Tx) hidden(direction Direction, typ TypeNum) bool {
	if direction != In {
		return false
	}
	described := tx.catalog.Type(typ)
	return described != nil && described.Unidirected
}

// visitLive visits the stretches of a run between its removed edges.
func (ds *drafts) visitLive(run Run, visit func(Run) error) error {
	start := 0
	for end := 0; end <= len(run.Edges); end++ {
		if end < len(run.Edges) && !ds.get(run.Edges[end]).removed {
			continue
		}
		if start < end {
			if err := visit(Run{run.Type, run.Direction, run.Edges[start:end], run.Others[start:end]}); err != nil {
				return err
			}
		}
		start = end + 1
	}
	return nil
}

func (tx *Tx) linkNewEdges() {
	for added := tx.drafts[EdgeKind].added; tx.linked < len(added); tx.linked++ {
		link := tx.Link(added[tx.linked])
		ends := [2]Num{link.Out, link.In}
		for side, vertex := range ends {
			if tx.newEdges[side] == nil {
				tx.newEdges[side] = map[Num][]Run{}
			}
			runs := tx.newEdges[side][vertex]
			i := slices.IndexFunc(runs, func(run Run) bool { return run.Type >= link.Type })
			if i < 0 {
				i = len(runs)
			}
			if i == len(runs) || runs[i].Type != link.Type {
				runs = slices.Insert(runs, i, Run{Type: link.Type, Direction: directionOf(side)})
				tx.newEdges[side][vertex] = runs
			}
			runs[i].Edges, runs[i].Others = append(runs[i].Edges, link.Edge), append(runs[i].Others, ends[1-side])
		}
	}
}

// Degree implements Graph.
func (tx *Tx) Degree(vertex Num, direction Direction, labels *Names) (degree int64) {
	tx.reads.noteAdjacency(vertex, direction, labelFilter{names: labels}, false)
	types := labels.labels(tx)
	if tx.drafts[EdgeKind].pages != nil {
		tx.view.failed(tx.eachRun(vertex, direction, types, true, func(run Run) error {
			degree += int64(len(run.Edges))
			return nil
		}))
		return degree
	}
	for side := range 2 {
		if d := directionOf(side); direction&d != 0 {
			degree += tx.view.degree(vertex, side, func(typ TypeNum) bool { return types.has(typ) && !tx.hidden(d, typ) })
		}
	}
	return degree
}
