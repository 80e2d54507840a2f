package bolt

import (
	"crypto/rand"
	"hash/crc32"

	"go.etcd.io/bbolt"

	"github.com/trellis/trellis/internal/fault"
)

// The file has one bucket for the store's keys, and one that holds its label.
var (
	dataBucket  = []byte("data")
	labelBucket = []byte("trellis")
	labelKey    = []byte("label")
	loggedKey   = []byte("logged")
)

const (
	labelVersion = 1
	labelSize    = 37 // version[1] id[16] seq[8] sum[8] crc[4]
)

// label is what a file says about itself. Every transaction rewrites it.
type label struct {
	id  [16]byte // ties a log to its file
	seq uint64   // the last frame that the file holds
	// sum adds up the digests of all entries. bbolt's pages have no checksums,
	// and this one can be kept current from the changed entries alone.
	sum uint64
	// logged says that a log may hold later commits, and so must not be missing.
	logged bool
}

func newLabel() (l label) {
	_, _ = rand.Read(l.id[:]) // never fails
	return l
}

func digest(key, value []byte) uint64 {
	ofKey := crc32.Checksum(key, castagnoli)
	return uint64(ofKey)<<32 | uint64(crc32.Update(ofKey, castagnoli, value))
}

func (l label) write(tx *bbolt.Tx) error {
	bytes := append([]byte{labelVersion}, l.id[:]...)
	bytes = little.AppendUint64(little.AppendUint64(bytes, l.seq), l.sum)
	bucket := tx.Bucket(labelBucket)
	if err := bucket.Put(labelKey, little.AppendUint32(bytes, crc32.Checksum(bytes, castagnoli))); err != nil {
		return err
	}
	if l.logged {
		return bucket.Put(loggedKey, []byte{1})
	}
	return bucket.Delete(loggedKey)
}

func readLabel(path string, tx *bbolt.Tx) (label, error) {
	bucket := tx.Bucket(labelBucket)
	if bucket == nil || tx.Bucket(dataBucket) == nil {
		return label{}, errNotAGraph(path)
	}
	bytes := bucket.Get(labelKey)
	end := len(bytes) - crc32.Size
	if end < 1 || crc32.Checksum(bytes[:end], castagnoli) != little.Uint32(bytes[end:]) {
		return label{}, errCorrupt(path, "its label fails its checksum")
	}
	if bytes[0] != labelVersion || len(bytes) != labelSize {
		return label{}, fault.New(fault.Format, "%s was written by a newer Trellis; open it with that one", path)
	}
	return label{
		id: [16]byte(bytes[1:]), seq: little.Uint64(bytes[17:]), sum: little.Uint64(bytes[25:]), logged: bucket.Get(loggedKey) != nil,
	}, nil
}

func errNotAGraph(path string) error {
	return fault.New(fault.Corrupt, "%s is damaged, or is not a Trellis graph; check the path, or restore the graph from a backup", path)
}
