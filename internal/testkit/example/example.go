// Package example gives tests the example graph that the manual uses.
package example

import (
	"os"
	"path/filepath"
)

// Garden returns examples/garden.groovy, which makes a small graph with a
// declared schema. It panics outside the source tree.
func Garden() string {
	for dir := start; ; dir = filepath.Dir(dir) {
		text, err := os.ReadFile(filepath.Join(dir, "examples", "garden.groovy"))
		if err == nil {
			return string(text)
		} else if dir == filepath.Dir(dir) {
			panic(err)
		}
	}
}

// start is the folder of the package under test, which a test may leave.
var start, _ = os.Getwd()
