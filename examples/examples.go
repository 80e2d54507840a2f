// Package examples holds the example graph that the manual uses.
package examples

import _ "embed"

// Garden is a script that makes a small graph with a declared schema. On a graph
// that has it already it does nothing.
//
//go:embed garden.groovy
var Garden string
