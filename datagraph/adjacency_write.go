package datagraph

import (
	"cmp"
	"slices"

	"github.com/trellis/trellis/datagraph/store"
)

// edgeChange adds an edge to one of its vertices, or removes it.
type edgeChange struct {
	vertex, edge, other Num
	typ                 TypeNum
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

// write takes changes as seen from their Out vertices, and reorders them.
func (a *adjacencyWriter) write(changes []edgeChange) error {
	for side := range 2 {
		slices.SortFunc(changes, func(x, y edgeChange) int {
			if x.vertex != y.vertex {
				return cmp.Compare(x.vertex, y.vertex)
			}
			if x.typ != y.typ {
				return cmp.Compare(x.typ, y.typ)
			}
			return cmp.Compare(x.edge, y.edge)
		})
		for rest := changes; len(rest) > 0; {
			n := 1
			for n < len(rest) && rest[n].vertex == rest[0].vertex && rest[n].typ == rest[0].typ {
				n++
			}
			if err := a.writeGroup(side, rest[:n]); err != nil {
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

// writeGroup applies the changes to one side of one vertex, for one type.
func (a *adjacencyWriter) writeGroup(side int, changes []edgeChange) error {
	at := blockPlace{side: side, vertex: changes[0].vertex, typ: changes[0].typ}
	a.cache.adjacency[side].slot(uint64(at.vertex / verticesPerPage)).marked.Store(a.commit)
	if uint64(at.vertex) > a.before.last[VertexKind] {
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
		first, _ := slices.BinarySearchFunc(changes, block.floor, func(c edgeChange, floor Num) int {
			return cmp.Compare(c.edge, floor)
		})
		a.rewrite(block, changes[first:])
		changes = changes[:first]
	}
	return nil
}

// readBlockFor reads into old the block where an edge belongs. If there is
// none, that is a new one with the floor 0.
func (a *adjacencyWriter) readBlockFor(group blockPlace, edge Num) (blockPlace, error) {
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
		putSealed(a.w, at.key(), merged.encode(from, min(from+maxBlockEdges, len(merged.edges))))
	}
}
