package datagraph

import (
	"encoding/binary"
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/codec"
)

// record is an element as stored, and as buffered. It is read in place:
//
//	record   = type<<2|idForm  [out in]  [id]  property*
//	property = key  length  value  [serial [id] property*]
//
// Numbers are uvarints, and ids and values are in the codec's form. Only an
// edge has ends, and only a vertex's property has the last part, where an id
// follows the serial 0. A record's bytes never change, though more may be
// appended.
type record []byte

// idForm says how an element's id is stored. Most ids are the element's number.
type idForm uint8

const (
	idIsLongNum idForm = iota
	idIsIntegerNum
	idFollows
)

// header is the part of a record that never changes.
type header struct {
	typ     pgraph.TypeNum
	form    idForm
	out, in pgraph.Num
	id      []byte
}

func (h *header) appendTo(dst []byte, kind pgraph.Kind) record {
	dst = binary.AppendUvarint(dst, uint64(h.typ)<<2|uint64(h.form))
	if kind == pgraph.EdgeKind {
		dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(h.out)), uint64(h.in))
	}
	return append(dst, h.id...)
}

// tag is a record's first number, which is never 0: its type and its idForm.
type tag uint32

func (t tag) typ() pgraph.TypeNum { return pgraph.TypeNum(t >> 2) }

func (t tag) form() idForm { return idForm(t & 3) }

// tag is 0 for a nil record.
func (r record) tag() tag {
	n, _ := uvarint(r)
	return tag(n)
}

func (r record) typ() pgraph.TypeNum { return r.tag().typ() }

// split returns the header and the properties.
func (r record) split(kind pgraph.Kind) (header, props) {
	n, rest := uvarint(r)
	h := header{typ: pgraph.TypeNum(n >> 2), form: idForm(n & 3)}
	if kind == pgraph.EdgeKind {
		n, rest = uvarint(rest)
		h.out = pgraph.Num(n)
		n, rest = uvarint(rest)
		h.in = pgraph.Num(n)
	}
	if h.form == idFollows {
		h.id, rest = splitValue(rest)
	}
	return h, rest
}

// props is split for when only the properties are wanted, which is most reads.
func (r record) props(kind pgraph.Kind) props {
	if len(r) == 0 {
		return nil
	}
	i := 0
	for numbers := 1 + 2*int(kind); numbers > 0 && i < len(r); i++ {
		if r[i] < 0x80 {
			numbers--
		}
	}
	if idForm(r[0]&3) == idFollows {
		_, rest := splitValue(r[i:])
		return rest
	}
	return props(r[i:])
}

func splitValue(b []byte) (encoded, rest []byte) {
	rest, err := codec.Skip(b)
	if err != nil {
		return nil, nil
	}
	return b[:len(b)-len(rest)], rest
}

// props is a list of encoded properties.
type props []byte

// next returns the first property's key and body. On damaged bytes key is 0.
func (p props) next() (key pgraph.TypeNum, body []byte, rest props) {
	if len(p) >= 2 && p[0]|p[1] < 0x80 && int(p[1]) <= len(p)-2 {
		return pgraph.TypeNum(p[0]), p[2 : 2+p[1]], p[2+p[1]:]
	}
	n, b := uvarint(p)
	length, b := uvarint(b)
	if b == nil || length > uint64(len(b)) {
		return 0, nil, nil
	}
	return pgraph.TypeNum(n), b[:length], b[length:]
}

// keyHint has the bit key%64 for each key that is wanted.
type keyHint uint64

func (s typeSet) hint() (hint keyHint) {
	if s.all {
		return ^hint
	}
	for _, key := range s.nums {
		hint |= 1 << (key % 64)
	}
	return hint
}

// skipTo drops leading properties that are short, and certainly not wanted.
func (p props) skipTo(hint keyHint) props {
	i := 0
	for i+1 < len(p) && p[i]|p[i+1] < 0x80 && hint>>(p[i]%64)&1 == 0 {
		i += 2 + int(p[i+1])
	}
	return p[min(i, len(p)):]
}

// identity returns the serial and the encoded id of a vertex property's body.
func identity(body []byte) (serial uint16, id []byte, meta props) {
	_, rest := splitValue(body)
	n, rest := uvarint(rest)
	if n == 0 {
		id, rest = splitValue(rest)
	}
	return uint16(n), id, rest
}

// appendProp encodes a property. That of a vertex must have been given its id.
func appendProp(dst []byte, p *pgraph.Prop, ofVertex bool) ([]byte, error) {
	dst = append(binary.AppendUvarint(dst, uint64(p.Key)), 0)
	start := len(dst)
	dst, err := codec.Append(dst, p.Value)
	if err == nil && ofVertex {
		dst, err = appendIdentity(dst, p)
	}
	if err != nil {
		return nil, err
	}
	if length := len(dst) - start; length < 0x80 {
		dst[start-1] = byte(length)
	} else {
		dst = slices.Replace(dst, start-1, start, binary.AppendUvarint(nil, uint64(length))...)
	}
	return dst, nil
}

func appendIdentity(dst []byte, p *pgraph.Prop) (_ []byte, err error) {
	if p.ID == nil {
		dst = binary.AppendUvarint(dst, uint64(p.Serial))
	} else if dst, err = codec.Append(append(dst, 0), p.ID); err != nil {
		return nil, err
	}
	for i := range p.Meta {
		if dst, err = appendProp(dst, &p.Meta[i], false); err != nil {
			return nil, err
		}
	}
	return dst, nil
}

type propDecoder struct {
	catalog pgraph.Catalog
	memo    *codec.Memo
}

// decode appends the properties of some keys to dst.
func (d propDecoder) decode(dst []pgraph.Prop, list props, keys typeSet, ofVertex bool) ([]pgraph.Prop, error) {
	for len(list) > 0 {
		key, body, rest := list.next()
		if list = rest; !keys.has(key) {
			continue
		}
		described := d.catalog.Type(key)
		if described == nil {
			return dst, errUnknownType(key)
		}
		p := pgraph.Prop{Key: key, Name: described.Name}
		var err error
		if p.Value, body, err = d.memo.Decode(body); err == nil && ofVertex {
			err = d.decodeIdentity(&p, body)
		}
		if err != nil {
			return dst, err
		}
		dst = append(dst, p)
	}
	return dst, nil
}

func (d propDecoder) decodeIdentity(p *pgraph.Prop, b []byte) (err error) {
	serial, b := uvarint(b)
	if p.Serial = uint16(serial); serial == 0 {
		if p.ID, b, err = codec.Decode(b); err != nil {
			return err
		}
	}
	if len(b) > 0 {
		p.Meta, err = d.decode(nil, b, typeSet{all: true}, false)
	}
	return err
}

// errUnknownType is met by reading, before the commit that would refuse it, an
// element whose label or key the same transaction has dropped.
func errUnknownType(num pgraph.TypeNum) error {
	return fault.New(fault.NotFound, "an element has the label or key number %d, which is not in the schema; "+
		"drop a type's instances before the type", num)
}
