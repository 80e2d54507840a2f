package bolt

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

func takeSnapshot(t testing.TB, s *fileStore) store.Snapshot {
	view, err := s.Snapshot()
	must(t, err)
	t.Cleanup(view.Close)
	return view
}

func TestGrowthRevokesSnapshotsButLeavesTheirBytes(t *testing.T) {
	tuning := tiny()
	tuning.initialMap, tuning.patience = 1<<20, 20*time.Millisecond
	s := open(t, newPath(t), tuning)
	must(t, fill(s, 100, "old"))
	paused := takeSnapshot(t, s)
	paused.Pause()
	must(t, fill(s, 200, "old")) // the two pin different bases
	reading := takeSnapshot(t, s)
	held, err := reading.Get(numbered(1))
	must(t, err)

	grown := make(chan error)
	go func() { grown <- fill(s, 2000, strings.Repeat("v", 1000)) }()
	eventually(t, func() bool { return reading.Err() != nil })
	_, err = reading.Get(numbered(1))
	expectFault(t, err, fault.Conflict, s.file.path)
	expectFault(t, paused.Resume(), fault.Conflict)
	_, err = s.Snapshot() // waits for our own snapshot, but not for ever
	expectFault(t, err, fault.Conflict)
	if string(held) != "old" {
		t.Errorf("the held bytes became %q", held)
	}
	reading.Pause()
	must(t, <-grown)
	if value, err := takeSnapshot(t, s).Get(numbered(1999)); len(value) != 1000 {
		t.Errorf("got %d bytes, %v", len(value), err)
	}
}

func TestGrowthWithinTheMapDisturbsNobody(t *testing.T) {
	s := open(t, newPath(t), tiny())
	must(t, fill(s, 100, "old"))
	view := takeSnapshot(t, s)
	view.Pause()
	must(t, fill(s, 2000, strings.Repeat("v", 1000)))
	must(t, view.Resume())
	if value, err := view.Get(numbered(1)); string(value) != "old" {
		t.Errorf("got %q, %v", value, err)
	}
}

func TestAbandonedSnapshotCannotGrowTheFileWithoutEnd(t *testing.T) {
	tuning := tiny()
	tuning.pinned = 512 << 10
	s := open(t, newPath(t), tuning)
	value := strings.Repeat("v", 1000)
	must(t, fill(s, 100, value))
	abandoned := takeSnapshot(t, s)
	abandoned.Pause()
	for range 40 { // which rewrite 5 MB
		must(t, fill(s, 100, value))
	}
	expectFault(t, abandoned.Resume(), fault.Conflict, "idle")
	if size := s.base.size; size > 2<<20 {
		t.Errorf("the file grew to %d bytes", size)
	}
}

func TestReadersAndWritersCarryOnThroughGrowth(t *testing.T) {
	tuning := tiny()
	tuning.initialMap, tuning.idle = 0, time.Millisecond
	s := open(t, newPath(t), tuning)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for i := 1; i <= 60; i++ {
				n, err := count(s, i)
				if err == nil {
					var content string
					if content, err = dump(s); err == nil && strings.Count(content, fmt.Sprintf("n/%08d/", n)) != i {
						t.Errorf("a snapshot lacks keys of update %d", n)
					}
				}
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
	expectCounted(t, s, 4*60)
}
