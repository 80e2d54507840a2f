package pgraph

// Options configures a database.
type Options struct {
	// CacheBytes bounds the memory for decoded records and adjacency. With 0 it
	// is 256 MB.
	CacheBytes int64
}
