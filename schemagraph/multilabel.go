package schemagraph

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/traversal"
)

const labelSeparator = "::"

// InsertOrLabelVertex is InsertVertex, except that under MultiLabels a vertex that
// has the id and lacks the label gets the label and the writes, as in Neptune.
//
// The longer label is another type, so the vertex and its edges are written anew
// under their ids, and handles on them go stale.
func (tx *transaction) InsertOrLabelVertex(label string, id any, writes []schematx.Write) (vertex pgraph.Vertex, err error) {
	if id == nil || !tx.now.settings.MultiLabels {
		return tx.InsertVertex(label, id, writes)
	}
	num, found := tx.data.Find(pgraph.VertexKind, id)
	if !found {
		return tx.InsertVertex(label, id, writes)
	}
	old := pgraph.Vertex{Graph: tx.data, Num: num}
	labels := strings.Split(old.Label(), labelSeparator)
	had := len(labels)
	for part := range strings.SplitSeq(label, labelSeparator) {
		if err := checkLabelName(part); err != nil {
			return vertex, err
		}
		if !slices.Contains(labels, part) {
			labels = append(labels, part)
		}
	}
	if len(labels) == had {
		return vertex, errIDInUse(pgraph.VertexKind, id)
	}
	err = tx.atomically(func() (err error) {
		vertex, err = tx.relabel(old, strings.Join(labels, labelSeparator), writes)
		return err
	})
	return vertex, err
}

func (tx *transaction) relabel(old pgraph.Vertex, label string, more []schematx.Write) (vertex pgraph.Vertex, err error) {
	type savedEdge struct {
		pgraph.Link
		id     any
		label  string
		writes []schematx.Write
	}
	var edges []savedEdge
	err = tx.data.AdjacentOfType(old.Num, pgraph.Both, 0, func(run pgraph.Run) error {
		for i := range run.Edges {
			if run.Direction == pgraph.In && run.Others[i] == old.Num {
				continue // a loop, which has been seen going out
			}
			edge := pgraph.Edge{Graph: tx.data, Link: run.Link(old.Num, i)}
			edges = append(edges, savedEdge{edge.Link, edge.ID(), edge.Label(), tx.writesOf(edge.Ref())})
		}
		return tx.data.Err()
	})
	if err != nil {
		return vertex, err
	}
	id, writes := old.ID(), append(tx.writesOf(old.Ref()), more...)
	if err := tx.Remove(old); err != nil {
		return vertex, err
	}
	if vertex, err = tx.InsertVertex(label, id, writes); err != nil {
		return vertex, err
	}
	end := func(num pgraph.Num) pgraph.Vertex {
		if num == old.Num {
			return vertex
		}
		return pgraph.Vertex{Graph: tx.data, Num: num}
	}
	for _, edge := range edges {
		if _, err := tx.InsertEdge(edge.label, end(edge.Out), end(edge.In), edge.id, edge.writes); err != nil {
			return vertex, err
		}
	}
	return vertex, nil
}

// writesOf returns the writes that give a new element all of this one's values.
func (tx *transaction) writesOf(element pgraph.Ref) []schematx.Write {
	var writes []schematx.Write
	for _, p := range tx.data.Props(nil, element, nil) {
		w := schematx.Write{Key: p.Name, Value: p.Value}
		if element.Kind == pgraph.VertexKind {
			w.Cardinality = schematx.Loaded
			if slices.ContainsFunc(writes, func(earlier schematx.Write) bool { return earlier.Key == w.Key && value.Same(earlier.Value, w.Value) }) {
				w.Cardinality = traversal.List
			}
		}
		for _, meta := range p.Meta {
			w.Meta = append(w.Meta, value.Property{Key: meta.Name, Value: meta.Value})
		}
		writes = append(writes, w)
	}
	return writes
}
