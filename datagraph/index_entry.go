package datagraph

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/codec"
)

// An index entry's key is
//
//	'x' index [vertex side type] (present value | absent)* number
//
// where the bracketed part is a vertex-centric index's, and the element's
// number takes six bytes. A vertex-centric entry's payload is the far end and
// the carried properties; any other is empty. An element that lacks the first
// key is in a vertex-centric index only.
const (
	absentFirst = 0 // so that it comes last in a descending index too
	present     = 1
	absentLast  = 2

	entryNumBytes = 6
)

// shape is the catalog's indexes, with their keys as numbers.
type shape struct {
	stamp              uint64
	indexes, primaries []*shapedIndex
	anyCentric         bool
}

type shapedIndex struct {
	*pgraph.Index
	keys    []typeSet
	carried typeSet
}

func (tx *transaction) currentShape() *shape {
	if stamp := tx.catalog.Stamp(); tx.shape.stamp != stamp {
		tx.reshape(stamp)
	}
	return &tx.shape
}

func (tx *transaction) reshape(stamp uint64) {
	next := shape{stamp: stamp}
	for _, index := range tx.catalog.Indexes() {
		shaped := &shapedIndex{Index: index, keys: make([]typeSet, len(index.Keys))}
		old := tx.shape.find(index.Num)
		for i, name := range index.Keys {
			shaped.keys[i].nums = tx.catalog.Keys(name)
			if old != nil && i < len(old.keys) {
				// A key that this transaction has dropped still has entries to delete.
				nums := slices.Concat(shaped.keys[i].nums, old.keys[i].nums)
				slices.Sort(nums)
				shaped.keys[i].nums = slices.Compact(nums)
			}
		}
		for _, name := range index.Carried {
			shaped.carried.nums = append(shaped.carried.nums, tx.catalog.Keys(name)...)
		}
		next.indexes = append(next.indexes, shaped)
		if index.Primary {
			next.primaries = append(next.primaries, shaped)
		}
		next.anyCentric = next.anyCentric || index.Centric != 0
	}
	tx.shape = next
	for num := range tx.indexes {
		if next.find(num) == nil {
			delete(tx.indexes, num)
		}
	}
}

func (s *shape) find(num pgraph.TypeNum) *shapedIndex {
	for _, index := range s.indexes {
		if index.Num == num {
			return index
		}
	}
	return nil
}

func (x *shapedIndex) covers(kind pgraph.Kind, typ pgraph.TypeNum) bool {
	return x.Kind == kind && (x.Type == 0 || x.Type == typ)
}

func (x *shapedIndex) prefix() []byte { return makeKey(indexSpace, uint64(x.Num)) }

func (x *shapedIndex) centricPrefix(vertex pgraph.Num, side int, typ pgraph.TypeNum) []byte {
	return makeKey(indexSpace, uint64(x.Num), uint64(vertex), uint64(side), uint64(typ))
}

type entry struct{ key, payload []byte }

func (e entry) num() pgraph.Num {
	var n pgraph.Num
	for _, b := range e.key[max(0, len(e.key)-entryNumBytes):] {
		n = n<<8 | pgraph.Num(b)
	}
	return n
}

func (e entry) equal(other entry) bool {
	return bytes.Equal(e.key, other.key) && bytes.Equal(e.payload, other.payload)
}

// entries returns those that an element has in an index.
func (tx *transaction) entries(x *shapedIndex, element pgraph.Ref, rec record) []entry {
	if rec == nil || !x.covers(element.Kind, rec.typ()) {
		return nil
	}
	h, list := rec.split(element.Kind)
	var all []entry
	for _, tail := range tx.entryValues(x, list) {
		tail = append(tail, binary.BigEndian.AppendUint64(nil, uint64(element.Num))[8-entryNumBytes:]...)
		if x.Centric == 0 {
			all = append(all, entry{key: append(x.prefix(), tail...), payload: []byte{}})
		}
		ends := [2]pgraph.Num{h.out, h.in}
		for side, vertex := range ends {
			if x.Centric&directionOf(side) != 0 {
				payload := list.appendOf(binary.AppendUvarint(nil, uint64(ends[1-side])), x.carried)
				all = append(all, entry{append(x.centricPrefix(vertex, side, h.typ), tail...), payload})
			}
		}
	}
	return all
}

// entryValues returns each combination of an element's values for the keys.
func (tx *transaction) entryValues(x *shapedIndex, list props) [][]byte {
	if x.MetaOf != "" {
		return tx.metaEntryValues(x, list)
	}
	combinations := [][]byte{nil}
	for i, keys := range x.keys {
		var parts [][]byte
		for rest := list; len(rest) > 0; {
			key, body, next := rest.next()
			if rest = next; keys.has(key) {
				part, _ := codec.AppendKey([]byte{present}, tx.decode(body))
				parts = append(parts, part)
			}
		}
		switch {
		case parts != nil:
			slices.SortFunc(parts, bytes.Compare)
			parts = slices.CompactFunc(parts, bytes.Equal)
		case i == 0 && x.Centric == 0:
			return nil
		case x.Descending:
			parts = [][]byte{{absentFirst}}
		default:
			parts = [][]byte{{absentLast}}
		}
		combinations = combine(combinations, parts)
	}
	return combinations
}

// combine returns each of heads followed by each of tails.
func combine(heads, tails [][]byte) [][]byte {
	all := make([][]byte, 0, len(heads)*len(tails))
	for _, head := range heads {
		for _, tail := range tails {
			all = append(all, slices.Concat(head, tail))
		}
	}
	return all
}

// appendOf appends the encoded properties of some keys.
func (p props) appendOf(dst []byte, keys typeSet) []byte {
	for len(p) > 0 {
		key, _, rest := p.next()
		if keys.has(key) {
			dst = append(dst, p[:len(p)-len(rest)]...)
		}
		p = rest
	}
	return dst
}

// carriedProps is what the entry of the edge being visited says of it, which
// spares reading its record.
type carriedProps struct {
	element pgraph.Ref
	keys    typeSet
	props   props
}

func (c *carriedProps) covers(keys typeSet) bool {
	return !keys.all && !slices.ContainsFunc(keys.nums, func(key pgraph.TypeNum) bool { return !c.keys.has(key) })
}
