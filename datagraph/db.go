package datagraph

import (
	"encoding/binary"
	"sync/atomic"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

const defaultCacheBytes = 256 << 20

// database is a graph in a store.
type database struct {
	store      store.Store
	cacheBytes int64
	cache      atomic.Pointer[cache]
	// counters hand out numbers that this process's transactions do not share.
	// A commit still checks that nobody else has taken them.
	counters [seriesCount]atomic.Uint64
}

// Open returns the graph in a store, and starts one if the store is empty. The
// graph does not own the store, and needs no closing. It is not API.
func Open(s store.Store, options pgraph.Options) (pgraph.DB, error) {
	db := &database{store: s, cacheBytes: options.CacheBytes}
	if db.cacheBytes == 0 {
		db.cacheBytes = defaultCacheBytes
	}
	snapshot, err := s.Snapshot()
	if err != nil {
		return nil, err
	}
	empty, err := checkFormat(snapshot)
	snapshot.Close()
	if empty && err == nil {
		err = s.Update(startGraph)
	}
	if err != nil {
		return nil, err
	}
	return db, nil
}

func startGraph(w store.Writer) error {
	if empty, err := checkFormat(w); !empty || err != nil {
		return err
	}
	store.PutSealed(w, []byte{formatSpace}, binary.AppendUvarint(nil, formatVersion))
	new(head).write(w)
	return nil
}

func checkFormat(r store.Reader) (empty bool, err error) {
	key := []byte{formatSpace}
	payload, err := getSealed(r, key)
	if err != nil {
		return false, err
	}
	if payload == nil {
		empty = true
		err = r.Scan(store.Span{}, func(_, _ []byte) bool { empty = false; return false })
		if !empty && err == nil {
			err = store.Damaged(key, "that gives the format version is missing")
		}
		return empty, err
	}
	if version, _ := uvarint(payload); version != formatVersion {
		return false, fault.New(fault.Format,
			"the graph is stored in format %d, and this Trellis reads format %d; use a newer Trellis", version, formatVersion)
	}
	return false, nil
}

// raiseCounters keeps the counters ahead of what a snapshot has used.
func (db *database) raiseCounters(h *head) {
	for i, last := range h.last {
		for now := db.counters[i].Load(); now < last && !db.counters[i].CompareAndSwap(now, last); {
			now = db.counters[i].Load()
		}
	}
}

// cacheFor returns the cache that is true for a state, or nil if there is none.
// A state that another writer has made starts a new cache.
func (db *database) cacheFor(h *head) *cache {
	for {
		c := db.cache.Load()
		switch {
		case c != nil && c.knows(h):
			return c
		case c != nil && h.commit < c.floor:
			return nil
		}
		db.cache.CompareAndSwap(c, newCache(h, db.cacheBytes))
	}
}
