package datagraph

import (
	"bytes"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
)

func (tx *transaction) AddVertex(typ pgraph.TypeNum, id any, props []pgraph.Prop) (pgraph.Num, error) {
	return tx.add(pgraph.VertexKind, header{typ: typ}, id, props)
}

func (tx *transaction) AddEdge(typ pgraph.TypeNum, out, in pgraph.Num, id any, props []pgraph.Prop) (pgraph.Link, error) {
	for _, end := range [...]pgraph.Num{out, in} {
		if !tx.Exists(pgraph.Ref{Kind: pgraph.VertexKind, Num: end}) {
			_, err := tx.existing(pgraph.Ref{Kind: pgraph.VertexKind, Num: end})
			return pgraph.Link{}, err
		}
	}
	num, err := tx.add(pgraph.EdgeKind, header{typ: typ, out: out, in: in}, id, props)
	return pgraph.Link{Edge: num, Out: out, In: in, Type: typ}, err
}

func (tx *transaction) add(kind pgraph.Kind, h header, id any, props []pgraph.Prop) (pgraph.Num, error) {
	if err := tx.writable(); err != nil {
		return 0, err
	}
	num, err := tx.newNum(kind, id, &h)
	if err != nil {
		return 0, err
	}
	element := pgraph.Ref{Kind: kind, Num: num}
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

func (tx *transaction) SetProps(element pgraph.Ref, props []pgraph.Prop) error {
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

func (tx *transaction) AppendProp(element pgraph.Ref, p pgraph.Prop) (pgraph.Prop, error) {
	old, err := tx.existing(element)
	if err != nil {
		return p, err
	}
	if element.Kind == pgraph.VertexKind {
		one := [1]pgraph.Prop{p}
		if err := tx.identify(element.Num, old.props(pgraph.VertexKind), one[:], true); err != nil {
			return p, err
		}
		p = one[0]
	}
	if tx.scratch, err = appendProp(tx.scratch[:0], &p, element.Kind == pgraph.VertexKind); err != nil {
		return p, err
	}
	tx.reads.noteContent(element)
	// Whoever holds the old record sees only its length, so spare room is ours.
	return p, tx.write(element, draft{record: append(old, tx.scratch...), added: tx.IsNew(element)})
}

func (tx *transaction) encode(element pgraph.Ref, h *header, old props, props []pgraph.Prop) (record, error) {
	ofVertex := element.Kind == pgraph.VertexKind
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

func (tx *transaction) Remove(element pgraph.Ref) error {
	if err := tx.writable(); err != nil {
		return err
	}
	rec := tx.record(element)
	if rec == nil {
		return tx.Err()
	}
	if element.Kind == pgraph.VertexKind {
		err := tx.AdjacentOfType(element.Num, pgraph.Both, 0, func(run pgraph.Run) error {
			for _, edge := range run.Edges {
				if err := tx.Remove(pgraph.Ref{Kind: pgraph.EdgeKind, Num: edge}); err != nil {
					return err
				}
			}
			return tx.Interrupted()
		})
		if err != nil {
			return err
		}
	}
	tx.reads.noteContent(element)
	return tx.write(element, draft{record: rec, added: tx.IsNew(element), removed: true})
}

func (tx *transaction) writable() error {
	if tx.options.ReadOnly {
		return fault.New(fault.ReadOnly, "the transaction is read-only")
	}
	return tx.view.err
}

// existing returns the record of an element that is to be written to.
func (tx *transaction) existing(element pgraph.Ref) (record, error) {
	rec := tx.record(element)
	if err := tx.writable(); err != nil || rec != nil {
		return rec, err
	}
	if id := tx.ID(element); id != nil {
		return nil, fault.New(fault.NotFound, "%s with id %s was removed", element.Kind.Title(), value.String(id))
	}
	return nil, fault.New(fault.NotFound, "the %s no longer exists", element.Kind)
}

// maxRecordBytes keeps a record well within what a store takes as one value.
const maxRecordBytes = 1 << 30

func (tx *transaction) write(element pgraph.Ref, next draft) error {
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
