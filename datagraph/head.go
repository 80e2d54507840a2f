package datagraph

import (
	"encoding/binary"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// head is the record that every commit rewrites, and every snapshot reads first.
type head struct {
	commit uint64
	// run is shared by consecutive commits that one cache has seen.
	run uint64
	// last is the highest number used in each id series.
	last [seriesCount]uint64
	// indexedIDs says what the id index of each series has ever held, which
	// spares most graphs a look-up for each generated id.
	indexedIDs [seriesCount]idSorts
	// indexes lists the indexes that are built, in order.
	indexes []pgraph.TypeNum
}

var headKey = []byte{headSpace}

func readHead(r store.Reader) (head, error) {
	var h head
	b, err := getSealed(r, headKey)
	if err != nil {
		return h, err
	}
	h.commit, b = uvarint(b)
	h.run, b = uvarint(b)
	for i := range h.last {
		var sorts uint64
		h.last[i], b = uvarint(b)
		sorts, b = uvarint(b)
		h.indexedIDs[i] = idSorts(sorts)
	}
	for len(b) > 0 {
		var num uint64
		num, b = uvarint(b)
		h.indexes = append(h.indexes, pgraph.TypeNum(num))
	}
	if b == nil {
		return h, store.Damaged(headKey, "is missing or cut short")
	}
	return h, nil
}

func (h *head) write(w store.Writer) {
	b := binary.AppendUvarint(make([]byte, 0, 48), h.commit)
	b = binary.AppendUvarint(b, h.run)
	for i := range h.last {
		b = binary.AppendUvarint(b, h.last[i])
		b = binary.AppendUvarint(b, uint64(h.indexedIDs[i]))
	}
	for _, num := range h.indexes {
		b = binary.AppendUvarint(b, uint64(num))
	}
	store.PutSealed(w, []byte{headSpace}, b)
}
