// Package steps executes Gremlin's steps, on a data graph or a schema graph.
//
// Its API is Service and ServiceCall, by which a program adds to what call() runs.
//
// Assemble turns bytecode into a plans.Plan, which strategies may rewrite. Run
// compiles a plan into a pipeline of stages, and pushes traversers down it.
//
// Invariants:
//
//   - A pushed traverser is borrowed: a stage neither changes it nor keeps the
//     pointer. To send on something else it uses its own output.
//   - No stage is re-entered while it runs, so it may keep scratch space, and a
//     run of a child traversal need not allocate.
//   - A stage that wants no more input returns errEnough, and goes on doing so
//     if pushed again. Stages pass that up like any error; it ends only the
//     pushing, after which every barrier is still flushed.
//   - Every loop calls tick, which an output does for it. Every stage that
//     buffers charges an account, and releases it when it lets go.
//   - Vertices and edges travel unboxed, and paths are kept only if read.
//
// A step is defined in a file named for its family (source_, move_, filter_,
// map_, reduce_, branch_, effect_, write_, schema_, algorithm_), whose init
// calls define. Reading order: registry.go, traverser.go, stage.go, compile.go,
// child.go.
package steps
