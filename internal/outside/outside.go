// Package outside finds the public data that some tests run on. The data
// belongs to other people, and is not kept in this repository.
package outside

import (
	"os"
	"path/filepath"
	"testing"
)

// Variable names the folder of outside data.
const Variable = "TRELLIS_TEST_DATA"

// Path returns the place of a file or folder in the outside data. Without the
// data it skips the test, except in CI, where nothing may be skipped for that.
func Path(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv(Variable)
	if folder == "" {
		if os.Getenv("TRELLIS_TEST_ALL") != "" {
			t.Fatalf("%s is not set", Variable)
		}
		t.Skipf("skipped for want of outside data: set %s (see docs/testing.md)", Variable)
	}
	path := filepath.Join(folder, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("%s lacks %s: %v", Variable, name, err)
	}
	return path
}
