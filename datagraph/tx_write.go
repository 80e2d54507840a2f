package datagraph

import (
	"bytes"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
)

// A write that fails has changed nothing, except that Remove may have taken
// some of a vertex's edges.

// AddVertex adds a vertex. With a nil id it generates one. It fills in the ids
// that it generates for the properties.
func (tx *Tx) AddVertex(typ TypeNum, id any, props []Prop) (Num, error) {
	return tx.add(VertexKind, header{typ: typ}, id, props)
}

// AddEdge adds an edge. With a nil id it generates one.
func (tx *Tx) AddEdge(typ TypeNum, out, in Num, id any, props []Prop) (Link, error) {
	for _, end := range [...]Num{out, in} {
		if !tx.Exists(Ref{VertexKind, end}) {
			_, err := tx.existing(Ref{VertexKind, end})
			return Link{}, err
		}
	}
	num, err := tx.add(EdgeKind, header{typ: typ, out: out, in: in}, id, props)
	return Link{Edge: num, Out: out, In: in, Type: typ}, err
}

func (tx *Tx) add(kind Kind, h header, id any, props []Prop) (Num, error) {
	if err := tx.writable(); err != nil {
		return 0, err
	}
	num, err := tx.newNum(kind, id, &h)
	if err != nil {
		return 0, err
	}
	element := Ref{kind, num}
	rec, err := tx.encode(element, &h, nil, props)
	if err == nil {
		err = tx.write(element, draft{record: rec, added: true})
	}
	if err != nil {
		return 0, err
	}
	tx.drafts[kind].added = append(tx.drafts[kind].added, num)
	return num, nil
}

// SetProps replaces all of an element's properties, and fills in the ids that
// it generates.
func (tx *Tx) SetProps(element Ref, props []Prop) error {
	old, err := tx.existing(element)
	if err != nil {
		return err
	}
	h, oldProps := old.split(element.Kind)
	rec, err := tx.encode(element, &h, oldProps, props)
	if err != nil {
		return err
	}
	if tx.reads.noteContent(element); bytes.Equal(rec, old) {
		return nil
	}
	return tx.write(element, draft{record: rec, added: tx.IsNew(element)})
}

// AppendProp adds one property after an element's others, and returns it with
// its id.
func (tx *Tx) AppendProp(element Ref, p Prop) (Prop, error) {
	old, err := tx.existing(element)
	if err != nil {
		return p, err
	}
	if element.Kind == VertexKind {
		one := [1]Prop{p}
		if err := tx.identify(element.Num, old.props(VertexKind), one[:], true); err != nil {
			return p, err
		}
		p = one[0]
	}
	if tx.scratch, err = appendProp(tx.scratch[:0], &p, element.Kind == VertexKind); err != nil {
		return p, err
	}
	tx.reads.noteContent(element)
	// Whoever holds the old record sees only its length, so spare room is ours.
	return p, tx.write(element, draft{record: append(old, tx.scratch...), added: tx.IsNew(element)})
}

func (tx *Tx) encode(element Ref, h *header, old props, props []Prop) (record, error) {
	ofVertex := element.Kind == VertexKind
	if ofVertex {
		if err := tx.identify(element.Num, old, props, false); err != nil {
			return nil, err
		}
	}
	b := h.appendTo(tx.scratch[:0], element.Kind)
	for i := range props {
		var err error
		if b, err = appendProp(b, &props[i], ofVertex); err != nil {
			return nil, err
		}
	}
	tx.scratch = b
	return bytes.Clone(b), nil
}

// Remove removes an element, and with a vertex its edges. Removing what is gone
// does nothing.
func (tx *Tx) Remove(element Ref) error {
	if err := tx.writable(); err != nil {
		return err
	}
	rec := tx.record(element)
	if rec == nil {
		return tx.Err()
	}
	if element.Kind == VertexKind {
		err := tx.AdjacentOfType(element.Num, Both, 0, func(run Run) error {
			for _, edge := range run.Edges {
				if err := tx.Remove(Ref{EdgeKind, edge}); err != nil {
					return err
				}
			}
			return tx.interrupted()
		})
		if err != nil {
			return err
		}
	}
	tx.reads.noteContent(element)
	return tx.write(element, draft{record: rec, added: tx.IsNew(element), removed: true})
}

func (tx *Tx) writable() error {
	if tx.options.ReadOnly {
		return fault.New(fault.ReadOnly, "the transaction is read-only")
	}
	return tx.view.err
}

// existing returns the record of an element that is to be written to.
func (tx *Tx) existing(element Ref) (record, error) {
	rec := tx.record(element)
	if err := tx.writable(); err != nil || rec != nil {
		return rec, err
	}
	if id := tx.ID(element); id != nil {
		return nil, fault.New(fault.NotFound, "%s with id %s was removed", element.Kind.title(), value.String(id))
	}
	return nil, fault.New(fault.NotFound, "the %s no longer exists", element.Kind)
}

func (k Kind) title() string {
	if k == EdgeKind {
		return "Edge"
	}
	return "Vertex"
}

// maxRecordBytes keeps a record well within what a store takes as one value.
const maxRecordBytes = 1 << 30

func (tx *Tx) write(element Ref, next draft) error {
	before := tx.drafts[element.Kind].get(element.Num)
	if limit := tx.options.MaxBytes; limit > 0 && tx.bytes+next.size()-before.size() > limit {
		return fault.New(fault.LimitTransaction,
			"the transaction's writes exceed %d bytes; commit in smaller parts or raise the limit", limit)
	}
	if len(next.record) > maxRecordBytes {
		return fault.New(fault.LimitTransaction, "one %s cannot hold more than %d bytes", element.Kind, maxRecordBytes)
	}
	if err := tx.pooled.cover(tx.options.Pool, tx.bytes+next.size()-before.size()); err != nil {
		return err
	}
	if tx.savepoints > 0 {
		tx.undo = append(tx.undo, undoStep{element, before})
	}
	tx.setDraft(element, next)
	return tx.view.err
}
