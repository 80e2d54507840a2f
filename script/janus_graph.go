package script

import (
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// graphBuilder is JanusGraphFactory.build().
type graphBuilder struct{}

// transactionBuilder is graph.buildTransaction().
type transactionBuilder struct {
	graph    *graph
	log      string
	readOnly bool
	stamp    stamp
}

var graphBuilderMethods, transactionBuilderMethods = table{}, table{}

func (graphBuilder) TypeName() string { return "JanusGraphFactory.Builder" }
func (graphBuilder) String() string   { return "JanusGraphFactory.build()" }
func (graphBuilder) methods() []table { return []table{graphBuilderMethods} }

func (*transactionBuilder) TypeName() string  { return "TransactionBuilder" }
func (b *transactionBuilder) String() string  { return "buildTransaction[" + b.graph.String() + "]" }
func (*transactionBuilder) methods() []table  { return []table{transactionBuilderMethods} }
func (b *transactionBuilder) count(c *census) { c.add(b.graph, b.log) }

func init() {
	defineFactories()
	defineJanusGraph()
	defineBlueprints()
	defineOwnTransactions()
	defineJSONSchema()
}

func defineFactories() {
	open := func(c call) (any, error) {
		c.env.Session.Warn("open() gives the served graph " + c.home.graph.tx.Graph().Name() + ", and reads no configuration")
		return c.home.graph, nil
	}
	for _, t := range []table{defineClass(janusCore + "JanusGraphFactory"), defineClass("com.thinkaurelius.titan.core.TitanFactory")} {
		t.static("open", "aa?", open)
		t.static("build", "", func(call) (any, error) { return graphBuilder{}, nil })
		t.static("close", "a", func(c call) (any, error) { return c.invoke(c.arg(0), "close", nil) })
		refuse(t, "drop", "open() gives the served graph whatever it is asked for, so this could destroy the wrong one; empty a graph with g.V().drop()")
		refuse(t, "openTransactionLog startTransactionRecovery",
			"a script cannot start a processor; read a change log with call('log.read', [name: …]), as docs/logs.md describes")
	}
	graphBuilderMethods.static("open", "", open)
	on(graphBuilderMethods, "set", "sa", func(c call, b graphBuilder) (any, error) {
		if strings.HasPrefix(c.str(0), "schema.") { // the others say where and how to store
			c.env.Session.Warn(c.str(0) + " is not applied by open(); the management system's set() takes schema.default and schema.constraints")
		}
		return b, nil
	})

	t := defineClass(janusCore + "ConfiguredGraphFactory")
	t.static("open", "s", func(c call) (any, error) {
		s, err := c.sourceNamed(c.str(0))
		return s.graph, err
	})
	refuse(t, "create drop close getGraphNames getConfiguration createConfiguration updateConfiguration removeConfiguration "+
		"getTemplateConfiguration createTemplateConfiguration updateTemplateConfiguration removeTemplateConfiguration",
		"graphs are made by trellis serve --graph NAME, and ConfiguredGraphFactory.open(name) gives one")
}

func defineJanusGraph() {
	t := graphMethods
	field(t, "isOpen", func(g *graph) bool { return !g.ended })
	field(t, "isClosed", func(g *graph) bool { return g.ended })
	getter(t, "getOpenTransactions", func(c call, g *graph) (any, error) {
		if !g.tx.IsOpen() {
			return c.newList(), nil
		}
		return c.listOf(transaction{g}), nil
	})
	markWrites("createKeyIndex")
	on(t, "createKeyIndex", "sa", func(c call, g *graph) (any, error) {
		if _, err := c.elementKind(c.arg(1)); err != nil {
			return nil, err
		}
		return c.invoke(g, "createIndex", c.args)
	})
	refuse(t, "indexQuery", "Trellis has no search backend; use has() with a predicate such as textContains")
	refuse(t, "query multiQuery mixedIndexAggQuery", "ask with a traversal")
	refuse(t, "makeType", "use makeKey() or makeLabel()")

	// A graph's name stands for its source here, and for the graph in JanusGraph Server.
	// Before TinkerPop 3, so did g.
	on(sourceMethods, "openManagement getManagementSystem newTransaction buildTransaction makeKey makeLabel createKeyIndex "+
		"commit rollback shutdown", "a*", func(c call, s *source) (any, error) { return c.invoke(s.graph, c.name, c.args) })
	field(sourceMethods, "traversal", func(s *source) *source { return s })
}

// defineBlueprints adds the calls with which Titan's scripts wrote elements before TinkerPop 3.
func defineBlueprints() {
	markWrites("addVertexWithLabel setProperty setProperties")
	on(graphMethods, "addVertexWithLabel", "a", func(c call, g *graph) (any, error) {
		return c.invoke(g, "addVertex", []any{traversal.Label, c.arg(0)})
	})
	on(elementMethods, "setProperty", "aa", func(c call, e any) (any, error) {
		_, err := c.from(e, step("property", c.args...))
		return nil, err
	})
	on(elementMethods, "getProperty", "s", func(c call, e any) (any, error) {
		found, err := c.single(e, "values", c.str(0))
		if err != nil {
			return nil, err
		}
		return found.value, nil
	})
	defineClass("com.tinkerpop.blueprints.util.ElementHelper").static("setProperties", "aa*", func(c call) (any, error) {
		if !isElement(c.arg(0)) {
			return nil, fault.New(fault.Argument, "setProperties() takes a vertex or an edge first, but was given %s", aType(c.arg(0)))
		}
		_, properties, err := propertySteps(c.name, c.args[1:], false)
		if err == nil {
			_, err = c.from(c.arg(0), properties...)
		}
		return nil, err
	})
}

// apart returns g as a new transaction sees it, which only its own commit() commits.
func (r *run) apart(g *graph) (*graph, error) {
	if g.scratch {
		return nil, errLacking("a second transaction on a graph in memory", "use the served graph")
	}
	return &graph{tx: g.tx.Apart(), apart: true, bytes: transactionSize}, r.reserve(transactionSize)
}

// endGraph commits or rolls back the transaction that g stands for. One that
// stood apart is over then, and what it gave can still be read.
func (r *run) endGraph(g *graph, commit bool) error {
	if g.ended {
		return g.unwritable
	}
	err := r.endTransaction(g.tx, commit)
	if g.apart && !g.tx.IsOpen() {
		g.tx, g.ended = g.tx.Session().On(g.tx.Graph()), true
		g.unwritable = fault.New(fault.Closed, "this transaction has ended; call graph.newTransaction() again")
	}
	return err
}

func defineOwnTransactions() {
	on(graphMethods, "commit rollback", "", func(c call, g *graph) (any, error) { return nil, c.endGraph(g, c.name == "commit") })
	on(graphMethods, "close shutdown", "", func(c call, g *graph) (any, error) {
		if !g.apart || g.ended {
			return nil, nil // the server owns the graph
		}
		return nil, c.endGraph(g, false)
	})
	on(graphMethods, "newTransaction", "", func(c call, g *graph) (any, error) { return c.apart(g) })
	on(transactionMethods, "createThreadedTx", "", func(c call, t transaction) (any, error) { return c.apart(t.graph) })
	on(graphMethods, "buildTransaction", "", func(c call, g *graph) (any, error) {
		return &transactionBuilder{graph: g, stamp: c.stamp}, nil
	})

	t := transactionBuilderMethods
	on(t, "logIdentifier", "s", func(c call, b *transactionBuilder) (any, error) {
		saveBuilder(c.run, b, &b.stamp)
		b.log = c.str(0)
		return b, b.graph.tx.Apart().LogTo(b.log)
	})
	on(t, "readOnly readOnlyOLAP", "", func(c call, b *transactionBuilder) (any, error) {
		saveBuilder(c.run, b, &b.stamp)
		b.readOnly = true
		return b, nil
	})
	// These trade JanusGraph's checks and caches for speed. Trellis always checks.
	on(t, "enableBatchLoading disableBatchLoading consistencyChecks checkExternalVertexExistence checkInternalVertexExistence "+
		"vertexCacheSize dirtyVertexSize groupName propertyPrefetching multiQuery lazyLoadRelations skipDBCacheRead", "a?",
		func(_ call, b *transactionBuilder) (any, error) { return b, nil })
	refuse(t, "commitTime customOption restrictedPartitions", "Trellis has no storage backend to pass it to")
	on(t, "start", "", func(c call, b *transactionBuilder) (any, error) {
		g, err := c.apart(b.graph)
		if err == nil && b.log != "" {
			err = g.tx.LogTo(b.log)
		}
		if err == nil && b.readOnly {
			g.unwritable = fault.New(fault.ReadOnly, "this transaction was started with readOnly(), and cannot write")
		}
		return g, err
	})
}

func defineJSONSchema() {
	markCommits("initializeSchemaFromString")
	load := func(c call) (any, error) {
		g, ok := c.arg(0).(*graph)
		if !ok {
			return nil, fault.New(fault.Argument, "%s() takes the graph first, but was given %s", c.name, aType(c.arg(0)))
		}
		g, err := c.apart(g)
		if err != nil {
			return nil, err
		}
		defer g.tx.Rollback()
		if _, err := c.traverse(schema{g}.source(), step("call", "schema.load", value.MapOf("schema", c.args[len(c.args)-1]))); err != nil {
			return nil, err
		}
		return nil, c.endTransaction(g.tx, true)
	}
	t := defineClass(janusSchema + "JsonSchemaInitStrategy")
	t.static("initializeSchemaFromString", "as", load)
	// Between the two stand which parts to skip, and how to activate indexes.
	t.static("initializeSchemaFromString", "abbabbis", func(c call) (any, error) {
		if c.arg(1) != true || c.arg(2) != true {
			return nil, errLacking("creating only a part of the schema", "take the rest out of the JSON")
		}
		return load(c)
	})
	refuse(t, "initializeSchemaFromFile", "scripts cannot read files; run trellis schema apply FILE, or call initializeSchemaFromString()")
}
