package trellis_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/traversal"
)

// Histories are over a few cells. Each is a vertex that may be absent, with a
// number, and with edges to the others.
const cells = 4

type world struct {
	exists [cells]bool
	number [cells]int64
	edges  [cells][cells]int64
}

// action is something that a transaction does, in the model and in Gremlin.
// Each gives a number, and the two must agree.
type action struct {
	model   func(w *world, a, b int) int64
	gremlin func(g *traversal.Source, a, b int) *traversal.Traversal
}

func cell(g *traversal.Source, a int) *traversal.Traversal { return g.V().Has("cell", "name", a) }

func count(happened bool) int64 {
	if happened {
		return 1
	}
	return 0
}

var actions = []action{
	{ // read a number
		func(w *world, a, _ int) int64 { return w.number[a] },
		func(g *traversal.Source, a, _ int) *traversal.Traversal {
			return cell(g, a).Values("number").Fold(0, traversal.OpSum)
		},
	},
	{ // search by number
		func(w *world, _, b int) (found int64) {
			for a := range cells {
				found += count(w.exists[a] && w.number[a] >= int64(b))
			}
			return found
		},
		func(g *traversal.Source, _, b int) *traversal.Traversal {
			return g.V().Has("number", traversal.Gte(b)).Count()
		},
	},
	{ // read a degree
		func(w *world, a, _ int) (degree int64) {
			for b := range cells {
				degree += w.edges[b][a]
			}
			return degree
		},
		func(g *traversal.Source, a, _ int) *traversal.Traversal { return cell(g, a).In("link").Count() },
	},
	{ // count the edges
		func(w *world, _, _ int) (all int64) {
			for _, row := range w.edges {
				for _, n := range row {
					all += n
				}
			}
			return all
		},
		func(g *traversal.Source, _, _ int) *traversal.Traversal { return g.E().Count() },
	},
	{ // upsert
		func(w *world, a, b int) int64 { w.exists[a], w.number[a] = true, int64(b); return 1 },
		func(g *traversal.Source, a, b int) *traversal.Traversal {
			return g.MergeV(map[any]any{traversal.Label: "cell", "name": a}).Property("number", b).Count()
		},
	},
	{ // link
		func(w *world, a, b int) int64 {
			added := count(w.exists[a] && w.exists[b])
			w.edges[a][b] += added
			return added
		},
		func(g *traversal.Source, a, b int) *traversal.Traversal {
			return cell(g, a).As("a").V().Has("cell", "name", b).AddE("link").From("a").Count()
		},
	},
	{ // drop
		func(w *world, a, _ int) int64 {
			dropped := count(w.exists[a])
			w.exists[a], w.number[a], w.edges[a] = false, 0, [cells]int64{}
			for b := range cells {
				w.edges[b][a] = 0
			}
			return dropped
		},
		func(g *traversal.Source, a, _ int) *traversal.Traversal {
			return cell(g, a).SideEffect(traversal.Anon.Drop()).Count()
		},
	},
}

type call struct{ action, a, b int }

// A history is linearizable, with each transaction as one operation, exactly
// when it is strictly serializable.
var serial = porcupine.Model{
	Init: func() any { return world{} },
	Step: func(state, calls, answers any) (bool, any) {
		w := state.(world)
		return slices.EqualFunc(calls.([]call), answers.([]int64), func(c call, answer int64) bool {
			return actions[c.action].model(&w, c.a, c.b) == answer
		}), w
	},
}

func TestTheCheckerFindsWriteSkew(t *testing.T) {
	const search, upsert = 1, 4
	each := func(own int, found int64) porcupine.Operation {
		return porcupine.Operation{Input: []call{{search, 0, 0}, {upsert, own, 1}}, Output: []int64{found, 1}, Call: 1, Return: 2}
	}
	if porcupine.CheckOperations(serial, []porcupine.Operation{each(0, 0), each(1, 0)}) {
		t.Error("two transactions that each missed the other's vertex passed")
	}
	if !porcupine.CheckOperations(serial, []porcupine.Operation{each(0, 1), each(1, 0)}) {
		t.Error("a serial history failed")
	}
}

// perform returns a transaction's answers, if it commits.
func perform(graph *trellis.Graph, calls []call, retried bool) (answers []int64, err error) {
	run := func(tx *trellis.Tx) error {
		answers = nil
		for _, c := range calls {
			answer, err := actions[c.action].gremlin(tx.Traversal(), c.a, c.b).Next()
			if err != nil {
				return err
			}
			answers = append(answers, answer.(int64))
			runtime.Gosched()
		}
		return nil
	}
	if retried {
		err = graph.Update(context.Background(), run)
		return answers, err
	}
	tx, err := graph.Begin(context.Background())
	if err != nil {
		return nil, err
	}
	defer tx.Rollback()
	if err := run(tx); err != nil {
		return nil, err
	}
	return answers, tx.Commit()
}

// changeSchema adds or drops an index, which no answer may depend on.
func changeSchema(graph *trellis.Graph, random *rand.Rand) error {
	key := []string{"name", "number"}[random.IntN(2)]
	return graph.SchemaTraversal().VertexType("cell").PropertyType(key).Constraint("indexed", random.IntN(2) == 0).Iterate()
}

func TestConcurrentHistoriesAreSerializable(t *testing.T) {
	const clients, transactions = 5, 60
	for seed := range uint64(4) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			graph := openChecked(t, t.TempDir())
			began := time.Now()
			var mutex sync.Mutex
			var history []porcupine.Operation
			together(clients, func(client int) {
				random := rand.New(rand.NewPCG(seed, uint64(client)))
				for range transactions {
					calls := make([]call, 1+random.IntN(4))
					for i := range calls {
						calls[i] = call{random.IntN(len(actions)), random.IntN(cells), random.IntN(cells)}
					}
					called, retried := time.Since(began), client == 0
					answers, err := perform(graph, calls, retried)
					if err == nil {
						mutex.Lock()
						history = append(history, porcupine.Operation{Input: calls, Output: answers, Call: int64(called), Return: int64(time.Since(began))})
						mutex.Unlock()
						if random.IntN(20) == 0 {
							err, retried = changeSchema(graph, random), true
						}
					}
					if err != nil && (retried || !trellis.IsConflict(err)) {
						t.Error(err)
					}
				}
			})
			if len(history) <= transactions || !porcupine.CheckOperations(serial, history) {
				t.Errorf("a history of %d commits is too short, or has no serial order", len(history))
			}
		})
	}
}
