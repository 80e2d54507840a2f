package trellis_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/serving"
)

const logEverything = "g.call('schema.configure', [log:'all']).iterate()"

// mirror is a graph that knows nothing but a log. It refuses a change whose old
// values are not the ones that it holds.
type mirror map[string]*mirrored

type mirrored struct {
	title      string
	ends       []string
	properties []string
}

func typed(v any) string { return value.TypeName(v) + ":" + value.String(v) }

func elementKey(kind datagraph.ElementKind, id any) string { return kind.String() + " " + typed(id) }

func propertyText(p datagraph.LogProperty) string {
	var meta []string
	for _, m := range p.Meta {
		meta = append(meta, m.Key+"="+typed(m.Value))
	}
	slices.Sort(meta)
	return fmt.Sprint(p.Key, "=", typed(p.Value), " #", p.ID, meta)
}

func (m mirror) apply(c datagraph.LogChange) error {
	key := elementKey(c.Kind, c.ID)
	e := m[key]
	if (e == nil) != (c.Effect == datagraph.Added) {
		return fmt.Errorf("%+v meets %+v", c, e)
	}
	if e == nil {
		e = &mirrored{title: c.Label}
		m[key] = e
		if c.Kind == datagraph.EdgeKind {
			for _, end := range []datagraph.LogEnd{c.Out, c.In} {
				e.ends = append(e.ends, elementKey(datagraph.VertexKind, end.ID))
				if v := m[elementKey(datagraph.VertexKind, end.ID)]; v == nil || v.title != end.Label {
					return fmt.Errorf("%+v has the end %+v", c, v)
				}
			}
		}
	}
	for _, p := range c.Old {
		at := slices.Index(e.properties, propertyText(p))
		if at < 0 {
			return fmt.Errorf("%s had %v, not %s", key, e.properties, propertyText(p))
		}
		e.properties = slices.Delete(e.properties, at, at+1)
	}
	for _, p := range c.New {
		e.properties = append(e.properties, propertyText(p))
	}
	if c.Effect == datagraph.Removed {
		delete(m, key)
		for _, other := range m {
			if slices.Contains(other.ends, key) || len(e.properties) > 0 {
				return fmt.Errorf("%s went, and left %v or the edge %+v", key, e.properties, other)
			}
		}
	}
	return nil
}

func (m mirror) lines() (lines []string) {
	for key, e := range m {
		lines = append(lines, fmt.Sprint(key, " ", e.title, e.ends, slices.Sorted(slices.Values(e.properties))))
	}
	slices.Sort(lines)
	return lines
}

func replay(t *testing.T, graph *trellis.Graph) mirror {
	t.Helper()
	m, last := mirror{}, int64(0)
	err := graph.Log("all").Read(t.Context(), 0, func(entry datagraph.LogEntry) error {
		if last++; entry.Number != last {
			return fmt.Errorf("entry %d came as number %d", entry.Number, last)
		}
		for _, c := range entry.Changes {
			if err := m.apply(c); err != nil {
				return fmt.Errorf("entry %d: %w", entry.Number, err)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// contents reads a graph with Gremlin, into the form of a mirror.
func contents(t *testing.T, graph *trellis.Graph) mirror {
	t.Helper()
	elements, err := graph.Eval(t.Context(), "g.V().toList() + g.E().toList()", nil)
	if err != nil {
		t.Fatal(err)
	}
	plain := func(props []*value.Property) (all []datagraph.LogProperty) {
		for _, p := range props {
			all = append(all, datagraph.LogProperty{Key: p.Key, Value: p.Value})
		}
		return all
	}
	m := mirror{}
	for _, element := range elements {
		copied := new(mirrored)
		switch e := element.(type) {
		case *value.Vertex:
			m[elementKey(datagraph.VertexKind, e.ID)], copied.title = copied, e.Label
			for _, p := range e.Properties {
				copied.properties = append(copied.properties,
					propertyText(datagraph.LogProperty{Key: p.Key, Value: p.Value, ID: p.ID, Meta: plain(p.Properties)}))
			}
		case *value.Edge:
			m[elementKey(datagraph.EdgeKind, e.ID)], copied.title = copied, e.Label
			copied.ends = []string{elementKey(datagraph.VertexKind, e.Out.ID), elementKey(datagraph.VertexKind, e.In.ID)}
			for _, p := range plain(e.Properties) {
				copied.properties = append(copied.properties, propertyText(p))
			}
		}
	}
	return m
}

func expectReplay(t *testing.T, graph *trellis.Graph) {
	t.Helper()
	got, want := replay(t, graph).lines(), contents(t, graph).lines()
	if !slices.Equal(got, want) || len(want) == 0 {
		t.Errorf("the log builds\n%.4000s\nand the graph is\n%.4000s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// randomWrite returns a statement on a few ids, so that writers meet.
func randomWrite(random *rand.Rand) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	ids := []string{"1", "2L", "'c'", "'d'", "900"}
	return strings.NewReplacer(
		"$a", pick(ids...), "$b", pick(ids...), "$l", pick("'p'", "'q'"), "$k", pick("'x'", "'y'"),
		"$v", pick("1", "1L", "1.0", "NaN", "'one'", "[1, [k:2L]]", "null", "'long' * 400"),
	).Replace(pick(
		"g.mergeV([(T.id):$a]).option(Merge.onCreate, [(T.label):$l]).iterate()",
		"g.mergeV([(T.id):$a]).property($k, $v).iterate()",
		"g.V($a).property(list, $k, $v, 'since', $v).iterate()",
		"g.V($a).property(set, $k, $v).iterate()",
		"g.V($a).properties($k).limit(1).property('since', $v).iterate()",
		"g.V($a).properties($k).limit(1).drop().iterate()",
		"g.V($a).as('a').V($b).addE($l).from('a').property($k, $v).iterate()",
		"g.V($a).bothE().limit(2).property($k, $v).iterate()",
		"g.V($a).outE().limit(1).drop().iterate()",
		"g.V($a).drop().iterate(); g.addV($l).property(T.id, $a).iterate()",
		"g.addV($l).as('new').V($a).addE($l).to('new').inV().drop().iterate()",
		"try { g.V($a).property($k, 'undone').addV('undone').fail().iterate() } catch (e) {}",
		"if (g.V($a).has($k, $v).hasNext()) g.inject(1).fail().iterate()",
	))
}

func TestReplayingALogRebuildsTheGraph(t *testing.T) {
	for seed := range uint64(3) {
		graph := openChecked(t, t.TempDir())
		expect(t, graph, logEverything, "[]")
		together(6, func(client int) {
			random := rand.New(rand.NewPCG(seed, uint64(client)))
			for range 60 {
				script := randomWrite(random) + "\n" + randomWrite(random) + "\n" + randomWrite(random)
				var err error
				if client%2 == 0 { // these are retried after a conflict, and the others lose
					_, err = graph.Eval(t.Context(), script, nil)
				} else if tx, failed := graph.Begin(t.Context()); failed == nil {
					if _, err = tx.Eval(script, nil); err == nil && random.IntN(8) > 0 {
						err = tx.Commit()
					}
					tx.Rollback()
				}
				if got := outcome(nil, err); err != nil && got != "error fail" && got != "error conflict" {
					t.Errorf("seed %d: %s: %v", seed, script, err)
				}
			}
		})
		expectReplay(t, graph)
	}
}

func TestEachTransactionOfAScriptHasItsOwnLogs(t *testing.T) {
	graph := openChecked(t, t.TempDir())
	expect(t, graph, logEverything, "[]")
	expect(t, graph, `
		g.with('logIdentifier', 'own').addV('first').iterate()
		tx = graph.buildTransaction().logIdentifier('apart').start()
		tx.addVertex('second'); tx.commit()
		g.tx().commit()
		try { g.with('logIdentifier', 'own').addV().fail().iterate() } catch (e) {}
		g.addV('third').iterate(); g.tx().commit()
		['own', 'apart', 'all'].collect { g.call('log.read', [name:it]).select('changes').unfold().select('label').toList() }`,
		"[[first], [second], [second, first, third]]")
	expectReplay(t, graph)
}

func TestALogHasWhatLoadsAndTheSchemaDoToTheData(t *testing.T) {
	graph := openChecked(t, t.TempDir())
	expect(t, graph, logEverything, "[]")
	var rows strings.Builder
	rows.WriteString("~id,~label,size:int,text\n")
	for i := range 3000 {
		fmt.Fprintf(&rows, "p%d,part,%[1]d,%0200[1]d\n", i)
	}
	path := filepath.Join(t.TempDir(), "parts.csv")
	if err := os.WriteFile(path, []byte(rows.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := graph.LoadFiles(t.Context(), path); err != nil {
		t.Fatal(err)
	}
	expect(t, graph, "g.call('log.read', [name:'all', after:1]).select('more')", "[true, true, false]")
	for _, script := range []string{
		"s.vertexType('part').propertyType('size').constraint('type', Long.class).iterate()",
		"s.addVType('box').propertyType('colour').constraint('default', 'red').iterate(); g.addV('box').iterate()",
		"g.addV('tag').property('n', 1).as('t').V('p1').addE('on').from('t').property('w', 2).iterate()",
		"g.V().hasLabel('tag').drop().iterate(); s.edgeType('on').drop().iterate(); s.vertexType('tag').drop().iterate()",
		"t = s.vertexType('part').propertyType('text'); t.clone().instances().drop().iterate(); t.drop().iterate()",
	} {
		expect(t, graph, "s = schema.traversal(); "+script, "[]")
	}
	expectReplay(t, graph)
}

func TestFollowSeesEachCommitOnceAndEndsWithTheGraph(t *testing.T) {
	graph, err := trellis.Open(t.TempDir(), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer graph.Close()
	expect(t, graph, "g.addV('counter').property('n', 0).iterate()", "[]")
	seen, ended := make(chan any, 160), make(chan error, 1)
	go func() {
		ended <- graph.Log("counts").Follow(t.Context(), trellis.LogOldest, func(entry datagraph.LogEntry) error {
			seen <- entry.Changes[0].New[0].Value
			return nil
		})
	}()
	together(16, func(int) {
		for range 10 {
			err := graph.Update(t.Context(), func(tx *trellis.Tx) error {
				_, err := tx.Eval("g.V().property('n', g.V().values('n').next() + 1).iterate()", nil)
				return errors.Join(err, tx.LogTo("counts"))
			})
			if err != nil {
				t.Error(err)
			}
		}
	})
	for want := int32(1); want <= 160; want++ {
		select {
		case got := <-seen:
			if got != want {
				t.Fatalf("the follower saw %v, want %d", got, want)
			}
		case err := <-ended:
			t.Fatal(err)
		}
	}
	if err := graph.Close(); err != nil {
		t.Fatal(err)
	}
	if got := outcome(nil, <-ended); got != "error closed" || len(seen) > 0 {
		t.Errorf("the follower ended with %s, and %d more entries", got, len(seen))
	}
}

func TestAReaderThatHasLostItsPlaceIsTold(t *testing.T) {
	graph, ctx := openChecked(t, t.TempDir()), t.Context()
	for range 5 {
		expect(t, graph, "g.with('logIdentifier', 'a').addV().iterate()", "[]")
	}
	log := graph.Log("a")
	var seen []int64
	err := log.Read(ctx, 0, func(entry datagraph.LogEntry) error {
		seen = append(seen, entry.Number)
		_, err := log.Trim(ctx, 3)
		return err
	})
	if got := outcome(nil, err); got != "error log.trimmed" || len(seen) != 1 {
		t.Errorf("a reader under whom the log was trimmed got %v and %s", seen, got)
	}
	for after, want := range map[int64]string{2: "error log.trimmed", 6: "error log.ahead", -2: "error argument"} {
		if got := outcome(nil, log.Follow(ctx, after, nil)); got != want {
			t.Errorf("following after %d: %s, want %s", after, got, want)
		}
	}
	for _, c := range []struct {
		before time.Duration
		want   int64
	}{{-time.Hour, 0}, {time.Hour, 2}} {
		if removed, err := log.TrimBefore(ctx, time.Now().Add(c.before)); removed != c.want || err != nil {
			t.Errorf("trimming before %v: %d, %v", c.before, removed, err)
		}
	}
	if states, err := graph.Logs(ctx); err != nil || len(states) != 1 || states[0].Trimmed != 5 || states[0].Last != 5 {
		t.Errorf("the logs are %+v, %v", states, err)
	}
}

func TestReadsOfALogAreSerializable(t *testing.T) {
	const (
		appends = "g.with('logIdentifier', 'a').addV().iterate()"
		trims   = "g.call('log.trim', [name:'a', upTo:1]).iterate()"
	)
	for _, c := range []struct{ read, meanwhile, want string }{
		{"g.call('log.read', [name:'a'])", appends, "error conflict"},
		{"g.call('log.read', [name:'a', limit:1])", appends, "[]"},
		{"g.call('log.read', [name:'a', limit:1])", trims, "error conflict"},
		{"g.call('log.read', [name:'b'])", appends, "[]"},
		{"g.call('log.list')", "g.with('logIdentifier', 'b').addV().iterate()", "error conflict"},
		{"g.call('log.trim', [name:'a', upTo:1])", appends, "[]"},
	} {
		graph := openChecked(t, t.TempDir())
		expect(t, graph, appends, "[]")
		expect(t, graph, appends, "[]")
		tx, err := graph.Begin(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if _, err := tx.Eval(c.read+".iterate(); g.addV().iterate()", nil); err != nil {
			t.Fatal(err)
		}
		expect(t, graph, c.meanwhile, "[]")
		if got := outcome(nil, tx.Commit()); got != c.want {
			t.Errorf("%s beside %s: %s, want %s", c.read, c.meanwhile, got, c.want)
		}
	}
}

func TestRolesAndLimitsBindLogs(t *testing.T) {
	graph := openChecked(t, t.TempDir())
	const trim = "g.call('log.trim', [name:'a', upTo:1])"
	for _, c := range []struct {
		request serving.Request
		want    string
	}{
		{serving.Request{Role: engine.RoleWrite, User: "ann", Script: "g.with('logIdentifier', 'a').addV().property('t', 'x' * 5000).iterate()"}, "[]"},
		{serving.Request{Role: engine.RoleRead, Script: "g.call('log.read', [name:'a']).select('user')"}, "[ann]"},
		{serving.Request{Role: engine.RoleRead, Script: trim}, "error denied"},
		{serving.Request{Role: engine.RoleWrite, Script: trim}, "error denied"},
		{serving.Request{Role: engine.RoleWrite, Script: "g.inject(1).map(call('log.trim', [name:'a', upTo:1]))"}, "error denied"},
		{serving.Request{Role: engine.RoleWrite, Script: logEverything}, "error denied"},
		{serving.Request{Role: engine.RoleAdmin, Script: "g.withStrategies(ReadOnlyStrategy)" + trim[1:]}, "error verification"},
		{serving.Request{Role: engine.RoleAdmin, Limits: serving.Limits{Transaction: 4000}, Script: "g.with('logIdentifier', 'a').V().drop()"}, "error limit.transaction"},
		{serving.Request{Role: engine.RoleAdmin, Limits: serving.Limits{Transaction: 4000}, Script: "g.V().drop()"}, "[]"},
		{serving.Request{Role: engine.RoleAdmin, Script: trim}, "[1]"},
	} {
		var results []any
		_, err := trellis.Executor(graph.DB(), serving.Pass{}).Execute(t.Context(), &c.request, func(result any, _ int64) error {
			results = append(results, result)
			return nil
		})
		if got := outcome(results, err); got != c.want {
			t.Errorf("%s as %s: %s (%v), want %s", c.request.Script, c.request.Role, got, err, c.want)
		}
	}
}

func TestBackupAndCompactionKeepLogs(t *testing.T) {
	graph, dir := openChecked(t, t.TempDir()), t.TempDir()
	for range 3 {
		expect(t, graph, "g.with('logIdentifier', 'a').addV().iterate()", "[]")
	}
	expect(t, graph, "g.call('log.trim', [name:'a', upTo:1])", "[1]")
	var backup bytes.Buffer
	if err := errors.Join(graph.Backup(&backup), os.WriteFile(filepath.Join(dir, "g.trellis"), backup.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	if _, _, err := trellis.Compact(dir, "g"); err != nil {
		t.Fatal(err)
	}
	restored := openChecked(t, dir)
	expect(t, restored, "g.with('logIdentifier', 'a').addV().iterate()", "[]")
	expect(t, restored, "g.call('log.read', [name:'a']).select('number')", "[2, 3, 4]")
	expect(t, restored, "g.call('log.read', [name:'a', after:0])", "error log.trimmed")
}

func ExampleLog_Follow() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	graph, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		panic(err)
	}
	defer graph.Close()

	g := graph.Traversal().With("logIdentifier", "purchase")
	if err := g.AddV("order").Property("total", 30).Iterate(); err != nil {
		panic(err)
	}
	err = graph.Log("purchase").Follow(ctx, trellis.LogOldest, func(entry datagraph.LogEntry) error {
		order := entry.Changes[0]
		fmt.Println(entry.Number, order.Label, order.New[0].Key, order.New[0].Value)
		stop()
		return nil
	})
	fmt.Println(err)
	// Output:
	// 1 order total 30
	// context canceled
}
