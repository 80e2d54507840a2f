package graphsonfile

import (
	"fmt"
	"io"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/wire/graphson"
)

// Write writes a version 3 adjacency list: a line for each vertex, with its edges.
// Its losses are too rare to be worth a pass of their own, and are found on the way.
func Write(out io.Writer, graph record.Graph, losses *record.Losses) error {
	w := &writer{out: out, graph: graph, losses: losses}
	if err := graph.Vertices(w.vertex); err != nil {
		return err
	}
	return w.flush(0)
}

// chunk is how much text is gathered for one write. A vertex with millions of
// edges is not held whole.
const chunk = 1 << 16

type writer struct {
	out    io.Writer
	graph  record.Graph
	losses *record.Losses
	text   []byte
	err    error
}

func (w *writer) flush(atLeast int) error {
	if w.err == nil && len(w.text) >= atLeast {
		_, w.err = w.out.Write(w.text)
		w.text = w.text[:0]
	}
	return w.err
}

func (w *writer) raw(text string) { w.text = append(w.text, text...) }

func (w *writer) key(name string) { w.text = append(graphson.AppendString(w.text, name), ':') }

// value writes v, which belongs to the key.
func (w *writer) value(key string, v any) {
	var err error
	if w.text, err = (graphson.Encoder{}).Append(w.text, v); err != nil && w.err == nil {
		w.err = fmt.Errorf("the key %s: %w", record.Quote(key), err)
	}
}

func (w *writer) vertex(v *value.Vertex) error {
	w.raw(`{"id":`)
	w.value("~id", v.ID)
	w.raw(`,"label":`)
	w.value("~label", v.Label)
	if err := w.edges(pgraph.In, `,"inE":{`); err != nil {
		return err
	}
	if err := w.edges(pgraph.Out, `,"outE":{`); err != nil {
		return err
	}
	lists := groups{w: w, opening: `,"properties":{`}
	for _, values := range record.ByKey(v.Properties) {
		for _, p := range values {
			lists.next(p.Key)
			w.raw(`{"id":`)
			w.value(p.Key, p.ID)
			w.raw(`,"value":`)
			w.value(p.Key, p.Value)
			w.losses.CheckGraphSON(pgraph.VertexKind, p.Key, p.Value)
			w.properties(p.Properties)
			w.checkProperties(pgraph.VertexKind, p.Properties)
			w.raw("}")
		}
	}
	lists.end()
	w.raw("}\n")
	return w.flush(chunk)
}

func (w *writer) edges(direction pgraph.Direction, opening string) error {
	lists := groups{w: w, opening: opening}
	defer lists.end()
	return w.graph.Incident(direction, func(e *value.Edge) error {
		lists.next(e.Label)
		w.raw(`{"id":`)
		w.value("~id", e.ID)
		if direction == pgraph.Out {
			w.raw(`,"inV":`)
			w.value("~id", e.In.ID)
			w.checkProperties(pgraph.EdgeKind, e.Properties)
		} else {
			w.raw(`,"outV":`)
			w.value("~id", e.Out.ID)
		}
		w.properties(e.Properties)
		w.raw("}")
		return w.flush(chunk)
	})
}

func (w *writer) checkProperties(kind pgraph.Kind, properties []*value.Property) {
	for _, p := range properties {
		w.losses.CheckGraphSON(kind, p.Key, p.Value)
	}
}

func (w *writer) properties(properties []*value.Property) {
	if len(properties) == 0 {
		return
	}
	before := `,"properties":{`
	for _, p := range properties {
		w.raw(before)
		w.key(p.Key)
		w.value(p.Key, p.Value)
		before = ","
	}
	w.raw("}")
}

// groups writes an object of arrays, or nothing if there is no item.
type groups struct {
	w       *writer
	opening string
	key     string
	begun   bool
}

// next writes what comes before an item of the key's array.
func (g *groups) next(key string) {
	switch {
	case !g.begun:
		g.w.raw(g.opening)
	case key == g.key:
		g.w.raw(",")
		return
	default:
		g.w.raw("],")
	}
	g.w.key(key)
	g.w.raw("[")
	g.key, g.begun = key, true
}

func (g *groups) end() {
	if g.begun {
		g.w.raw("]}")
	}
}
