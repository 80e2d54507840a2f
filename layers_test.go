package trellis_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/trellis/trellis"

// layers lists the packages from the top down. Each imports only from the rows
// below its own, and from its own subpackages. "" is the root package.
var layers = [][]string{
	{"cmd/trellis"},
	{"trellistest", "internal/console", "internal/remote", "internal/testkit/casetest"},
	{"gremlinserver"},
	{"internal/workbench"},
	{""},
	{"internal/serving"},
	{"script"},
	{"internal/scripting"},
	{"internal/engine"},
	{"strategy"},
	{"steps"},
	{"internal/staging"},
	{"internal/plans", "graphio"},
	{"schemagraph"},
	{"internal/schematx"},
	{"internal/wire", "internal/schemafile", "internal/lang/syntax", "internal/changelog"},
	{"internal/values/datatype"},
	{"internal/lang/traversalop"},
	{"traversal"},
	{"internal/lang/signature", "internal/lang/invoke"},
	{"bolt"},
	{"datagraph"},
	{"internal/pgraph", "internal/values/codec", "internal/values/geo", "internal/testkit/valuegen"},
	{"internal/values/valueop"},
	{"datagraph/value", "internal/store"},
	{"internal/values/valuebase"},
	{"internal/budget"},
	{"internal/fault", "internal/testkit/outside", "internal/testkit/textcase", "internal/testkit/example"},
}

// beside holds the packages that use the product from outside.
var beside = []string{"tests", "clients"}

func within(path, top string) bool {
	return path == top || top != "" && strings.HasPrefix(path, top+"/")
}

// place returns a package's row, and the entry there that it belongs to.
func place(path string) (row int, top string, ok bool) {
	for row, tops := range slices.Backward(layers) { // a subpackage may have a row of its own, further down
		if i := slices.IndexFunc(tops, func(top string) bool { return within(path, top) }); i >= 0 {
			return row, tops[i], true
		}
	}
	return 0, "", false
}

// list returns, for each package, what a template of go list gives.
func list(t *testing.T, template, pattern string) map[string][]string {
	output, err := exec.Command("go", "list", "-f", "{{.ImportPath}} "+template, pattern).Output()
	if err != nil {
		t.Fatal(err)
	}
	all := map[string][]string{}
	for line := range strings.Lines(string(output)) {
		fields := strings.Fields(line)
		all[local(fields[0])] = fields[1:]
	}
	return all
}

func local(path string) string { return strings.TrimPrefix(strings.TrimPrefix(path, module), "/") }

func TestImportsPointDown(t *testing.T) {
	for path, imports := range list(t, `{{join .Imports " "}}`, "./...") {
		if slices.ContainsFunc(beside, func(top string) bool { return within(path, top) }) {
			continue
		}
		row, top, ok := place(path)
		if !ok {
			t.Errorf("%s has no place among the layers", path)
			continue
		}
		for _, imported := range imports {
			if strings.HasPrefix(imported, "go.etcd.io/bbolt") && top != "bolt" {
				t.Errorf("%s imports bbolt", path)
			}
			if !within(imported, module) {
				continue
			}
			if theirRow, theirTop, ok := place(local(imported)); !ok || theirRow <= row && theirTop != top {
				t.Errorf("%s imports %s, which is not below it", path, imported)
			}
		}
	}
}

func TestEmbeddingPullsInNoServerOrCommand(t *testing.T) {
	for _, dependency := range list(t, `{{join .Deps " "}}`, ".")[""] {
		for _, unwanted := range []string{"net/http", "websocket", "cobra", "prometheus", "gremlin-go", "x/crypto/"} {
			if strings.Contains(dependency, unwanted) && !strings.HasPrefix(dependency, "vendor/") {
				t.Errorf("the embedded API depends on %s", dependency)
			}
		}
	}
}
