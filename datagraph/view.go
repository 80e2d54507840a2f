package datagraph

import (
	"bytes"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// view reads one committed state. What it returns is copied, or from the cache.
type view struct {
	reader store.Reader
	head   head
	cache  *cache // nil if there is none that is true for this state
	// err is the first failure of a read.
	err error

	records   [2]pageFinder[recordPage]
	adjacency [2]pageFinder[adjacencyPage]

	longRef    pgraph.Ref
	longRecord record
}

func newView(reader store.Reader, h head, c *cache) view {
	v := view{reader: reader, head: h, cache: c}
	if c != nil {
		for i := range 2 {
			v.records[i].shared, v.adjacency[i].shared = &c.records[i], &c.adjacency[i]
		}
	}
	return v
}

// failed keeps an error, and reports whether there was one.
func (v *view) failed(err error) bool {
	if v.err == nil {
		v.err = err
	}
	return err != nil
}

// record returns nil for an element that does not exist.
func (v *view) record(element pgraph.Ref) record {
	if uint64(element.Num) > v.head.last[element.Kind] {
		return nil
	}
	page, place := v.recordPage(element), element.Num%recordsPerPage
	if page == nil {
		return nil
	}
	if page.long&(1<<place) != 0 {
		return v.long(element)
	}
	return page.record(place)
}

// recordPage returns the page of a stored element, or nil after a failure.
func (v *view) recordPage(element pgraph.Ref) *recordPage {
	number, finder := uint64(element.Num/recordsPerPage), &v.records[element.Kind]
	if page := finder.find(number, v.head.commit); page != nil || v.err != nil {
		return page
	}
	read, err := readRecordPage(v.reader, element.Kind, number)
	if v.failed(err) {
		return nil
	}
	read.commit = v.head.commit
	return finder.keep(v.cache, number, read)
}

func (v *view) long(element pgraph.Ref) record {
	if v.longRef != element {
		rec, err := readSpilled(v.reader, element)
		if v.failed(err) {
			return nil
		}
		v.longRef, v.longRecord = element, bytes.Clone(rec)[:len(rec):len(rec)]
	}
	return v.longRecord
}

// number reads a key whose payload is one number. An absent key gives 0.
func (v *view) number(key []byte) uint64 {
	if v.err != nil {
		return 0
	}
	payload, err := getSealed(v.reader, key)
	v.failed(err)
	n, _ := uvarint(payload)
	return n
}
