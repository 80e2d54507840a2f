package datagraph

import (
	"bytes"
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/values/codec"
)

// metaEntryValues is entryValues for an index on meta-properties: one for each
// of a vertex's values that has them all.
func (tx *transaction) metaEntryValues(x *shapedIndex, list props) [][]byte {
	var all [][]byte
	for len(list) > 0 {
		key, body, rest := list.next()
		if list = rest; !tx.isNamed(key, x.MetaOf) {
			continue
		}
		_, _, meta := identity(body)
		if values, ok := tx.metaValues(meta, x.MetaKeys); ok {
			all = append(all, values)
		}
	}
	slices.SortFunc(all, bytes.Compare)
	return slices.CompactFunc(all, bytes.Equal)
}

func (tx *transaction) metaValues(meta props, names []string) (values []byte, ok bool) {
	for _, name := range names {
		ok = false
		for rest := meta; len(rest) > 0 && !ok; {
			key, body, next := rest.next()
			if rest, ok = next, tx.isNamed(key, name); ok {
				values, _ = codec.AppendKey(append(values, present), tx.decode(body))
			}
		}
		if !ok {
			break
		}
	}
	return values, ok
}

func (tx *transaction) isNamed(key pgraph.TypeNum, name string) bool {
	described := tx.catalog.Type(key)
	return described != nil && described.Name == name
}

func (tx *transaction) SelectByMeta(index pgraph.TypeNum, values []any, visit func(pgraph.Num) error) error {
	x := tx.currentShape().find(index)
	if x == nil {
		return fault.New(fault.Internal, "there is no index with the number %d", index)
	}
	// A condition cannot speak of meta-properties, so the read is of all that have the key.
	tx.reads.noteQuery(pgraph.VertexKind, &pgraph.Query{Where: []*pgraph.Condition{{Key: x.MetaOf}}})
	prefix := x.prefix()
	for _, v := range values {
		prefix, _ = codec.AppendKey(append(prefix, present), v)
	}
	return tx.eachEntry(x, []store.Span{store.Prefix(prefix)}, func(e entry) error {
		tx.examined++
		return visit(e.num())
	})
}
