package datagraph

import (
	"encoding/binary"
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

const (
	// recordsPerPage neighbouring records share a key, which saves most of the
	// store's cost for each of them, in bytes and in look-ups.
	recordsPerPage = 32
	// A longer record is spilled to a key of its own, so that writing its
	// neighbours does not rewrite it.
	maxInlineRecord = 1024
	// A longer record is not cached with its page either.
	maxCachedRecord = 8 << 10
)

// storedPage is a page's records as stored: nil if absent, empty if spilled.
// The stored form is, for each that is present, its place, length and bytes.
type storedPage [recordsPerPage]record

func pageKey(kind pgraph.Kind, number uint64) []byte { return makeKey(pageSpace, uint64(kind), number) }

func spillKey(element pgraph.Ref) []byte {
	return makeKey(spillSpace, uint64(element.Kind), uint64(element.Num))
}

func (p *storedPage) read(r store.Reader, key []byte) error {
	payload, err := getSealed(r, key)
	if err != nil {
		return err
	}
	return p.decode(key, payload)
}

func (p *storedPage) decode(key, payload []byte) error {
	clear(p[:])
	for len(payload) > 0 {
		place := payload[0]
		length, rest := uvarint(payload[1:])
		if place >= recordsPerPage || rest == nil || length > uint64(len(rest)) {
			return store.Damaged(key, "is not a page of records")
		}
		p[place], payload = rest[:length:length], rest[length:]
	}
	return nil
}

func (p *storedPage) encode() []byte {
	size := 4
	for _, rec := range p {
		if rec != nil {
			size += len(rec) + 3
		}
	}
	b := make([]byte, 0, size)
	for place, rec := range p {
		if rec != nil {
			b = append(binary.AppendUvarint(append(b, byte(place)), uint64(len(rec))), rec...)
		}
	}
	return b
}

func (r record) spilled() bool { return r != nil && len(r) == 0 }

func readSpilled(r store.Reader, element pgraph.Ref) (record, error) {
	key := spillKey(element)
	payload, err := getSealed(r, key)
	if len(payload) == 0 && err == nil {
		err = store.Damaged(key, "that holds a long record is missing")
	}
	return payload, err
}

// recordPage is a page in memory.
type recordPage struct {
	data []byte
	ends [recordsPerPage + 1]uint32
	// long has a bit for each record that must be read from its own key.
	long uint32
}

func (p *recordPage) record(place pgraph.Num) record {
	start, end := p.ends[place], p.ends[place+1]
	if start == end {
		return nil
	}
	return p.data[start:end:end]
}

func readRecordPage(r store.Reader, kind pgraph.Kind, number uint64) (*stamped[recordPage], error) {
	var stored storedPage
	if err := stored.read(r, pageKey(kind, number)); err != nil {
		return nil, err
	}
	read := new(stamped[recordPage])
	for place, rec := range stored {
		if rec.spilled() {
			var err error
			if rec, err = readSpilled(r, pgraph.Ref{Kind: kind, Num: pgraph.Num(number*recordsPerPage) + pgraph.Num(place)}); err != nil {
				return nil, err
			}
			if len(rec) > maxCachedRecord {
				rec, read.page.long = nil, read.page.long|1<<place
			}
			stored[place] = rec
		}
		read.page.ends[place+1] = read.page.ends[place] + uint32(len(rec))
	}
	read.page.data = slices.Concat(stored[:]...)
	read.size = int64(cap(read.page.data)) + 192
	return read, nil
}
