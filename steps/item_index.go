package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valueop"
)

// indexEntrySize is what an itemIndex is charged for a key, beside its value.
const indexEntrySize = 96

// itemIndex numbers distinct items from 0, in the order of their arrival. The
// vertices and edges of one graph are told apart by number, without boxing.
type itemIndex struct {
	graph           pgraph.Graph
	vertices, edges numTable
	others          value.Map // to each one's position
	count           int
}

// place returns an item's position, which for a new one is the count before it.
func (x *itemIndex) place(r *run, it *item) (position int, added bool) {
	if it = r.attached(it); it.form != holdsValue && x.graph == nil {
		x.graph = it.graph
	}
	if it.form == holdsValue || it.graph != x.graph {
		slot := valueop.Slot(&x.others, it.get())
		if position, ok := (*slot).(int); ok {
			return position, false
		}
		*slot = x.count
	} else {
		table := &x.vertices
		if it.form == holdsEdge {
			table = &x.edges
		}
		slot := table.slot(it.num)
		if *slot != 0 {
			return int(*slot - 1), false
		}
		*slot = int64(x.count + 1)
	}
	x.count++
	return x.count - 1, true
}

func (x *itemIndex) clear() {
	x.vertices.clear()
	x.edges.clear()
	x.others, x.count = value.Map{}, 0
}
