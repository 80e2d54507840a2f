package datagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

func (tx *transaction) Adjacent(vertex pgraph.Num, direction pgraph.Direction, labels *pgraph.Names, visit func(pgraph.Run) error) error {
	types := tx.labelTypes(labels)
	primaries := tx.currentShape().primaries
	tx.reads.noteAdjacency(vertex, direction, labelFilter{names: labels}, len(primaries) > 0)
	if len(primaries) == 0 {
		return tx.eachRun(vertex, direction, types, true, visit)
	}
	return tx.eachSortedRun(vertex, direction, types, visit)
}

// eachSortedRun reads the types that have a sort key from their indexes.
func (tx *transaction) eachSortedRun(vertex pgraph.Num, direction pgraph.Direction, types typeSet, visit func(pgraph.Run) error) error {
	var edge, other [1]pgraph.Num
	return tx.eachEdgeSource(vertex, direction, types, nil,
		func(link pgraph.Link, d pgraph.Direction) error {
			edge[0], other[0] = link.Edge, link.In
			if d == pgraph.In {
				other[0] = link.Out
			}
			return visit(pgraph.Run{Type: link.Type, Direction: d, Edges: edge[:], Others: other[:]})
		}, visit)
}

func (tx *transaction) AdjacentOfType(vertex pgraph.Num, direction pgraph.Direction, typ pgraph.TypeNum, visit func(pgraph.Run) error) error {
	tx.reads.noteAdjacency(vertex, direction, labelFilter{typ: typ}, false)
	return tx.eachRun(vertex, direction, onlyType(typ), false, visit)
}

// eachRun visits the stored and the added edges, less those that are removed.
func (tx *transaction) eachRun(vertex pgraph.Num, direction pgraph.Direction, types typeSet, hide bool, visit func(pgraph.Run) error) error {
	var added [2][]pgraph.Run
	edges := &tx.drafts[pgraph.EdgeKind]
	if len(edges.added) > 0 {
		tx.linkNewEdges()
		added = [2][]pgraph.Run{slices.Clone(tx.newEdges[0][vertex]), slices.Clone(tx.newEdges[1][vertex])}
	}
	present := func(run pgraph.Run) error {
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

func (tx *transaction) hidden(direction pgraph.Direction, typ pgraph.TypeNum) bool {
	if direction != pgraph.In {
		return false
	}
	described := tx.catalog.Type(typ)
	return described != nil && described.Unidirected
}

// visitLive visits the stretches of a run between its removed edges.
func (ds *drafts) visitLive(run pgraph.Run, visit func(pgraph.Run) error) error {
	start := 0
	for end := 0; end <= len(run.Edges); end++ {
		if end < len(run.Edges) && !ds.get(run.Edges[end]).removed {
			continue
		}
		if start < end {
			if err := visit(pgraph.Run{Type: run.Type, Direction: run.Direction, Edges: run.Edges[start:end], Others: run.Others[start:end]}); err != nil {
				return err
			}
		}
		start = end + 1
	}
	return nil
}

func (tx *transaction) linkNewEdges() {
	for added := tx.drafts[pgraph.EdgeKind].added; tx.linked < len(added); tx.linked++ {
		link := tx.Link(added[tx.linked])
		ends := [2]pgraph.Num{link.Out, link.In}
		for side, vertex := range ends {
			if tx.newEdges[side] == nil {
				tx.newEdges[side] = map[pgraph.Num][]pgraph.Run{}
			}
			runs := tx.newEdges[side][vertex]
			i := slices.IndexFunc(runs, func(run pgraph.Run) bool { return run.Type >= link.Type })
			if i < 0 {
				i = len(runs)
			}
			if i == len(runs) || runs[i].Type != link.Type {
				runs = slices.Insert(runs, i, pgraph.Run{Type: link.Type, Direction: directionOf(side)})
				tx.newEdges[side][vertex] = runs
			}
			runs[i].Edges, runs[i].Others = append(runs[i].Edges, link.Edge), append(runs[i].Others, ends[1-side])
		}
	}
}

func (tx *transaction) Degree(vertex pgraph.Num, direction pgraph.Direction, labels *pgraph.Names) (degree int64) {
	tx.reads.noteAdjacency(vertex, direction, labelFilter{names: labels}, false)
	types := tx.labelTypes(labels)
	if tx.drafts[pgraph.EdgeKind].pages != nil {
		tx.view.failed(tx.eachRun(vertex, direction, types, true, func(run pgraph.Run) error {
			degree += int64(len(run.Edges))
			return nil
		}))
		return degree
	}
	for side := range 2 {
		if d := directionOf(side); direction&d != 0 {
			degree += tx.view.degree(vertex, side, func(typ pgraph.TypeNum) bool { return types.has(typ) && !tx.hidden(d, typ) })
		}
	}
	return degree
}
