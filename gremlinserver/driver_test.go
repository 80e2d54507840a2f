package gremlinserver_test

import (
	"errors"
	"sync"
	"testing"

	gremlingo "github.com/apache/tinkerpop/gremlin-go/v3/driver"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/trellistest"
)

// These tests use TinkerPop's own Go driver.

func connect(t *testing.T, server *trellistest.Server, auth ...string) (*gremlingo.GraphTraversalSource, *gremlingo.DriverRemoteConnection) {
	remote := must(gremlingo.NewDriverRemoteConnection(server.URL, func(settings *gremlingo.DriverRemoteConnectionSettings) {
		settings.LogVerbosity = gremlingo.Off
		if len(auth) > 0 {
			settings.AuthInfo = gremlingo.BasicAuthInfo(auth[0], auth[1])
		}
	}))
	t.Cleanup(remote.Close)
	return gremlingo.Traversal_().With(remote), remote
}

func next(t *testing.T, traversal *gremlingo.GraphTraversal) any {
	t.Helper()
	result, err := traversal.Next()
	if err != nil {
		t.Fatal(err)
	}
	return result.Data
}

func TestGoDriverCommitsAndRollsBack(t *testing.T) {
	g, remote := connect(t, serve(t, withUsers(t, engine.RoleWrite)), "write", password)
	for _, commits := range []bool{true, false} {
		tx := g.Tx()
		next(t, must(tx.Begin()).AddV())
		end := tx.Rollback
		if commits {
			end = tx.Commit
		}
		if err := end(); err != nil {
			t.Fatal(err)
		}
		if count := next(t, g.V().Count()); count != int64(1) {
			t.Errorf("the count is %v", count)
		}
	}
	session := must(remote.CreateSession())
	must(must(session.Submit("x = 1 + 1")).All())
	if results := must(must(session.Submit("x + 1")).All()); len(results) != 1 || results[0].Data != int32(3) {
		t.Errorf("the session gave %v", results)
	}
}

func TestConcurrentRequestsNeverConflict(t *testing.T) {
	server := trellistest.NewServer(t)
	var clients sync.WaitGroup
	for range 16 {
		g, _ := connect(t, server)
		clients.Go(func() {
			errs := []error{<-g.MergeV(map[any]any{"name": "counter"}).Option(gremlingo.Merge.OnCreate, map[any]any{"n": 0}).Iterate()}
			for range 10 {
				errs = append(errs, <-g.V().Property("n", gremlingo.T__.Union(gremlingo.T__.Values("n"), gremlingo.T__.Constant(1)).Sum()).Iterate())
			}
			if err := errors.Join(errs...); err != nil {
				t.Error(err)
			}
		})
	}
	clients.Wait()
	dial(t, server).expect(script("g.V().values('n')"), "[160]")
}
