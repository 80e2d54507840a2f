// Package syntax parses Gremlin text: all of gremlin-lang, and the part of
// Groovy that people write around it. One parser reads both.
//
// The parser knows no step and no name. It returns a tree, which package script
// gives a meaning. What Groovy has and the tree cannot hold is refused here, by
// name and place, so before any of a script runs.
//
// A tree is never changed after Parse, and may be shared by goroutines. Its
// height is bounded by Options.MaxDepth: what merely runs long, such as a chain
// of calls, a sum or a row of else-ifs, is a slice and not a nest. Parsing takes
// time in proportion to the text.
//
// Read tree.go first, then parser.go, statement.go and expression.go.
package syntax
