package datagraph

import "slices"

// lastRecord returns an element's record, even if the transaction removed it.
func (tx *Tx) lastRecord(element Ref) record {
	if d := tx.drafts[element.Kind].get(element.Num); d.record != nil {
		return d.record
	}
	return tx.view.record(element)
}

// record returns nil for an element that does not exist. It records no read.
func (tx *Tx) record(element Ref) record {
	if d := tx.drafts[element.Kind].get(element.Num); d.record != nil {
		return d.live()
	}
	return tx.view.record(element)
}

// tag returns the tag of lastRecord, and whether the element exists.
func (tx *Tx) tag(element Ref) (t tag, exists bool) {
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
func (tx *Tx) props(element Ref, keys typeSet) props {
	tx.reads.noteContent(element)
	if d := tx.drafts[element.Kind].get(element.Num); d.record != nil {
		return d.live().props(element.Kind)
	}
	if tx.carried.element == element && tx.carried.covers(keys) {
		return tx.carried.props
	}
	return tx.view.record(element).props(element.Kind)
}

// Exists implements Graph.
func (tx *Tx) Exists(element Ref) bool {
	tx.reads.noteExistence(element)
	_, exists := tx.tag(element)
	return exists
}

// TypeOf returns the number of an element's label.
func (tx *Tx) TypeOf(element Ref) TypeNum {
	t, _ := tx.tag(element)
	return t.typ()
}

// Label implements Graph.
func (tx *Tx) Label(element Ref) string {
	if described := tx.catalog.Type(tx.TypeOf(element)); described != nil {
		return described.Name
	}
	return ""
}

// HasLabel implements Graph.
func (tx *Tx) HasLabel(element Ref, labels *Names) bool {
	return labels.labels(tx).has(tx.TypeOf(element))
}

// Link implements Graph.
func (tx *Tx) Link(edge Num) Link {
	h, _ := tx.lastRecord(Ref{EdgeKind, edge}).split(EdgeKind)
	return Link{Edge: edge, Out: h.out, In: h.in, Type: h.typ}
}

// Value implements Graph.
func (tx *Tx) Value(element Ref, keys *Names) (first any, count int) {
	wanted := keys.keys(tx)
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

func (tx *Tx) decode(encoded []byte) any {
	v, _, err := tx.memo.Decode(encoded)
	if err != nil {
		tx.view.failed(err)
	}
	return v
}

// Props implements Graph.
func (tx *Tx) Props(dst []Prop, element Ref, keys *Names) []Prop {
	wanted := keys.keys(tx)
	list := tx.props(element, wanted)
	if wanted.all && cap(dst) == len(dst) {
		dst = slices.Grow(dst, list.count())
	}
	dst, err := propDecoder{tx.catalog, &tx.memo}.decode(dst, list, wanted, element.Kind == VertexKind)
	tx.view.failed(err)
	return dst
}

func (p props) count() (count int) {
	for ; len(p) > 0; count++ {
		_, _, p = p.next()
	}
	return count
}

// CommittedProps returns an element's properties as they are in the snapshot.
// A key that the transaction has dropped has no name.
func (tx *Tx) CommittedProps(element Ref) []Prop {
	tx.reads.noteContent(element)
	all, err := propDecoder{forgivingCatalog{tx.catalog}, &tx.memo}.decode(nil,
		tx.view.record(element).props(element.Kind), typeSet{all: true}, element.Kind == VertexKind)
	tx.view.failed(err)
	return all
}

// forgivingCatalog gives no name, and no error, for a key that has been dropped.
type forgivingCatalog struct{ Catalog }

func (c forgivingCatalog) Type(num TypeNum) *Type {
	if described := c.Catalog.Type(num); described != nil {
		return described
	}
	return &Type{}
}

// Has implements Graph.
func (tx *Tx) Has(element Ref, condition *Condition) bool {
	condition.bind(tx)
	return condition.metBy(tx, tx.props(element, condition.keys))
}

// Count implements Graph.
func (tx *Tx) Count(kind Kind, labels *Names) int64 {
	tx.reads.noteLabel(kind, labelFilter{names: labels}, false)
	return tx.count(kind, labels.labels(tx))
}

// CountType counts the elements of exactly one type.
func (tx *Tx) CountType(kind Kind, typ TypeNum) int64 {
	tx.reads.noteLabel(kind, labelFilter{typ: typ}, false)
	return tx.count(kind, onlyType(typ))
}

func (tx *Tx) count(kind Kind, types typeSet) (count int64) {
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

// Examined implements Graph.
func (tx *Tx) Examined() int64 { return tx.examined }
