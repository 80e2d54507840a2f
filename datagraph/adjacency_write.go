package datagraph

import (
	"cmp"
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// edgeChange adds an edge to one of its vertices, or removes it.
type edgeChange struct {
	vertex, edge, other pgraph.Num
	typ                 pgraph.TypeNum
	removed             bool
}

// adjacencyWriter applies a commit's edge changes to the blocks as they are
// now, not as the transaction saw them. So two commits may add to one vertex.
type adjacencyWriter struct {
	w           store.Writer
	before      *head
	cache       *cache
	commit      uint64
	old, merged edgeList
}

// write takes changes as seen from their Out vertices, in order of edge.
func (a *adjacencyWriter) write(changes []edgeChange) error {
	order := make([]uint32, len(changes))
	var sorted []edgeChange
	for side := range 2 {
		orderByVertex(order, changes)
		for rest := order; len(rest) > 0; {
			// Gathering many at once lets the processor wait for them all together.
			const batch = 4096
			n := min(batch, len(rest))
			for n < len(rest) && changes[rest[n]].vertex == changes[rest[n-1]].vertex {
				n++
			}
			sorted = slices.Grow(sorted[:0], n)
			for _, i := range rest[:n] {
				sorted = append(sorted, changes[i])
			}
			if err := a.writeVertices(side, sorted); err != nil {
				return err
			}
			rest = rest[n:]
		}
		for i := range changes {
			changes[i].vertex, changes[i].other = changes[i].other, changes[i].vertex
		}
	}
	return nil
}

// orderByVertex fills order with the places of the changes, stably sorted.
func orderByVertex(order []uint32, changes []edgeChange) {
	var highest pgraph.Num
	for i := range changes {
		order[i], highest = uint32(i), max(highest, changes[i].vertex)
	}
	const mostCountsPerChange = 16
	if highest/mostCountsPerChange >= pgraph.Num(len(changes)) {
		slices.SortFunc(order, func(x, y uint32) int {
			return cmp.Or(cmp.Compare(changes[x].vertex, changes[y].vertex), cmp.Compare(x, y))
		})
		return
	}
	next := make([]uint32, highest+2)
	for i := range changes {
		next[changes[i].vertex+1]++
	}
	for v := range highest {
		next[v+1] += next[v]
	}
	for i := range changes {
		place := &next[changes[i].vertex]
		order[*place] = uint32(i)
		*place++
	}
}

// writeVertices takes changes in order of vertex and then of edge.
func (a *adjacencyWriter) writeVertices(side int, changes []edgeChange) error {
	byType := func(x, y edgeChange) int {
		return cmp.Or(cmp.Compare(x.vertex, y.vertex), cmp.Compare(x.typ, y.typ), cmp.Compare(x.edge, y.edge))
	}
	if slices.ContainsFunc(changes, func(c edgeChange) bool { return c.typ != changes[0].typ }) {
		slices.SortFunc(changes, byType)
	}
	for len(changes) > 0 {
		n := 1
		for n < len(changes) && changes[n].vertex == changes[0].vertex && changes[n].typ == changes[0].typ {
			n++
		}
		if err := a.writeGroup(side, changes[:n]); err != nil {
			return err
		}
		changes = changes[n:]
	}
	return nil
}

// writeGroup applies the changes to one side of one vertex, for one type.
func (a *adjacencyWriter) writeGroup(side int, changes []edgeChange) error {
	at := blockPlace{side: side, vertex: changes[0].vertex, typ: changes[0].typ}
	a.cache.adjacency[side].slot(uint64(at.vertex / verticesPerPage)).marked.Store(a.commit)
	if uint64(at.vertex) > a.before.last[pgraph.VertexKind] {
		a.old.truncate(0)
		a.rewrite(at, changes)
		return nil
	}
	// From the last change back, each look-up finds a block and all of the
	// changes that belong in it.
	for len(changes) > 0 {
		block, err := a.readBlockFor(at, changes[len(changes)-1].edge)
		if err != nil {
			return err
		}
		first, _ := slices.BinarySearchFunc(changes, block.floor, func(c edgeChange, floor pgraph.Num) int {
			return cmp.Compare(c.edge, floor)
		})
		a.rewrite(block, changes[first:])
		changes = changes[:first]
	}
	return nil
}

// readBlockFor reads into old the block where an edge belongs. If there is
// none, that is a new one with the floor 0.
func (a *adjacencyWriter) readBlockFor(group blockPlace, edge pgraph.Num) (blockPlace, error) {
	found, beyond := group, group
	beyond.floor = edge + 1
	a.old.truncate(0)
	span := store.Span{Start: group.key(), End: beyond.key(), Reverse: true}
	err := scanSealed(a.w, span, func(key, payload []byte) (_ bool, err error) {
		if found, err = parseBlockKey(key); err != nil {
			return false, err
		}
		return false, a.old.decode(key, payload, a.before)
	})
	return found, err
}

// rewrite stores old with the changes, in as many blocks as that takes.
func (a *adjacencyWriter) rewrite(at blockPlace, changes []edgeChange) {
	old, merged := &a.old, &a.merged
	merged.truncate(0)
	i := 0
	for _, change := range changes {
		for ; i < len(old.edges) && old.edges[i] <= change.edge; i++ {
			if old.edges[i] != change.edge {
				merged.add(old.edges[i], old.others[i])
			}
		}
		if !change.removed {
			merged.add(change.edge, change.other)
		}
	}
	for ; i < len(old.edges); i++ {
		merged.add(old.edges[i], old.others[i])
	}
	if len(merged.edges) == 0 {
		a.w.Delete(at.key())
	}
	for from := 0; from < len(merged.edges); from += maxBlockEdges {
		if from > 0 {
			at.floor = merged.edges[from]
		}
		store.PutSealed(a.w, at.key(), merged.encode(from, min(from+maxBlockEdges, len(merged.edges))))
	}
}
