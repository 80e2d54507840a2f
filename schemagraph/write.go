package schemagraph

import (
	"errors"
	"strings"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// eager reports whether constraints are checked at each write.
func (tx *transaction) eager() bool { return tx.now.settings.Validation == AtWrite }

func checkLabelName(name string) error {
	switch {
	case name == "":
		return fault.New(fault.Argument, "Label can not be empty")
	case strings.HasPrefix(name, "~"):
		return fault.New(fault.Argument, "Label can not be a hidden key: %s", name)
	}
	return nil
}

func checkKeyName(name string) error {
	switch {
	case name == "":
		return fault.New(fault.Argument, "Property key can not be the empty string")
	case strings.HasPrefix(name, "~"):
		return fault.New(fault.Argument, "Property key can not be a hidden key: %s", name)
	}
	return nil
}

// InsertVertex adds a vertex with its properties. A nil id generates one.
// As in TinkerGraph, a repeated key keeps all its values, unless it is declared single.
func (tx *transaction) InsertVertex(label string, id any, writes []schematx.Write) (pgraph.Vertex, error) {
	if err := tx.checkWritable(); err != nil {
		return pgraph.Vertex{}, err
	}
	start := tx.mark()
	e := draft{tx: tx, ref: pgraph.Ref{Kind: pgraph.VertexKind}}
	err := e.create(VertexType, label, writes)
	if err == nil {
		e.ref.Num, err = tx.data.AddVertex(e.label.num, tx.idFor(id), e.props)
	}
	if err != nil {
		tx.rewind(start)
		return pgraph.Vertex{}, tx.insertRefusal(err, pgraph.VertexKind, id)
	}
	e.finish()
	return pgraph.Vertex{Graph: tx.data, Num: e.ref.Num}, nil
}

// InsertEdge adds an edge with its properties. A nil id generates one.
func (tx *transaction) InsertEdge(label string, out, in pgraph.Vertex, id any, writes []schematx.Write) (pgraph.Edge, error) {
	if err := tx.checkWritable(); err != nil {
		return pgraph.Edge{}, err
	}
	start := tx.mark()
	link, err := tx.insertEdge(label, out, in, id, writes)
	if err != nil {
		tx.rewind(start)
		if b := (*breach)(nil); errors.As(err, &b) && id == nil {
			b.ends = " from vertex " + tx.vertexID(out.Num) + " to vertex " + tx.vertexID(in.Num)
		}
		return pgraph.Edge{}, tx.insertRefusal(err, pgraph.EdgeKind, id)
	}
	return pgraph.Edge{Graph: tx.data, Link: link}, nil
}

// insertRefusal blames an id that is in use before a constraint, which a second
// copy of an element would break against the first.
func (tx *transaction) insertRefusal(err error, kind pgraph.Kind, id any) error {
	if id != nil && errors.As(err, new(*breach)) {
		if _, taken := tx.data.Find(kind, id); taken {
			return errIDInUse(kind, id)
		}
	}
	return refusal(err, kind, id)
}

// elementNouns begin TinkerPop's messages.
var elementNouns = [...]string{pgraph.VertexKind: "Vertex", pgraph.EdgeKind: "Edge"}

func errIDInUse(kind pgraph.Kind, id any) error {
	return fault.New(fault.IDInUse, "%s with id already exists: %s", elementNouns[kind], value.String(id))
}

// ExpectEdges infers the type of edges that are about to be inserted. Moves visit
// a vertex's edges type by type, the oldest first, so this settles their order.
// A label that is not allowed is left for InsertEdge to refuse.
func (tx *transaction) ExpectEdges(label string) {
	if tx.now.slots[slot{kind: EdgeType, name: label}] != nil || tx.checkWritable() != nil {
		return
	}
	start := tx.mark()
	if _, err := tx.labelFor(EdgeType, label); err != nil {
		tx.rewind(start)
	}
}

func (tx *transaction) insertEdge(label string, out, in pgraph.Vertex, id any, writes []schematx.Write) (link pgraph.Link, err error) {
	outType, err := tx.labelOf(out.Graph, out.Ref())
	if err != nil {
		return link, err
	}
	inType, err := tx.labelOf(in.Graph, in.Ref())
	if err != nil {
		return link, err
	}
	e := draft{tx: tx, ref: pgraph.Ref{Kind: pgraph.EdgeKind}, link: pgraph.Link{Out: out.Num, In: in.Num}}
	if err := e.create(EdgeType, label, writes); err != nil {
		return link, err
	}
	c := tx.now.connect(e.label, outType, inType)
	if tx.eager() {
		if err := tx.checkNewEdge(c, e.link); err != nil {
			return link, err
		}
	}
	if err := tx.inferConnection(c); err != nil {
		return link, err
	}
	if link, err = tx.data.AddEdge(e.label.num, out.Num, in.Num, tx.idFor(id), e.props); err == nil {
		e.ref.Num = link.Edge
		e.finish()
	}
	return link, err
}

func (tx *transaction) idFor(supplied any) any {
	if supplied == nil && tx.now.settings.IDs == UUIDIDs {
		return uuid.NewString()
	}
	return supplied
}

// labelOf returns the type of an element that is about to be written to.
func (tx *transaction) labelOf(graph pgraph.Graph, ref pgraph.Ref) (*def, error) {
	if err := tx.checkOwnData(graph); err != nil {
		return nil, err
	}
	if !tx.data.Exists(ref) {
		if err := tx.data.Err(); err != nil {
			return nil, err
		}
		return nil, fault.New(fault.NotFound, "%s with id %s was removed.", elementNouns[ref.Kind], value.String(tx.data.ID(ref)))
	}
	label, err := tx.storedLabel(ref)
	if err == nil && label.dropped {
		return nil, fault.New(schematx.CodeUnknown, "%s has been dropped, so %s %s can only be dropped too",
			tx.now.title(label), ref.Kind, value.String(tx.data.ID(ref)))
	}
	return label, err
}

func (tx *transaction) storedLabel(ref pgraph.Ref) (*def, error) {
	if label := tx.now.def(tx.data.TypeOf(ref)); label != nil && label.kind.isLabel() {
		return label, nil
	}
	if err := tx.data.Err(); err != nil {
		return nil, err
	}
	return nil, fault.New(fault.Corrupt, "%s %s has a label that the schema does not know; run trellis check",
		ref.Kind, value.String(tx.data.ID(ref)))
}

func (tx *transaction) checkOwnData(graph pgraph.Graph) error {
	switch graph {
	case pgraph.Graph(tx.data):
		return nil
	case tx.Meta():
		return fault.New(schematx.CodeStep, "an element of the schema cannot take part in the data; use from(), to() and propertyType()")
	}
	return fault.New(fault.Argument, "the element belongs to another graph or transaction; look it up by its id")
}

// SetProperty writes a property of a Vertex, an Edge or a *VertexProperty, and
// returns it. The result is nil if the value was null and is not stored. In the
// schema graph, the key "name" renames and any other sets a constraint.
func (tx *transaction) SetProperty(owner valuebase.Attached, w schematx.Write) (valuebase.Attached, error) {
	if d, ok := DefinitionOf(owner); ok && d.tx == tx {
		return d.setProperty(w)
	}
	if schematx.InSchema(owner) {
		return nil, fault.New(schematx.CodeStep, "in the schema, only a type, a role or an index has properties")
	}
	var written valuebase.Attached
	err := tx.edit(owner, func(e *draft) (err error) {
		written, err = e.setProperty(owner, w)
		return err
	})
	return written, err
}

// edit runs a change to the properties of x's vertex or edge.
func (tx *transaction) edit(x valuebase.Attached, change func(*draft) error) error {
	if err := tx.checkWritable(); err != nil {
		return err
	}
	graph, ref := schematx.Home(x)
	label, err := tx.labelOf(graph, ref)
	if err != nil {
		return err
	}
	start := tx.mark()
	e := draft{tx: tx, ref: ref, label: label}
	if edge, ok := x.(pgraph.Edge); ok {
		e.link = edge.Link
	}
	if err := change(&e); err != nil {
		tx.rewind(start)
		return refusal(err, ref.Kind, tx.data.ID(ref))
	}
	return nil
}

// Remove removes an element or a property of either graph. Removing it twice is harmless.
func (tx *transaction) Remove(x valuebase.Attached) error {
	graph, ref := schematx.Home(x)
	if graph == tx.Meta() {
		return tx.removeFromSchema(x)
	}
	if err := tx.checkWritable(); err != nil {
		return err
	}
	if err := tx.checkOwnData(graph); err != nil {
		return err
	}
	if !tx.data.Exists(ref) {
		return tx.data.Err()
	}
	label, err := tx.storedLabel(ref)
	if err != nil {
		return err
	}
	if structure := x.Structure(); structure == valuebase.IsVertex || structure == valuebase.IsEdge {
		err = tx.removeElement(ref)
	} else {
		e := draft{tx: tx, ref: ref, label: label}
		err = e.removeProperty(x)
	}
	if err != nil {
		return refusal(err, ref.Kind, tx.data.ID(ref))
	}
	return nil
}

func (tx *transaction) removeElement(ref pgraph.Ref) error {
	if tx.eager() && tx.now.digested().hasStatic {
		if err := tx.checkStatic(ref); err != nil {
			return err
		}
		if ref.Kind == pgraph.VertexKind {
			if err := tx.checkStaticNeighbours(ref.Num); err != nil {
				return err
			}
		}
	}
	return tx.data.Remove(ref)
}
