// Package outside finds what some tests need and this repository does not hold:
// other people's public data, and tools beyond Go, such as real drivers.
package outside

import (
	"os"
	"path/filepath"
	"testing"
)

const (
	// DataVariable names the folder of outside data.
	DataVariable = "TRELLIS_TEST_DATA"
	// ToolsVariable names the folder that .ci/install has filled.
	ToolsVariable = "TRELLIS_TEST_TOOLS"
	// AllVariable, when set, makes a test fail that would be skipped for want of either.
	AllVariable = "TRELLIS_TEST_ALL"

	// Skipped starts the message of such a skip.
	Skipped = "skipped for want of "
)

// Path returns the place of a file or folder in the outside data, or skips the test.
func Path(t testing.TB, name string) string {
	t.Helper()
	return find(t, DataVariable, "outside data", name)
}

// Tool returns the place of a file or folder among the installed tools, or skips the test.
func Tool(t testing.TB, name string) string {
	t.Helper()
	return find(t, ToolsVariable, "outside tools", name)
}

func find(t testing.TB, variable, what, name string) string {
	t.Helper()
	folder := os.Getenv(variable)
	if folder == "" {
		if os.Getenv(AllVariable) != "" {
			t.Fatalf("%s is not set", variable)
		}
		t.Skipf("%s%s: set %s (see docs/testing.md)", Skipped, what, variable)
	}
	path := filepath.Join(folder, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("%s lacks %s: %v", variable, name, err)
	}
	return path
}
