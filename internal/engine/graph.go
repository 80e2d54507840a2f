package engine

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/steps"
)

// wholeTurn is the weight of a turn; a commit outside one weighs 1.
const wholeTurn = 1 << 30

// Host is what the graphs of one database share.
type Host struct {
	find     func(name string) (*Graph, error)
	services []*steps.Service
	ioDir    string
	// oneTurn lets one session at a time have a turn, on any graph. It may then
	// commit to other graphs too, without the risk of a deadlock.
	oneTurn *semaphore.Weighted
}

// NewHost returns a host whose graphs find looks up, with fault.NotFound for an
// unknown name.
func NewHost(find func(name string) (*Graph, error), services []*steps.Service, ioDir string) (*Host, error) {
	return &Host{find, services, ioDir, semaphore.NewWeighted(1)}, checkServices(services)
}

// Graph is a graph with its schema.
type Graph struct {
	name   string
	keeper schematx.Keeper
	turn   *semaphore.Weighted
	// awaited is closed by the next commit. It is nil while nobody waits.
	awaited atomic.Pointer[chan struct{}]
}

// OpenGraph returns the graph in a store, which it does not own.
func OpenGraph(name string, s store.Store, data pgraph.Options, schema schemagraph.Options) (*Graph, error) {
	db, err := datagraph.Open(s, data)
	if err != nil {
		return nil, err
	}
	keeper, err := schemagraph.Open(db, schema)
	if err != nil {
		return nil, err
	}
	return &Graph{name: name, keeper: keeper, turn: semaphore.NewWeighted(wholeTurn)}, nil
}

// Name returns the name of the graph, which is also that of its source.
func (g *Graph) Name() string { return g.name }

// NextCommit returns a channel that is closed once this process has next
// committed to the graph, or has tried to.
func (g *Graph) NextCommit() <-chan struct{} {
	for {
		if awaited := g.awaited.Load(); awaited != nil {
			return *awaited
		}
		fresh := make(chan struct{})
		g.awaited.CompareAndSwap(nil, &fresh)
	}
}

func (g *Graph) announceCommit() {
	if awaited := g.awaited.Swap(nil); awaited != nil {
		close(*awaited)
	}
}

// takeTurn waits for the commits under way, and holds off all later ones. Turns
// and commits are served in order, so neither starves the other.
func (h *Host) takeTurn(ctx context.Context, g *Graph) (release func(), err error) {
	if err := h.oneTurn.Acquire(ctx, 1); err != nil {
		return nil, fault.From(err)
	}
	if err := g.turn.Acquire(ctx, wholeTurn); err != nil {
		h.oneTurn.Release(1)
		return nil, fault.From(err)
	}
	return func() {
		g.turn.Release(wholeTurn)
		h.oneTurn.Release(1)
	}, nil
}
