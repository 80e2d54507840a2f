package gremlinserver

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/trellis/trellis/internal/fault"
)

// queries holds those that were admitted and have not yet been answered.
type queries struct {
	limit int
	// running has a slot for each query that may run at once.
	running chan struct{}

	mu  sync.Mutex
	all map[*query]struct{}
	// drained is nil until the drain starts, and is closed when it is over.
	drained chan struct{}
}

func newQueries(limits Limits) *queries {
	return &queries{limit: limits.Running + limits.Queued, running: make(chan struct{}, limits.Running), all: map[*query]struct{}{}}
}

func (qs *queries) add(q *query) error {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	switch {
	case qs.drained != nil:
		return errShuttingDown
	case len(qs.all) >= qs.limit:
		return fault.New(codeLimitQueue, "%d requests are running or waiting already; try again later", len(qs.all))
	}
	qs.all[q] = struct{}{}
	return nil
}

func (qs *queries) remove(q *query) {
	q.cancel(nil)
	qs.mu.Lock()
	defer qs.mu.Unlock()
	if delete(qs.all, q); qs.drained != nil && len(qs.all) == 0 {
		close(qs.drained)
	}
}

// start waits for a slot, which stop gives back.
func (qs *queries) start(ctx context.Context, q *query) error {
	select {
	case qs.running <- struct{}{}:
	default:
		select {
		case qs.running <- struct{}{}:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	q.waited.Store(int64(max(1, time.Since(q.arrived))))
	return nil
}

func (qs *queries) stop() { <-qs.running }

// list returns the queries, oldest first.
func (qs *queries) list() []*query {
	qs.mu.Lock()
	all := slices.Collect(maps.Keys(qs.all))
	qs.mu.Unlock()
	slices.SortFunc(all, func(a, b *query) int { return a.arrived.Compare(b.arrived) })
	return all
}

func (qs *queries) counts() (running, waiting int) {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	running = len(qs.running)
	return running, max(0, len(qs.all)-running)
}

// drain admits no more queries, and returns a channel that is closed when those
// admitted have been answered.
func (qs *queries) drain() <-chan struct{} {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	if qs.drained == nil {
		if qs.drained = make(chan struct{}); len(qs.all) == 0 {
			close(qs.drained)
		}
	}
	return qs.drained
}

func (qs *queries) cancelAll(cause error) {
	for _, q := range qs.list() {
		q.cancel(cause)
	}
}
