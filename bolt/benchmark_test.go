package bolt

import (
	"encoding/binary"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"go.etcd.io/bbolt"

	"github.com/trellis/trellis/internal/store"
)

const benchmarkKeys = 200_000

var benchmarkValue = strings.Repeat("v", 50)

func scattered(i int) []byte { return numbered(i * 7919 % benchmarkKeys) }

func loaded(b *testing.B) *fileStore {
	s, err := openStore(newPath(b), openOptions{})
	must(b, err)
	b.Cleanup(func() { must(b, s.Close()) })
	must(b, fill(s, benchmarkKeys, benchmarkValue))
	return s
}

// BenchmarkCommit durably writes four scattered keys.
func BenchmarkCommit(b *testing.B) {
	ways := []struct {
		name   string
		commit func(s *fileStore, i int) error
	}{
		{"log", func(s *fileStore, i int) error {
			return s.Update(func(w store.Writer) error {
				for k := range 4 {
					w.Put(scattered(i*4+k), []byte(benchmarkValue))
				}
				return nil
			})
		}},
		{"bbolt", func(s *fileStore, i int) error {
			return s.file.db.Update(func(tx *bbolt.Tx) (err error) {
				for k := 0; k < 4 && err == nil; k++ {
					err = tx.Bucket(dataBucket).Put(scattered(i*4+k), []byte(benchmarkValue))
				}
				return err
			})
		}},
	}
	for _, way := range ways {
		for _, writers := range []int{1, 16} {
			b.Run(fmt.Sprintf("%s/writers=%d", way.name, writers), func(b *testing.B) {
				s := loaded(b)
				if way.name == "bbolt" {
					s.setBase(nil) // it would keep bbolt from reusing pages
				}
				var next atomic.Int64
				var group sync.WaitGroup
				b.ResetTimer()
				for range writers {
					group.Go(func() {
						for i := int(next.Add(1)); i <= b.N; i = int(next.Add(1)) {
							if err := way.commit(s, i); err != nil {
								b.Error(err)
							}
						}
					})
				}
				group.Wait()
			})
		}
	}
}

func BenchmarkGet(b *testing.B) {
	s := loaded(b)
	for name, keyOf := range map[string]func(int) []byte{"scattered": scattered, "in order": numbered} {
		keys := make([][]byte, benchmarkKeys)
		for i := range keys {
			keys[i] = keyOf(i)
		}
		b.Run(name, func(b *testing.B) {
			view := takeSnapshot(b, s)
			for i := 0; b.Loop(); i++ {
				if value, err := view.Get(keys[i%len(keys)]); value == nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkScan(b *testing.B) {
	view := takeSnapshot(b, loaded(b))
	for b.Loop() {
		must(b, view.Scan(store.Span{}, func(_, _ []byte) bool { return true }))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/benchmarkKeys, "ns/key")
}

func BenchmarkSnapshot(b *testing.B) {
	s := loaded(b)
	for b.Loop() {
		view, err := s.Snapshot()
		if err != nil {
			b.Fatal(err)
		}
		view.Close()
	}
}

// BenchmarkLoad writes a million keys of 100 bytes in one update.
func BenchmarkLoad(b *testing.B) {
	for b.Loop() {
		s, err := openStore(newPath(b), openOptions{})
		must(b, err)
		must(b, s.Update(func(w store.Writer) error {
			for i := range uint64(1_000_000) {
				w.Put(binary.BigEndian.AppendUint64(nil, i), make([]byte, 92))
			}
			return nil
		}))
		must(b, s.Close())
	}
}

func BenchmarkOpen(b *testing.B) {
	s := loaded(b)
	must(b, s.Close())
	for b.Loop() {
		s, err := openStore(s.file.path, openOptions{})
		must(b, err)
		must(b, s.Close())
	}
}
