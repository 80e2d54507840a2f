package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// vertexMembers mirrors the vertices in what aggregate() has collected, so that
// within() and without() test a bit where they would read an id and hash it. It
// rests on a BulkSet only ever growing.
type vertexMembers struct {
	set     *value.BulkSet
	graph   pgraph.Graph
	nums    pgraph.NumSet
	copied  int
	foreign bool // the set holds a vertex that only its id could identify
}

// has reports whether a collection holds a vertex, if it can tell.
func (m *vertexMembers) has(collection, vertex *item) (found, known bool) {
	set, ok := collection.boxed.(*value.BulkSet)
	if !ok || collection.form != holdsValue || vertex.form != holdsVertex {
		return false, false
	}
	if m.set == nil {
		m.set, m.graph = set, vertex.graph
	}
	if set != m.set || vertex.graph != m.graph {
		return false, false // mirroring each of many sets would cost more than it saves
	}
	for members := set.Distinct(); m.copied < len(members); m.copied++ {
		if v, ok := members[m.copied].(pgraph.Vertex); ok && v.Graph == m.graph {
			m.nums.Add(v.Num)
		} else if valueop.StructureOf(members[m.copied]) == valuebase.IsVertex {
			m.foreign = true
		}
	}
	found = m.nums.Has(vertex.num)
	return found, found || !m.foreign && !mayHaveMovedIDs(m.graph)
}
