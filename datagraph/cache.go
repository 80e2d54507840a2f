package datagraph

import (
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
)

// cache holds decoded pages for every snapshot from its floor on, for as long
// as all commits go through it.
//
// Before a commit becomes visible it marks each page that it changes with its
// number. A page is true for a snapshot if it was last marked no later than
// both that snapshot and the one it was read from. The stored head names the
// cache that marked each commit, which is how another writer is noticed.
type cache struct {
	floor, floorRun, run uint64

	records   [2]table[recordPage]    // by Kind
	adjacency [2]table[adjacencyPage] // by side
	values    rememberedKeys

	limit    int64
	size     atomic.Int64
	evicting sync.Mutex
	hand     int
}

func newCache(h *head, limit int64) *cache {
	c := &cache{floor: h.commit, floorRun: h.run, run: rand.Uint64(), limit: limit}
	c.values.marked = h.commit
	return c
}

func (c *cache) knows(h *head) bool {
	return h.run == c.run || h.commit == c.floor && h.run == c.floorRun
}

// grow accounts for more bytes, and over the limit empties chunks in turn.
func (c *cache) grow(bytes int64) {
	if c.size.Add(bytes) <= c.limit || !c.evicting.TryLock() {
		return
	}
	defer c.evicting.Unlock()
	chunks := max(c.records[0].length(), c.records[1].length(), c.adjacency[0].length(), c.adjacency[1].length())
	for range chunks {
		c.hand = (c.hand + 1) % chunks
		freed := c.records[0].empty(c.hand) + c.records[1].empty(c.hand) +
			c.adjacency[0].empty(c.hand) + c.adjacency[1].empty(c.hand)
		if c.size.Add(-freed) <= c.limit/8*7 {
			return
		}
	}
}

const slotsPerChunk = 256

// table is a sparse array of slots that is read without locks.
type table[P any] struct {
	growing sync.Mutex
	chunks  atomic.Pointer[[]*[slotsPerChunk]slot[P]]
}

type slot[P any] struct {
	held   atomic.Pointer[stamped[P]]
	marked atomic.Uint64
}

// stamped is a page with the commit that it was read from.
type stamped[P any] struct {
	commit uint64
	size   int64
	page   P
}

func (t *table[P]) all() []*[slotsPerChunk]slot[P] {
	if chunks := t.chunks.Load(); chunks != nil {
		return *chunks
	}
	return nil
}

func (t *table[P]) length() int { return len(t.all()) }

func (t *table[P]) slot(number uint64) *slot[P] {
	i := number / slotsPerChunk
	if chunks := t.all(); i < uint64(len(chunks)) && chunks[i] != nil {
		return &chunks[i][number%slotsPerChunk]
	}
	t.growing.Lock()
	defer t.growing.Unlock()
	chunks := slices.Clone(t.all())
	if missing := int(i) + 1 - len(chunks); missing > 0 {
		chunks = append(chunks, make([]*[slotsPerChunk]slot[P], missing)...)
	}
	if chunks[i] == nil {
		chunks[i] = new([slotsPerChunk]slot[P])
	}
	t.chunks.Store(&chunks)
	return &chunks[i][number%slotsPerChunk]
}

func (t *table[P]) empty(chunk int) (freed int64) {
	chunks := t.all()
	if chunk >= len(chunks) || chunks[chunk] == nil {
		return 0
	}
	for i := range chunks[chunk] {
		if old := chunks[chunk][i].held.Swap(nil); old != nil {
			freed += old.size
		}
	}
	return freed
}

// maxPrivateBytes bounds the pages that a view keeps because they have changed
// since its snapshot, and so cannot be shared.
const maxPrivateBytes = 8 << 20

// pageFinder is one view's way to the pages of one table.
type pageFinder[P any] struct {
	shared      *table[P] // nil without a cache
	private     map[uint64]*P
	privateSize int64

	last       *P
	lastNumber uint64
}

// find returns a page that is true for a commit, or nil if it must be read.
func (f *pageFinder[P]) find(number, commit uint64) *P {
	if f.lastNumber == number && f.last != nil {
		return f.last
	}
	var page *P
	if f.shared != nil {
		s := f.shared.slot(number)
		if held := s.held.Load(); held != nil && s.marked.Load() <= min(commit, held.commit) {
			page = &held.page
		}
	}
	if page == nil {
		page = f.private[number]
	}
	f.last, f.lastNumber = page, number
	return page
}

// keep files a page that has just been read.
func (f *pageFinder[P]) keep(c *cache, number uint64, read *stamped[P]) *P {
	f.last, f.lastNumber = &read.page, number
	if f.shared != nil {
		if s := f.shared.slot(number); s.marked.Load() <= read.commit {
			growth := read.size
			if old := s.held.Swap(read); old != nil {
				growth -= old.size
			}
			c.grow(growth)
			return f.last
		}
	}
	if f.private == nil || f.privateSize > maxPrivateBytes {
		f.private, f.privateSize = map[uint64]*P{}, 0
	}
	f.private[number] = f.last
	f.privateSize += read.size
	return f.last
}
