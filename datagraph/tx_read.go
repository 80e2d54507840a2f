package datagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

// lastRecord returns an element's record, even if the transaction removed it.
func (tx *transaction) lastRecord(element pgraph.Ref) record {
	if d := tx.drafts[element.Kind].get(element.Num); d.record != nil {
		return d.record
	}
	return tx.view.record(element)
}

// record returns nil for an element that does not exist. It records no read.
func (tx *transaction) record(element pgraph.Ref) record {
	if d := tx.drafts[element.Kind].get(element.Num); d.record != nil {
		return d.live()
	}
	return tx.view.record(element)
}

// tag returns the tag of lastRecord, and whether the element exists.
func (tx *transaction) tag(element pgraph.Ref) (t tag, exists bool) {
	drafts := &tx.drafts[element.Kind]
	if r := drafts.inRun(uint64(element.Num / recordsPerPage)); r != nil && r.tagged&(1<<(element.Num%recordsPerPage)) != 0 {
		return r.tag, true
	}
	if d := drafts.get(element.Num); d.record != nil {
		return d.record.tag(), !d.removed
	}
	t = tx.view.record(element).tag()
	return t, t != 0
}

// props returns at least those of an element's properties that have the keys.
func (tx *transaction) props(element pgraph.Ref, keys typeSet) props {
	tx.reads.noteContent(element)
	if d := tx.drafts[element.Kind].get(element.Num); d.record != nil {
		return d.live().props(element.Kind)
	}
	if tx.carried.element == element && tx.carried.covers(keys) {
		return tx.carried.props
	}
	return tx.view.record(element).props(element.Kind)
}

func (tx *transaction) Exists(element pgraph.Ref) bool {
	tx.reads.noteExistence(element)
	_, exists := tx.tag(element)
	return exists
}

func (tx *transaction) TypeOf(element pgraph.Ref) pgraph.TypeNum {
	t, _ := tx.tag(element)
	return t.typ()
}

func (tx *transaction) Label(element pgraph.Ref) string {
	if described := tx.catalog.Type(tx.TypeOf(element)); described != nil {
		return described.Name
	}
	return ""
}

func (tx *transaction) HasLabel(element pgraph.Ref, labels *pgraph.Names) bool {
	return tx.labelTypes(labels).has(tx.TypeOf(element))
}

func (tx *transaction) Link(edge pgraph.Num) pgraph.Link {
	h, _ := tx.lastRecord(pgraph.Ref{Kind: pgraph.EdgeKind, Num: edge}).split(pgraph.EdgeKind)
	return pgraph.Link{Edge: edge, Out: h.out, In: h.in, Type: h.typ}
}

func (tx *transaction) Value(element pgraph.Ref, keys *pgraph.Names) (first any, count int) {
	wanted := tx.keyTypes(keys)
	hint := wanted.hint()
	for list := tx.props(element, wanted).skipTo(hint); len(list) > 0 && count < 2; list = list.skipTo(hint) {
		key, body, rest := list.next()
		if list = rest; wanted.has(key) {
			if count++; count == 1 {
				first = tx.decode(body)
			}
		}
	}
	return first, count
}

func (tx *transaction) decode(encoded []byte) any {
	v, _, err := tx.memo.Decode(encoded)
	if err != nil {
		tx.view.failed(err)
	}
	return v
}

func (tx *transaction) Props(dst []pgraph.Prop, element pgraph.Ref, keys *pgraph.Names) []pgraph.Prop {
	wanted := tx.keyTypes(keys)
	list := tx.props(element, wanted)
	if wanted.all && cap(dst) == len(dst) {
		dst = slices.Grow(dst, list.count())
	}
	dst, err := propDecoder{tx.catalog, &tx.memo}.decode(dst, list, wanted, element.Kind == pgraph.VertexKind)
	tx.view.failed(err)
	return dst
}

func (p props) count() (count int) {
	for ; len(p) > 0; count++ {
		_, _, p = p.next()
	}
	return count
}

func (tx *transaction) CommittedProps(element pgraph.Ref) []pgraph.Prop {
	tx.reads.noteContent(element)
	all, err := propDecoder{forgivingCatalog{tx.catalog}, &tx.memo}.decode(nil,
		tx.view.record(element).props(element.Kind), typeSet{all: true}, element.Kind == pgraph.VertexKind)
	tx.view.failed(err)
	return all
}

// forgivingCatalog gives no name, and no error, for a key that has been dropped.
type forgivingCatalog struct{ pgraph.Catalog }

func (c forgivingCatalog) Type(num pgraph.TypeNum) *pgraph.Type {
	if described := c.Catalog.Type(num); described != nil {
		return described
	}
	return &pgraph.Type{}
}

func (tx *transaction) Has(element pgraph.Ref, condition *pgraph.Condition) bool {
	bound := tx.bound(condition)
	return bound.metBy(tx, tx.props(element, bound.keys))
}

func (tx *transaction) Count(kind pgraph.Kind, labels *pgraph.Names) int64 {
	tx.reads.noteLabel(kind, labelFilter{names: labels}, false)
	return tx.count(kind, tx.labelTypes(labels))
}

func (tx *transaction) CountType(kind pgraph.Kind, typ pgraph.TypeNum) int64 {
	tx.reads.noteLabel(kind, labelFilter{typ: typ}, false)
	return tx.count(kind, onlyType(typ))
}

func (tx *transaction) count(kind pgraph.Kind, types typeSet) (count int64) {
	if types.all {
		count = int64(tx.view.number(label{kind: kind}.countKey()))
	}
	for _, typ := range types.nums {
		count += int64(tx.view.number(label{kind, typ}.countKey()))
	}
	for typ, delta := range tx.counts[kind] {
		if types.has(typ) {
			count += delta
		}
	}
	return count
}

func (tx *transaction) Examined() int64 { return tx.examined }
