package main

import (
	"context"
	"os"
	"runtime/debug"
	"time"
)

// capMemory has garbage collected before the process outgrows some bytes, where
// it could otherwise take twice what is in use. GOMEMLIMIT overrides it.
//
// Loads and graphs in memory are bound by no limit. The cap rises with them, since
// the collector would else run without pause.
func capMemory(ctx context.Context, bytes int64) {
	if os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	for running := true; running; running = pause(ctx, 250*time.Millisecond) {
		inUse := liveHeap()
		debug.SetMemoryLimit(max(bytes, inUse+inUse/2))
	}
}
