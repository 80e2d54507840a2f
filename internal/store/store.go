// Package store declares the ordered key-value store that a graph lives in.
//
// The interface is small so that a store shared by several servers can
// implement it: consistent snapshots, and one serializable, atomic, durable
// update. Keys are compared as bytes.
//
// Bytes that a Reader returns belong to the store. They must not be changed,
// and die when the snapshot is closed or the update's function returns. Bytes
// given to a Writer belong to the store from then on.
package store

// MaxKeyLength is the longest key that every store takes.
const MaxKeyLength = 4096

// Store is an ordered key-value store. Goroutines may share it.
type Store interface {
	// Snapshot returns a view that holds every update that has returned, and
	// none that is not yet durable.
	Snapshot() (Snapshot, error)

	// Update calls change once, with no other update running. The Writer reads
	// the effect of all earlier updates, and its own. If change returns nil,
	// its writes are made durable, all or none, before Update returns.
	// Updates become durable in the order in which they ran.
	Update(change func(Writer) error) error

	// Close waits for running updates. Snapshots that are still open fail.
	Close() error
}

// Reader reads one consistent state. It belongs to one goroutine at a time.
// Calls may nest: a scan's visit may read and scan again.
type Reader interface {
	// Get returns a key's value, or nil if the key is absent. An empty value
	// is not nil.
	Get(key []byte) ([]byte, error)

	// GetMany is Get for each of keys, in one round trip.
	GetMany(keys [][]byte) ([][]byte, error)

	// Scan visits the keys in a span, in order, until visit returns false.
	Scan(span Span, visit func(key, value []byte) bool) error
}

// Snapshot is a Reader that outlives later updates.
//
// A store may need an old snapshot gone, to grow its file or reuse its pages.
// It never pulls bytes from under a reader: it marks the snapshot as revoked,
// after which reads and Resume fail with fault.Conflict, and it frees the
// snapshot when its holder closes or pauses it.
type Snapshot interface {
	Reader

	// Err reports whether the snapshot has been revoked. It is cheap, so that a
	// holder that works from caches can still notice.
	Err() error

	// Pause declares that the holder keeps no returned bytes, and will not read
	// until Resume. The store may then free the snapshot without waiting.
	Pause()
	Resume() error

	// Close frees the snapshot. It may be called more than once.
	Close()
}

// Writer is a Reader with pending writes. It must not be written to from
// within one of its own scans.
type Writer interface {
	Reader
	Put(key, value []byte)
	Delete(key []byte)
}

// Span is the keys from Start up to, but not including, End. A nil End has no
// bound. Reverse visits the same keys from the last to the first.
type Span struct {
	Start, End []byte
	Reverse    bool
}

// Prefix returns the span of the keys that start with prefix.
func Prefix(prefix []byte) Span {
	for i := len(prefix) - 1; i >= 0; i-- {
		if prefix[i] != 0xff {
			end := append(append(make([]byte, 0, i+1), prefix[:i]...), prefix[i]+1)
			return Span{Start: prefix, End: end}
		}
	}
	return Span{Start: prefix}
}
