package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// By default the heap doubles between collections. That collects a small one
// many times a second, and adds gigabytes to a large load's.
const (
	leastGarbage = 48 << 20
	ampleGarbage = 384 << 20
)

// paceCollector sets, after each collection, how much garbage may gather before
// the next. GOGC overrides it.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const smallestHeap = 4 << 20 // which the runtime scales by the percentage too
	live := max(smallestHeap, liveHeap())
	garbage := min(max(live, leastGarbage), max(live/6, ampleGarbage))
	debug.SetGCPercent(int(100 * garbage / live))
	runtime.AddCleanup(new([32]byte), func(struct{}) { paceCollector() }, struct{}{})
}

// liveHeap returns the bytes that the last collection kept.
func liveHeap() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
