// Package crash_test kills the built command at random moments, and checks that
// every acknowledged commit is there afterwards, and no part of any other.
package crash_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/remote"
	"github.com/trellis/trellis/tests/internal/binary"
)

var (
	kills = flag.Int("kills", 20, "how many processes to kill")
	seed  = flag.Uint64("seed", 1, "the seed of the moments")
)

func TestMain(m *testing.M) { binary.Main(m) }

const (
	writers = 4
	// parts is enough for a load to skip the log, and for work on it to take a while.
	parts = 15_000
)

// victim is a data folder, and all that it is known to hold.
type victim struct {
	*testing.T
	dir    string
	random *rand.Rand
	// lasts is how long each kind of command took when it last ran to its end.
	lasts map[string]time.Duration
	// killed counts, by kind, the processes that were still running.
	killed map[string]int

	written          [writers]int
	loads            int
	indexed, retyped bool
}

func TestKills(t *testing.T) {
	v := &victim{
		T: t, dir: t.TempDir(), random: rand.New(rand.NewPCG(*seed, 0)),
		lasts: map[string]time.Duration{}, killed: map[string]int{},
	}
	binary.Run(t, "query", "--data", v.dir,
		fmt.Sprintf("(0..<%d).each { g.addV('writer').property(T.id, 'w' + it).property('count', 0).iterate() }", writers))
	v.load() // the first of each kind runs to its end
	kinds := []func(){v.write, v.index, v.apply, v.compact, v.load}
	for round := 0; v.total() < *kills; round++ {
		if round > 20**kills {
			t.Fatal("the commands end before they can be killed")
		}
		kinds[round%len(kinds)]()
	}
	t.Logf("killed %v; %v writes were committed", v.killed, v.written)
}

func (v *victim) total() (total int) {
	for _, count := range v.killed {
		total += count
	}
	return total
}

// inspect opens the folder as a restart would, checks it, and runs a script.
func (v *victim) inspect(script string) string {
	v.Helper()
	graph, err := trellis.Open(v.dir, nil)
	if err != nil {
		v.Fatal(err)
	}
	defer graph.Close()
	if err := graph.Check(v.Context(), func(problem string) { v.Fatal(problem) }); err != nil {
		v.Fatal(err)
	}
	results, err := graph.Eval(v.Context(), script, nil)
	if err != nil {
		v.Fatal(err)
	}
	return value.String(results)
}

// interrupt runs a command and kills it at some moment. It reports whether the
// command succeeded first.
func (v *victim) interrupt(kind string, args ...string) (acknowledged bool) {
	began := time.Now()
	command := binary.Start(v, append(args, "--data", v.dir)...)
	if length := v.lasts[kind]; length > 0 {
		// The commit comes last, so late moments are the more telling.
		moment := time.Duration(1.1 * max(v.random.Float64(), v.random.Float64()) * float64(length))
		defer time.AfterFunc(moment, func() { _ = command.Process.Kill() }).Stop()
	}
	err := command.Wait()
	switch {
	case err == nil:
		v.lasts[kind] = time.Since(began)
	case command.ProcessState.Exited() && v.lasts[kind] == 0, command.ProcessState.ExitCode() > 0 && os.PathSeparator == '/':
		v.Fatalf("%v failed: %v", args, err)
	default:
		v.killed[kind]++
	}
	return err == nil
}

// either reports whether a script shows a change as made. It must show it whole
// or not at all, and whole if it was acknowledged.
func (v *victim) either(acknowledged bool, script, before, after string) bool {
	v.Helper()
	got := v.inspect(script)
	if got != after && (acknowledged || got != before) {
		v.Fatalf("%s\ngives %s, not %s (acknowledged: %v; before it was %s)", script, got, after, acknowledged, before)
	}
	return got == after
}

func (v *victim) file(name, text string) string {
	path := filepath.Join(v.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		v.Fatal(err)
	}
	return path
}

func dial(t testing.TB, url string) *remote.Client {
	client, err := remote.New(remote.Options{URL: url})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { client.Close() })
	return client
}

// write has each writer add a vertex, link it and count it, in one request.
func (v *victim) write() {
	server := binary.Serve(v, "--data", v.dir)
	var all sync.WaitGroup
	begun, running := context.WithCancel(v.Context())
	defer running()
	for w := range writers {
		client := dial(v, server.URL)
		all.Go(func() {
			defer running()
			for {
				_, err := client.Execute(context.Background(), remote.Request{
					Script:   "g.V(w).property('count', n).as('w').addV('note').property('n', n).addE('by').to('w')",
					Bindings: map[string]any{"w": fmt.Sprint("w", w), "n": int32(v.written[w] + 1)},
				}, func(any, int64) error { return nil })
				if err != nil {
					if !fault.Is(err, remote.Unreachable) {
						v.Error(err)
					}
					return
				}
				v.written[w]++
				running()
			}
		})
	}
	<-begun.Done()
	time.Sleep(time.Duration(v.random.IntN(100_000)) * time.Microsecond)
	server.Kill()
	v.killed["write"]++
	all.Wait()

	stored := strings.Split(strings.Trim(v.inspect(
		"g.V().hasLabel('writer').order().by(id).flatMap(union(values('count'), __.in('by').count(), __.in('by').values('n').dedup().count()).fold())"+
			".conjoin(' ')"), "[]"), ", ")
	for w, acknowledged := range v.written {
		whole := func(n int) bool { return stored[w] == fmt.Sprint(n, n, n) }
		if whole(acknowledged + 1) {
			v.written[w]++ // committed as the server died
		} else if !whole(acknowledged) {
			v.Fatalf("writer %d was told of %d commits, and has the count, edges and notes %s", w, acknowledged, stored[w])
		}
	}
}

// load adds a ring of parts, and after a success drops the one before.
func (v *victim) load() {
	var nodes, edges strings.Builder
	nodes.WriteString("~id,~label,ring:int\n")
	edges.WriteString("~from,~to,~label\n")
	for i := range parts {
		fmt.Fprintf(&nodes, "%d-%d,part,%d\n", v.loads, i, v.loads)
		fmt.Fprintf(&edges, "%d-%d,%d-%d,next\n", v.loads, i, v.loads, (i+1)%parts)
	}
	acknowledged := v.interrupt("load", "load", v.file("nodes.csv", nodes.String()), v.file("edges.csv", edges.String()))
	ring := fmt.Sprintf("g.V().hasLabel('part').has('ring', %d)", v.loads)
	if v.either(acknowledged, ring+".fold().union(count(local), unfold().outE().count())", "[0, 0]", fmt.Sprintf("[%d, %[1]d]", parts)) {
		v.inspect(fmt.Sprintf("g.V().hasLabel('part').has('ring', lt(%d)).drop()", v.loads))
		v.loads++
	}
}

const ringKey = "schema.traversal().vertexType('part').propertyType('ring')"

// index builds or drops an index, whose entries the check then compares.
func (v *victim) index() {
	acknowledged := v.interrupt("index", "query", fmt.Sprintf(ringKey+".constraint('indexed', %v)", !v.indexed))
	if v.either(acknowledged, ringKey+".has('indexed', true).hasNext()", fmt.Sprintf("[%v]", v.indexed), fmt.Sprintf("[%v]", !v.indexed)) {
		v.indexed = !v.indexed
	}
}

// apply changes a key's type, which rewrites every part.
func (v *victim) apply() {
	types := map[bool]string{false: "Integer", true: "Long"}
	file := v.file("schema.json", fmt.Sprintf(`{"format": 1,
		"vertexTypes": {"part": {"properties": {"ring": {"type": %q, "cardinality": "single", "indexed": %v}}},
			"writer": {"properties": {"count": "Integer"}}, "note": {"properties": {"n": "Integer"}}},
		"edgeTypes": {"next": {"from": ["part"], "to": ["part"]}, "by": {"from": ["note"], "to": ["writer"]}}}`,
		types[!v.retyped], v.indexed))
	state := func(retyped bool) string {
		return fmt.Sprintf("[%s, %d]", types[retyped], map[bool]int{true: parts}[retyped])
	}
	script := "[" + ringKey + ".values('type').next(), g.V().values('ring').is(typeOf(GType.LONG)).count().next()]"
	if v.either(v.interrupt("apply", "schema", "apply", file), script, state(v.retyped), state(!v.retyped)) {
		v.retyped = !v.retyped
	}
}

func (v *victim) compact() {
	const counts = "[g.V().count().next(), g.E().count().next()]"
	notes := 0
	for _, written := range v.written {
		notes += written
	}
	want := fmt.Sprintf("[%d, %d]", writers+notes+parts, notes+parts)
	v.either(v.interrupt("compact", "compact"), counts, want, want)
}
