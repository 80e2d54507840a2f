package crash_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	gremlingo "github.com/apache/tinkerpop/gremlin-go/v3/driver"

	"github.com/trellis/trellis/tests/internal/binary"
)

// Sixteen stock drivers upsert one vertex and count on it, while backups are taken.
func TestRacingDriversAndTheirBackups(t *testing.T) {
	dir := t.TempDir()
	server := binary.Serve(t, "--data", dir)
	var clients sync.WaitGroup
	defer clients.Wait()
	begun := make(chan struct{})
	begin := sync.OnceFunc(func() { close(begun) })
	for range 16 {
		connection, err := gremlingo.NewDriverRemoteConnection(server.URL, func(s *gremlingo.DriverRemoteConnectionSettings) {
			s.LogVerbosity = gremlingo.Off
		})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(connection.Close)
		g, anon := gremlingo.Traversal_().With(connection).With("logIdentifier", "counts"), gremlingo.T__
		clients.Go(func() {
			err := <-g.MergeV(map[any]any{"name": "counter"}).Option(gremlingo.Merge.OnCreate, map[any]any{"n": 0}).Iterate()
			begin()
			for range 10 {
				err = errors.Join(err, <-g.V().Property("n", anon.Union(anon.Values("n"), anon.Constant(1)).Sum()).Iterate())
			}
			if err != nil {
				t.Error(err)
			}
		})
	}

	// In any one moment the log has an entry for the vertex, and one for each increment.
	const state = "g.V().values('n').toList() + [g.call('log.list').next().last - 1]"
	<-begun
	restored := t.TempDir()
	binary.Run(t, "backup", filepath.Join(restored, "g.trellis"), "--url", server.URL)
	binary.Run(t, "check", "--data", restored)
	if got := strings.Fields(binary.Run(t, "query", "--data", restored, state)); len(got) != 2 || got[0] != got[1] {
		t.Errorf("the backup has the counter and the increments %v", got)
	}

	clients.Wait()
	server.Kill()
	if got := strings.Fields(binary.Run(t, "query", "--data", dir, state)); fmt.Sprint(got) != "[160 160]" {
		t.Errorf("the counter and the increments are %v", got)
	}
}
