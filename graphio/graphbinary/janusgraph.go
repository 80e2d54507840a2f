package graphbinary

import (
	"github.com/trellis/trellis/graphio/message"
	"github.com/trellis/trellis/traversal"
)

// JanusGraph's types are custom ones: a name, a number, a flag and the payload.
const (
	janusGraphP   = "janusgraph.P"
	janusGraphPID = 0x1002
)

func (w *writer) customHead(name string, id int32) {
	w.out = append(w.out, typeCustom)
	w.string(name)
	w.int32(id)
	w.out = append(w.out, flagValue)
}

func (w *writer) janusGraphPredicate(p *traversal.P) {
	w.customHead(janusGraphP, janusGraphPID)
	w.string(p.Name)
	w.value(p.Args[0])
}

func (r *reader) custom() any {
	name := r.string()
	if name != janusGraphP {
		r.fail(message.NoSuchValue(name))
	}
	r.janusGraph = true
	if r.int32(); r.isNull() {
		return nil
	}
	return &traversal.P{Name: r.string(), Args: []any{r.value()}}
}
