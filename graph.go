package trellis

import (
	"context"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/traversal"
)

// Graph is one graph, with its schema.
type Graph struct {
	db     *DB
	store  store.Store
	file   store.File // nil for a graph in memory
	engine *engine.Graph
}

// Name returns the graph's name, which is also that of its traversal source.
func (g *Graph) Name() string { return g.engine.Name() }

// DB returns the folder that the graph is in.
func (g *Graph) DB() *DB { return g.db }

// Close closes the graph's DB, and so its other graphs too.
func (g *Graph) Close() error { return g.db.Close() }

// Traversal returns the source g. Each traversal from it is a transaction of its
// own, which is committed before its results arrive and never fails for a conflict.
func (g *Graph) Traversal() *traversal.Source { return sourceOn(g.db.executor, g.Name()) }

// SchemaTraversal is Traversal for the schema graph.
func (g *Graph) SchemaTraversal() *traversal.Source {
	return sourceOn(g.db.executor, g.Name()+".schema")
}

// Eval runs a script as one transaction, and returns its results. In the script
// this graph is g, and each binding is a variable.
func (g *Graph) Eval(ctx context.Context, script string, bindings map[string]any) ([]any, error) {
	return eval(ctx, g.db.executor, g.Name(), script, bindings)
}
