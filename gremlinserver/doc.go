// Package gremlinserver serves a Trellis database to TinkerPop's drivers, over
// WebSocket and HTTP on one port.
//
// It turns messages into requests of internal/serving, and knows nothing of steps or
// storage. Its invariants:
//
//   - A request gets exactly one final frame, under the id that it came with.
//   - A frame is never fragmented, and holds only types that its driver can read.
//   - Results are encoded as they are produced, on the goroutine that produces
//     them, so a slow reader slows its query and does not grow the heap.
//   - A socket is always being read, so pings are answered and a client that
//     leaves cancels its queries.
//   - The requests of a session run one at a time, in the order of their arrival.
//
// Read server.go first, then socket.go and http.go, which both lead to query.go.
package gremlinserver
