package datagraph

import (
	"math/big"
	"strconv"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/codec"
	"github.com/trellis/trellis/internal/values/valueop"
)

// series is an id space. The first two are the Kinds.
type series uint8

const propertySeries series = 2

const seriesCount = 3

// idSorts is a set of the sorts of id: integers, and other text.
type idSorts uint8

const (
	integerIDs idSorts = 1 << iota
	textIDs
)

const (
	maxIDBytes = 4000
	// A supplied integer id becomes its element's number, and so needs no entry
	// in the id index, if that leaves no more numbers unused than this. The first
	// element of a graph may start further on.
	maxNumGap, maxFirstNum = 32, 1 << 26
)

// idName is what identifies an id: its text, held as a number if it is one.
type idName struct {
	number int64
	text   string
	sort   idSorts
}

func nameOfID(id any) (idName, bool) {
	if n, ok := value.Int(id); ok {
		return idName{number: n, sort: integerIDs}, true
	}
	text, ok := valueop.IDText(id)
	if ok && text != "" && len(text) <= 20 && (text[0] == '-' || text[0]-'0' <= 9) {
		if n, err := strconv.ParseInt(text, 10, 64); err == nil && strconv.FormatInt(n, 10) == text {
			return idName{number: n, sort: integerIDs}, true
		}
	}
	return idName{text: text, sort: textIDs}, ok
}

func (n idName) String() string {
	if n.sort == integerIDs {
		return strconv.FormatInt(n.number, 10)
	}
	return n.text
}

func idKey(s series, text string) []byte {
	return append(append(make([]byte, 0, 2+len(text)), idSpace, byte(s)), text...)
}

// storableID returns a supplied id as it is to be kept.
func storableID(what string, id any) (any, idName, error) {
	name, ok := nameOfID(id)
	switch id.(type) {
	case int8, int16, int32, int64, string, uuid.UUID:
	case float32, float64, *big.Int, value.Decimal:
		id, ok = name.number, ok && name.sort == integerIDs
	default:
		ok = false
	}
	if !ok {
		return nil, name, fault.New(fault.Argument,
			"%s does not support user supplied identifiers of this type: an id is an integer, a string or a UUID", what)
	}
	if len(name.text) > maxIDBytes {
		return nil, name, fault.New(fault.Argument, "an id may have %d bytes, but this one has %d", maxIDBytes, len(name.text))
	}
	return id, name, nil
}

func errIDInUse(what string, name idName) error {
	return fault.New(fault.IDInUse, "%s with id already exists: %s", what, name)
}

// ID is nil for an element that an earlier commit removed.
func (tx *transaction) ID(element pgraph.Ref) any {
	rec := tx.lastRecord(element)
	if rec == nil {
		return nil
	}
	switch idForm(rec[0] & 3) {
	case idIsLongNum:
		return int64(element.Num)
	case idIsIntegerNum:
		return int32(element.Num)
	}
	h, _ := rec.split(element.Kind)
	return tx.decode(h.id)
}

func (tx *transaction) Find(kind pgraph.Kind, id any) (pgraph.Num, bool) {
	name, ok := nameOfID(id)
	if !ok {
		return 0, false
	}
	num := tx.find(kind, name)
	if num == 0 {
		tx.reads.noteAbsent(kind, name)
		return 0, false
	}
	tx.reads.noteExistence(pgraph.Ref{Kind: kind, Num: num})
	return num, true
}

// find returns 0 if no element has the id.
func (tx *transaction) find(kind pgraph.Kind, name idName) pgraph.Num {
	if name.number > 0 {
		if t, exists := tx.tag(pgraph.Ref{Kind: kind, Num: pgraph.Num(name.number)}); exists && t.form() != idFollows {
			return pgraph.Num(name.number)
		}
	}
	for _, num := range tx.indexedHolders(series(kind), name) {
		if num != 0 && tx.record(pgraph.Ref{Kind: kind, Num: num}) != nil {
			return num
		}
	}
	return 0
}

// indexedHolders returns who has held an id, in this transaction and in its
// snapshot. For a vertex property that is its vertex.
func (tx *transaction) indexedHolders(s series, name idName) (holders [2]pgraph.Num) {
	if tx.ids[s] != nil {
		holders[0] = tx.ids[s][name.String()]
	}
	if tx.view.head.indexedIDs[s]&name.sort != 0 && len(name.text) <= maxIDBytes {
		holders[1] = pgraph.Num(tx.view.number(idKey(s, name.String())))
	}
	return holders
}

// newNum picks the number of a new element, and puts its id in its header.
func (tx *transaction) newNum(kind pgraph.Kind, id any, h *header) (pgraph.Num, error) {
	counter := &tx.db.counters[kind]
	if id == nil {
		for {
			if n := counter.Add(1); tx.find(kind, idName{number: int64(n), sort: integerIDs}) == 0 {
				return pgraph.Num(n), tx.view.err
			}
		}
	}
	id, name, err := storableID(kind.Title(), id)
	if err != nil {
		return 0, err
	}
	if holder := tx.find(kind, name); holder != 0 {
		tx.reads.noteExistence(pgraph.Ref{Kind: kind, Num: holder})
		return 0, errIDInUse(kind.Title(), name)
	}
	switch id.(type) {
	case int64:
		h.form = idIsLongNum
	case int32:
		h.form = idIsIntegerNum
	default:
		h.form = idFollows
	}
	if last, wanted := counter.Load(), uint64(max(0, name.number)); h.form != idFollows && wanted > last &&
		(wanted-last <= maxNumGap || last == 0 && wanted <= maxFirstNum) && counter.CompareAndSwap(last, wanted) {
		return pgraph.Num(wanted), nil
	}
	h.form = idFollows
	h.id, err = codec.Append(nil, id)
	return pgraph.Num(counter.Add(1)), err
}

// eachIndexedID visits the ids in a record that belong in the id index.
func eachIndexedID(kind pgraph.Kind, rec record, visit func(series, idName)) {
	if rec == nil || kind == pgraph.EdgeKind && idForm(rec[0]&3) != idFollows {
		return
	}
	h, list := rec.split(kind)
	if h.form == idFollows {
		visit(series(kind), nameOfEncodedID(h.id))
	}
	for kind == pgraph.VertexKind && len(list) > 0 {
		_, body, rest := list.next()
		if serial, id, _ := identity(body); serial == 0 {
			visit(propertySeries, nameOfEncodedID(id))
		}
		list = rest
	}
}

func nameOfEncodedID(encoded []byte) idName {
	if n, ok := codec.Int(encoded); ok {
		return idName{number: n, sort: integerIDs}
	}
	id, _, _ := codec.Decode(encoded) // what does not decode names nothing, and Check reports it
	name, _ := nameOfID(id)
	return name
}

func (b *buffer) noteIDs(element pgraph.Ref, rec record) {
	eachIndexedID(element.Kind, rec, func(s series, name idName) {
		if b.ids[s] == nil {
			b.ids[s] = map[string]pgraph.Num{}
		}
		b.ids[s][name.String()] = element.Num
	})
}
