// Package generated writes random traversals whose answers are determined, and
// compares what two ways of running them give.
//
// The conformance scenarios are short. These mix bulk, barriers, repeat, paths,
// labels, sacks and side effects. A seed and a graph fix the traversal. The
// generator tracks what is known of the stream at each step, and writes only
// steps that suit it: limit() only where the order is fixed, path() only where no
// step has picked among equal traversers, and so on.
//
// The package's test compares Trellis with itself, with each optimization off.
// The command in ./compare compares it with a Gremlin Server.
//
// Reading order: stream.go, generator.go, and then any of the rule_ files.
package generated
