package datagraph

import (
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

// draft is an element as a transaction has left it. With a nil record the
// transaction has not touched it. A removed element keeps its last record.
type draft struct {
	record         record
	added, removed bool
}

// live returns the record, or nil if the element is removed.
func (d draft) live() record {
	if d.removed {
		return nil
	}
	return d.record
}

// change is 0 for an element that is untouched, or was added and then removed.
func (d draft) change() pgraph.Change {
	switch {
	case d.record == nil || d.added && d.removed:
		return 0
	case d.added:
		return pgraph.Added
	case d.removed:
		return pgraph.Removed
	}
	return pgraph.Changed
}

// draftPage holds the drafts of one page of records.
type draftPage struct {
	added, removed uint32

	// The records are loose until a page is made after this one, as that is when
	// a large transaction has done with it. Packed, they take a third of the memory.
	loose  *[recordsPerPage]record
	packed []byte
	ends   [recordsPerPage + 1]uint16
}

func (p *draftPage) get(place pgraph.Num) draft {
	d := draft{added: p.added&(1<<place) != 0, removed: p.removed&(1<<place) != 0}
	if p.loose != nil {
		d.record = p.loose[place]
	} else if start, end := p.ends[place], p.ends[place+1]; start < end {
		d.record = p.packed[start:end:end]
	}
	return d
}

// pack returns the emptied array of loose records, or nil if there is none to reuse.
func (p *draftPage) pack() *[recordsPerPage]record {
	loose, size := p.loose, 0
	if loose == nil {
		return nil
	}
	for _, rec := range loose {
		size += len(rec)
	}
	if size > math.MaxUint16 {
		return nil
	}
	p.loose, p.packed = nil, make([]byte, 0, size)
	for place, rec := range loose {
		p.packed = append(p.packed, rec...)
		p.ends[place+1] = uint16(len(p.packed))
	}
	clear(loose[:])
	return loose
}

func (p *draftPage) set(place pgraph.Num, d draft) {
	if p.loose == nil {
		loose := new([recordsPerPage]record)
		for i := range loose {
			loose[i] = p.get(pgraph.Num(i)).record
		}
		p.loose, p.packed = loose, nil
	}
	p.loose[place] = d.record
	p.added, p.removed = withBit(p.added, place, d.added), withBit(p.removed, place, d.removed)
}

// drafts holds a transaction's writes to the elements of one kind.
type drafts struct {
	pages map[uint64]*draftPage
	// run repeats the consecutive pages from runStart on, which is where new
	// elements go, since an array is quicker than the map.
	run      []pageInRun
	runStart uint64

	last       *draftPage // may be nil, for a page that is known to be clean
	lastNumber uint64
	// added lists the new elements in order, even those since removed.
	added      []pgraph.Num
	anyRemoved bool
}

// pageInRun also tells, without a look at the page, which of its elements exist
// and have one tag. A load checks both ends of each edge against these, and so
// stays within the processor's cache.
type pageInRun struct {
	page   *draftPage
	tag    tag
	tagged uint32
}

func (ds *drafts) inRun(number uint64) *pageInRun {
	if i := number - ds.runStart; i < uint64(len(ds.run)) {
		return &ds.run[i]
	}
	return nil
}

// page returns nil if no element of a page has been touched.
func (ds *drafts) page(number uint64) *draftPage {
	if r := ds.inRun(number); r != nil {
		return r.page
	}
	if number != ds.lastNumber && ds.pages != nil {
		ds.last, ds.lastNumber = ds.pages[number], number
	}
	return ds.last
}

func (ds *drafts) get(n pgraph.Num) draft {
	if page := ds.page(uint64(n / recordsPerPage)); page != nil {
		return page.get(n % recordsPerPage)
	}
	return draft{}
}

func (ds *drafts) set(n pgraph.Num, d draft) {
	number, place := uint64(n/recordsPerPage), n%recordsPerPage
	page := ds.page(number)
	if page == nil {
		page = ds.addPage(number, d.added)
	}
	page.set(place, d)
	if r := ds.inRun(number); r != nil {
		t := d.live().tag()
		if r.tagged == 0 {
			r.tag = t
		}
		r.tagged = withBit(r.tagged, place, t != 0 && t == r.tag)
	}
	ds.anyRemoved = ds.anyRemoved || d.removed
}

func (ds *drafts) addPage(number uint64, forNewElement bool) *draftPage {
	page := new(draftPage)
	if before := ds.page(number - 1); before != nil {
		page.loose = before.pack()
	}
	if ds.pages == nil {
		ds.pages = map[uint64]*draftPage{}
	}
	ds.pages[number], ds.last, ds.lastNumber = page, page, number
	if len(ds.run) > 0 && number == ds.runStart+uint64(len(ds.run)) {
		ds.run = append(ds.run, pageInRun{page: page})
	} else if forNewElement && len(ds.run) < 2 {
		ds.run, ds.runStart = append(ds.run[:0], pageInRun{page: page}), number
	}
	return page
}

func withBit(bits uint32, place pgraph.Num, on bool) uint32 {
	if on {
		return bits | 1<<place
	}
	return bits &^ (1 << place)
}

func (ds *drafts) pageNumbers() []uint64 { return slices.Sorted(maps.Keys(ds.pages)) }

// changed yields, in order, the elements on which there is a net effect.
func (ds *drafts) changed() iter.Seq2[pgraph.Num, draft] {
	return func(yield func(pgraph.Num, draft) bool) {
		for _, number := range ds.pageNumbers() {
			page := ds.pages[number]
			for place := range pgraph.Num(recordsPerPage) {
				if d := page.get(place); d.change() != 0 && !yield(pgraph.Num(number*recordsPerPage)+place, d) {
					return
				}
			}
		}
	}
}
