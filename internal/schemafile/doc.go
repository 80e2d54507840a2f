// Package schemafile is a schema as a document: a tree of definitions that it
// reads from JSON, ours or JanusGraph's, and writes as JSON, as a Gremlin
// script, as a Mermaid diagram and as text for a terminal.
//
// It knows the shape of the file, and leaves the meaning of constraints to
// package schemagraph, which checks a file by declaring it in an empty graph.
//
// Invariants:
//
//   - Whatever was read carries its Place, so that a later refusal can name the
//     line and the path.
//   - JSON and Gremlin hold every name and value exactly, with its type.
//   - No name or value is ever syntax in an output, or a control character.
package schemafile
