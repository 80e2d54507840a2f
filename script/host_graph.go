package script

import (
	"math"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// graph is a graph, as one transaction sees it.
type graph struct {
	tx *engine.Tx
	// scratch marks a graph in memory that the script made. It counts against the
	// budget with all that was ever written to it, of which some is still buffered.
	scratch         bool
	bytes, buffered int64
	mark            mark
	// apart marks a transaction that the script has opened, and must end by name.
	apart, ended bool
	// unwritable is why it cannot be written to, if it cannot.
	unwritable error
}

// transaction is graph.tx().
type transaction struct{ graph *graph }

// anonymousSource is traversal(), which waits for its graph.
type anonymousSource struct{}

// features answers the one question that scripts ask before they commit.
type features struct{}

var featureMethods = table{}

func (features) TypeName() string { return "Features" }
func (features) String() string   { return "features[transactions]" }
func (features) methods() []table { return []table{featureMethods} }

var graphMethods, transactionMethods, subgraphMethods, anonymousSourceMethods = table{}, table{}, table{}, table{}

func (*graph) TypeName() string { return "Graph" }
func (g *graph) String() string { return "graph[" + g.tx.Graph().Name() + "]" }
func (*graph) methods() []table { return []table{graphMethods} }

func (g *graph) count(c *census) {
	if c.first(&g.mark) {
		c.bytes += g.bytes
	}
}

func (transaction) TypeName() string { return "Transaction" }
func (t transaction) String() string { return "transaction[" + t.graph.String() + "]" }
func (transaction) methods() []table { return []table{transactionMethods} }

func (anonymousSource) TypeName() string { return "AnonymousTraversalSource" }
func (anonymousSource) String() string   { return "traversal()" }
func (anonymousSource) methods() []table { return []table{anonymousSourceMethods} }

func init() {
	defineGraph()
	defineTransaction()
	defineScratchGraphs()
}

func (r *run) sourceNamed(name string) (*source, error) {
	found, err := r.env.Session.Source(name)
	return &source{graph: &graph{tx: found.Tx}, onSchema: found.OnSchema}, err
}

// homeName resolves the names that stand for the request's own graph, and aliases.
func (r *run) homeName(name string) (_ any, found bool, err error) {
	target, aliased := r.env.Aliases[name]
	switch {
	case name == "g":
		return &r.home, true, nil
	case aliased && name != target && target != "graph":
		s, err := r.sourceNamed(target)
		if name == "graph" {
			return s.graph, true, err
		}
		return s, true, err
	case name == "graph" || target == "graph":
		return r.home.graph, true, nil
	case name == "schema":
		return schema{r.home.graph}, true, nil
	}
	return nil, false, nil
}

// txOf returns g's transaction. A scratch graph may be older than the request,
// and must charge this one's budget.
func (r *run) txOf(g *graph) *engine.Tx {
	if g.scratch {
		g.tx.Session().Caller.Budget = r.budget
	}
	return g.tx
}

func defineGraph() {
	t := graphMethods
	field(t, "traversal", func(g *graph) *source { return &source{graph: g} })
	field(t, "tx", func(g *graph) transaction { return transaction{g} })
	field(t, "schema", func(g *graph) schema { return schema{g} })
	getter(sourceMethods, "schema", func(_ call, s *source) (any, error) { return &source{graph: s.graph, onSchema: true}, nil })
	for method, start := range map[string]string{"vertices": "V", "edges": "E"} {
		on(t, method, "a*", func(c call, g *graph) (any, error) {
			w, err := c.addStep(c.newWalk(&source{graph: g}), start, c.args)
			if err != nil {
				return nil, err
			}
			return c.open(w.(*walk))
		})
	}
	on(t, "addVertex", "s", func(c call, g *graph) (any, error) {
		return only(c.traverse(&source{graph: g}, step("addV", c.arg(0))))
	})
	on(t, "addVertex", "a*", func(c call, g *graph) (any, error) {
		label, properties, err := propertySteps(c.name, c.args, true)
		if err != nil {
			return nil, err
		}
		return only(c.traverse(&source{graph: g}, append([]traversal.Instruction{step("addV", label...)}, properties...)...))
	})

	// TinkerGraph's createIndex is in many scripts that set a graph up.
	markWrites("createIndex")
	on(t, "createIndex", "sa", func(c call, g *graph) (any, error) {
		_, err := c.traverse(schema{g}.source(), step("propertyType", c.arg(0)), step("constraint", "indexed", true))
		return nil, err
	})
	field(t, "features", func(*graph) features { return features{} })
	field(featureMethods, "graph", func(f features) features { return f })
	field(featureMethods, "supportsTransactions", func(features) bool { return true })

	for _, t := range []table{functions, defineClass(tinkerpop + "process.traversal.AnonymousTraversalSource")} {
		t.static("traversal", "", func(call) (any, error) { return anonymousSource{}, nil })
	}
	anonymousSourceMethods.static("with withEmbedded withGraph", "a", func(c call) (any, error) {
		if typeName(c.arg(0)) != "Graph" {
			return nil, fault.New(fault.Argument, "traversal().%s() takes a graph, not %s; a script cannot connect to a server", c.name, aType(c.arg(0)))
		}
		return c.invoke(c.arg(0), "traversal", nil)
	})
}

func defineTransaction() {
	t := transactionMethods
	markCommits("commit")
	on(t, "commit", "", func(c call, t transaction) (any, error) { return nil, c.endGraph(t.graph, true) })
	on(t, "rollback close", "", func(c call, t transaction) (any, error) { return nil, c.endGraph(t.graph, false) })
	on(t, "open readWrite", "", func(c call, t transaction) (any, error) {
		_, err := t.graph.tx.Open(c.ctx)
		return nil, err
	})
	on(t, "begin", "", func(c call, t transaction) (any, error) {
		_, err := t.graph.tx.Open(c.ctx)
		return &source{graph: t.graph}, err
	})
	field(t, "isOpen", func(t transaction) bool { return t.graph.tx.IsOpen() })
}

// endTransaction commits or rolls back by name.
func (r *run) endTransaction(tx *engine.Tx, commit bool) error {
	if r.nestedRuns > 0 || r.outer != nil {
		return fault.New(fault.Unsupported, "a transaction cannot end while a step is running; end it after the traversal, or in each{}")
	}
	if err := r.settle(math.MaxInt64); err != nil {
		return err
	}
	r.epoch = lastStamp.Add(1)
	if commit {
		return tx.Commit(r.ctx)
	}
	tx.Rollback()
	return nil
}

func defineScratchGraphs() {
	defineClass(tinkerpop+"tinkergraph.structure.TinkerGraph").static("open", "", func(c call) (any, error) { return c.scratch(nil) })
	// A subgraph is a value, which never changes. What is asked of it is asked of a copy.
	on(subgraphMethods, "traversal vertices edges", "a*", func(c call, contents *value.Graph) (any, error) {
		g, err := c.scratch(contents)
		if err != nil {
			return nil, err
		}
		return c.invoke(g, c.name, c.args)
	})
}

func (r *run) scratch(contents *value.Graph) (_ *graph, err error) {
	const emptyGraphSize = 256 << 10
	if err := r.reserve(emptyGraphSize); err != nil {
		return nil, err
	}
	g := &graph{scratch: true, bytes: emptyGraphSize}
	if g.tx, err = r.env.Session.Scratch(r.ctx, contents); err != nil {
		return nil, err
	}
	if contents != nil {
		r.budget.Release(valueop.Size(contents)) // Scratch charged that for good, and the census takes over
	}
	r.weighScratch(g)
	return g, nil
}

// weighScratch notes what has been written to a scratch graph since the last call.
func (r *run) weighScratch(g *graph) {
	if !g.scratch || !g.tx.IsOpen() {
		g.buffered = 0
		return
	}
	if tx, err := g.tx.Open(r.ctx); err == nil {
		buffered := tx.Data().BufferedBytes()
		grown := max(buffered-g.buffered, 0)
		g.bytes, g.buffered = g.bytes+grown, buffered
		r.note(grown)
	}
}
