package gremlinserver_test

import (
	"errors"
	"math/big"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	gremlingo "github.com/apache/tinkerpop/gremlin-go/v3/driver"
	"github.com/google/uuid"

	"github.com/trellis/trellis"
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

func TestGoDriverReadsBackWhatItWrote(t *testing.T) {
	g, _ := connect(t, trellistest.NewServer(t))
	for _, want := range []any{
		"é😀", true, int16(-2), int32(3), int64(1) << 60, float32(0.5), 0.1, big.NewInt(-1 << 40), uuid.New(), -90500 * time.Millisecond,
		&gremlingo.BigDecimal{Scale: 2, UnscaledValue: big.NewInt(150)}, &gremlingo.ByteBuffer{Data: []byte{0, 255}},
		[]any{"a", int32(1)}, map[any]any{"k": "v"},
	} {
		if got := next(t, g.AddV().Property("x", want).Values("x")); !reflect.DeepEqual(got, want) {
			t.Errorf("%#v came back as %#v", want, got)
		}
	}
	moment := time.Date(2024, 2, 29, 1, 2, 3, 4, time.FixedZone("", 3600))
	if got := next(t, g.Inject(moment)).(time.Time); got.Format(time.RFC3339Nano) != moment.Format(time.RFC3339Nano) {
		t.Errorf("%v came back as %v", moment, got)
	}
}

func TestGoDriverTraverses(t *testing.T) {
	g, _ := connect(t, trellistest.NewServer(t, trellistest.WithScript(
		"g.addV('person').property('name', 'ada').as('a').addV('person').property('name', 'bob').addE('knows').from('a').property('since', 1990).iterate()")))
	path := next(t, g.V().Has("name", gremlingo.P.Within([]string{"ada", "eve"})).As("a").OutE().InV().Path()).(*gremlingo.Path)
	if edge := path.Objects[1].(*gremlingo.Edge); edge.Label != "knows" || len(edge.Properties.([]any)) != 1 || !path.Labels[0].(*gremlingo.SimpleSet).Contains("a") {
		t.Errorf("the path is %v", path)
	}
	if tree := next(t, g.V().Out().Tree().By("name")); !reflect.DeepEqual(tree, map[any]any{"ada": map[any]any{"bob": map[any]any{}}}) {
		t.Errorf("the tree is %#v", tree)
	}
	if many := must(g.Inject(0).Repeat(gremlingo.T__.Math("_ + 1")).Emit().Times(5000).ToList()); len(many) != 5000 {
		t.Errorf("got %d results", len(many))
	}
	next(t, g.V().Where(gremlingo.T__.Out()).Profile())
	if _, err := g.WithStrategies(gremlingo.ReadOnlyStrategy()).AddV().Next(); err == nil || !strings.Contains(err.Error(), "code:verification") {
		t.Errorf("a refused write gave %v", err)
	}
	if count := next(t, g.V().Count()); count != int64(2) {
		t.Errorf("after an error, the count is %v", count)
	}
}

func TestGoDriverCommitsAndRollsBack(t *testing.T) {
	g, remote := connect(t, serve(t, withUsers(t, trellis.RoleWrite)), "write", password)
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

func TestGoDriverIsToldOfAWrongPassword(t *testing.T) {
	g, _ := connect(t, serve(t, withUsers(t, trellis.RoleRead)), "read", "wrong")
	if _, err := g.V().Count().Next(); err == nil || !strings.Contains(err.Error(), "password are incorrect") {
		t.Errorf("got %v", err)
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
