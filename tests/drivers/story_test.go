package drivers

import (
	"fmt"
	"math"
	"math/big"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	gremlingo "github.com/apache/tinkerpop/gremlin-go/v3/driver"
	"github.com/google/uuid"

	"github.com/trellis/trellis/tests/internal/binary"
)

// goStory is the story, told by gremlin-go.
type goStory struct {
	*testing.T
	remote *gremlingo.DriverRemoteConnection
	g      *gremlingo.GraphTraversalSource
}

var anon = gremlingo.T__

func TestGo(t *testing.T) {
	tell(t, func(server *binary.Server) {
		stranger := connect(t, server.URL, "wrong")
		stranger.refused(<-stranger.g.V().Iterate(), "unauthenticated", "password")
		s := connect(t, server.URL, password)
		s.write()
		s.values()
		s.paths()
		s.many()
		s.bindingsAndSession()
		s.transactions()
		s.errors()
		s.awkward()
		s.schema()
	})
}

func connect(t *testing.T, url, password string) goStory {
	remote := must(gremlingo.NewDriverRemoteConnection(url, func(settings *gremlingo.DriverRemoteConnectionSettings) {
		settings.LogVerbosity, settings.MaximumConcurrentConnections = gremlingo.Off, 1
		settings.AuthInfo = gremlingo.BasicAuthInfo(user, password)
	}))
	t.Cleanup(remote.Close)
	return goStory{t, remote, gremlingo.Traversal_().With(remote)}
}

func (s goStory) same(got, want any) {
	s.Helper()
	if !reflect.DeepEqual(got, want) {
		s.Fatalf("got %T %.300s, want %T %.300s", got, fmt.Sprint(got), want, fmt.Sprint(want))
	}
}

func (s goStory) refused(err error, code, text string) {
	s.Helper()
	if err == nil || !strings.Contains(err.Error(), "code:"+code) || !strings.Contains(err.Error(), text) {
		s.Fatalf("got %v, want the code %s and %q", err, code, text)
	}
}

func (s goStory) data(results []*gremlingo.Result, err error) (data []any) {
	s.Helper()
	s.same(err, nil)
	for _, result := range results {
		data = append(data, result.Data)
	}
	return data
}

func (s goStory) first(traversal *gremlingo.GraphTraversal) any {
	s.Helper()
	return s.data(traversal.ToList())[0]
}

func (s goStory) submit(script string) []any {
	s.Helper()
	return s.data(must(s.remote.Submit(script)).All())
}

func (s goStory) write() {
	g := s.g
	ada := s.first(g.AddV("person").Property("name", "ada"))
	s.same(<-g.AddV("person").Property("name", "bob").AddE("knows").From(ada).Property("since", 1990).Iterate(), nil)
	s.same(s.first(g.V(ada).Out().Values("name")), "bob")
	s.same(s.first(g.V().Has("name", gremlingo.P.Within([]string{"ada", "eve"})).Has("name", gremlingo.TextP.Containing("d")).Count()), int64(1))
	s.same(s.first(g.V(ada)).(*gremlingo.Vertex).Properties.([]any)[0].(*gremlingo.VertexProperty).Value, "ada")
	bare, _ := s.first(g.With("materializeProperties", "tokens").V(ada)).(*gremlingo.Vertex).Properties.([]any)
	s.same(len(bare), 0)
}

func (s goStory) values() {
	stored := func(v any) any { return s.first(s.g.V(s.first(s.g.AddV("value").Property("x", v))).Values("x")) }
	for _, v := range []any{
		"", "é😀", true, uint8(7), int16(-2), int32(-3), int64(1) << 60, float32(0.5), 0.1, math.Inf(1), big.NewInt(-1 << 40), uuid.New(),
		&gremlingo.BigDecimal{Scale: 2, UnscaledValue: big.NewInt(150)}, &gremlingo.ByteBuffer{Data: []byte{0, 255}}, -90500 * time.Millisecond,
		[]any{"a", int32(1), []any{true}}, map[any]any{int32(1): "one"}, gremlingo.NewSimpleSet(int32(1), "a"), uint8(200),
	} {
		s.same(stored(v), v)
	}
	s.same(stored(new(big.Int)).(*big.Int).Sign(), 0)
	moment := time.Date(2024, 2, 29, 1, 2, 3, 4, time.FixedZone("", 3600))
	s.same(stored(moment).(time.Time).Format(time.RFC3339Nano), moment.Format(time.RFC3339Nano))
	s.same(s.first(s.g.Inject(nil)), nil)
}

func (s goStory) paths() {
	path := s.first(s.g.V().Has("name", "ada").As("a").OutE().InV().Values("name").Path()).(*gremlingo.Path)
	edge := path.Objects[1].(*gremlingo.Edge)
	s.same([]any{edge.OutV.Id, edge.Label, path.Objects[3]}, []any{must(path.GetPathObject("a")).(*gremlingo.Vertex).Id, "knows", "bob"})
}

func (s goStory) many() {
	var numbers []any
	for n := range int64(5000) {
		numbers = append(numbers, n)
	}
	s.same(<-s.g.Inject(numbers).Unfold().As("n").AddV("number").Property("n", anon.Select("n")).Iterate(), nil)
	s.same(s.data(s.g.V().HasLabel("number").Values("n").Order().ToList()), numbers)
	s.same(s.data(s.g.V().HasLabel("number").Label().Barrier().ToList()), slices.Repeat([]any{"number"}, 5000))
}

func (s goStory) bindingsAndSession() {
	options := new(gremlingo.RequestOptionsBuilder).AddBinding("who", "ada").Create()
	s.same(s.data(must(s.remote.SubmitWithOptions("g.V().has('name', who).out().values('name')", options)).All()), []any{"bob"})
	s.same(s.first(s.g.V().Has("name", (&gremlingo.Bindings{}).Of("who", "bob")).Count()), int64(1))
	s.remote = must(s.remote.CreateSession())
	defer s.remote.Close()
	s.submit("x = 20")
	s.same(s.submit("x + 22"), []any{int32(42)})
}

func (s goStory) transactions() {
	for label, kept := range map[string]int64{"kept": 1, "dropped": 0} {
		tx := s.g.Tx()
		inside := must(tx.Begin())
		s.same(<-inside.AddV(label).Iterate(), nil)
		s.same([]any{s.first(inside.V().HasLabel(label).Count()), s.first(s.g.V().HasLabel(label).Count())}, []any{int64(1), int64(0)})
		s.same([]func() error{tx.Rollback, tx.Commit}[kept](), nil)
		s.same(s.first(s.g.V().HasLabel(label).Count()), kept)
	}
}

func (s goStory) errors() {
	g := s.g
	_, err := must(s.remote.Submit("g.V().nope()")).All()
	s.refused(err, "unsupported", "nope")
	s.refused(<-g.AddV("dropped").Fail("on purpose").Iterate(), "fail", "on purpose")
	s.refused(<-g.WithStrategies(gremlingo.ReadOnlyStrategy()).AddV().Iterate(), "verification", "read only")
	s.refused(<-g.With("evaluationTimeout", 20).Inject(1).Repeat(anon.Math("_ + 1")).Until(anon.Is(0)).Iterate(), "limit.time", "20 ms")
	s.same(s.first(g.Inject("still here")), "still here")
}

func (s goStory) awkward() {
	for _, script := range lines(string(must(os.ReadFile("awkward.txt")))) {
		if results, err := must(s.remote.Submit(script)).All(); err != nil || len(results) != 1 {
			s.Errorf("%s gave %v, %v", script, results, err)
		}
	}
	s.same(s.submit("['€' as char]"), []any{"€"})
	s.same(s.submit("g.V().has('name', 'ada').out().tree().by('name')"), []any{map[any]any{"ada": map[any]any{"bob": map[any]any{}}}})
}

func (s goStory) schema() {
	type with = map[any]any
	g := s.g
	s.same(<-g.Call("schema.addVType", with{"name": "city"}).Call("schema.propertyType", with{"name": "size"}).
		Call("schema.constraint", with{"key": "type", "value": "Integer"}).Iterate(), nil)
	s.same(s.first(g.Call("schema.vertexType", with{"name": "city"}).Out("hasProperty").Values("type")), "Integer")
	s.refused(<-g.AddV("city").Property("size", "big").Iterate(), "schema.type", "city.size")
	s.same(<-g.AddV("city").Property("size", 3).Iterate(), nil)
}
