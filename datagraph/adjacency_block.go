package datagraph

import (
	"encoding/binary"
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// maxBlockEdges bounds a block, and so what one more edge costs to write.
const maxBlockEdges = 256

// directionOf takes a side: 0 for Out and 1 for In.
func directionOf(side int) pgraph.Direction { return pgraph.Direction(1 << side) }

// blockPlace is where a block of adjacency is stored. Floor is no more than its
// first edge, and more than any edge of the block before.
type blockPlace struct {
	side   int
	vertex pgraph.Num
	typ    pgraph.TypeNum
	floor  pgraph.Num
}

func (p blockPlace) key() []byte {
	return makeKey(adjacencySpace, uint64(p.side), uint64(p.vertex), uint64(p.typ), uint64(p.floor))
}

func parseBlockKey(key []byte) (blockPlace, error) {
	var parts [4]uint64
	if _, ok := splitKey(key, parts[:]); !ok || parts[0] > 1 {
		return blockPlace{}, store.Damaged(key, "is not the key of a block of edges")
	}
	return blockPlace{int(parts[0]), pgraph.Num(parts[1]), pgraph.TypeNum(parts[2]), pgraph.Num(parts[3])}, nil
}

// edgeList is edges in order of their numbers, with the far end of each.
type edgeList struct{ edges, others []pgraph.Num }

func (l *edgeList) add(edge, other pgraph.Num) {
	l.edges, l.others = append(l.edges, edge), append(l.others, other)
}

func (l *edgeList) truncate(length int) { l.edges, l.others = l.edges[:length], l.others[:length] }

// encode writes edges from up to to as a block: their count, then for each how
// its number and its far end differ from those before.
func (l *edgeList) encode(from, to int) []byte {
	b := binary.AppendUvarint(make([]byte, 0, 8+6*(to-from)), uint64(to-from))
	var edge, other pgraph.Num
	for i := from; i < to; i++ {
		b = binary.AppendVarint(binary.AppendUvarint(b, uint64(l.edges[i]-edge)), int64(l.others[i]-other))
		edge, other = l.edges[i], l.others[i]
	}
	return b
}

// decode appends a block's edges. No number may be past those that h has used.
func (l *edgeList) decode(key, payload []byte, h *head) error {
	count, b := uvarint(payload)
	if count > maxBlockEdges {
		return store.Damaged(key, "is not a block of edges")
	}
	l.edges, l.others = slices.Grow(l.edges, int(count)), slices.Grow(l.others, int(count))
	var edge, other, delta uint64
	for range count {
		delta, b = uvarint(b)
		edge += delta
		delta, b = uvarint(b)
		other += delta>>1 ^ -(delta & 1)
		if b == nil || edge > h.last[pgraph.EdgeKind] || other > h.last[pgraph.VertexKind] {
			return store.Damaged(key, "is not a block of edges")
		}
		l.add(pgraph.Num(edge), pgraph.Num(other))
	}
	return nil
}
