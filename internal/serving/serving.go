// Package serving runs requests, alone or in sessions, for the embedded API, the
// server and the command. A request that fails is undone, and its results are
// copies that outlive its transaction.
//
// Read execute.go first, then job.go and session.go.
package serving

import (
	"context"
	"io"

	"github.com/trellis/trellis/internal/engine"
)

// Executor runs requests on the graphs of one folder. Goroutines may share it.
type Executor struct {
	Host     *engine.Host
	ReadOnly bool
}

// Pass is taken by the entries of package trellis, so that only this module can call them.
type Pass struct{ _ struct{} }

// Requester is the one for whom a load or a migration is made.
type Requester struct {
	// User is recorded in the schema's history and in change logs.
	User string
	// Output takes what a migration's script prints. It may be nil.
	Output io.Writer
}

type requesterKey struct{}

// WithRequester returns a context whose loads and migrations are made for r.
func WithRequester(ctx context.Context, r Requester) context.Context {
	return context.WithValue(ctx, requesterKey{}, r)
}

// RequesterOf returns a context's Requester, or the zero one.
func RequesterOf(ctx context.Context) Requester {
	r, _ := ctx.Value(requesterKey{}).(Requester)
	return r
}
