package drivers

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis/internal/testkit/outside"
	"github.com/trellis/trellis/tests/internal/binary"
)

func TestMain(m *testing.M) { binary.Main(m) }

// The stories know these.
const user, password = "ada", "open: sesame"

const patience = 3 * time.Minute

// quickJVM suits a program that runs for seconds.
var quickJVM = []string{"-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"}

func serveWithPassword(t *testing.T) *binary.Server {
	users := filepath.Join(t.TempDir(), "users")
	binary.Shell{Stdin: password + "\n"}.Run(t, "user", user, "--role", "admin", "--users", users)
	return binary.Serve(t, "--data", t.TempDir(), "--users", users)
}

// tell runs a story on a new server, and checks that it reached its end.
func tell(t *testing.T, story func(server *binary.Server)) {
	t.Parallel()
	server := serveWithPassword(t)
	story(server)
	checkEnding(t, server)
}

func checkEnding(t *testing.T, server *binary.Server) {
	got := binary.Shell{Env: []string{"TRELLIS_PASSWORD=" + password}}.Run(t, "query", "--url", server.URL, "--user", user,
		"['person', 'number', 'kept', 'dropped', 'city'].collect { g.V().hasLabel(it).count().next() }.join(' ')")
	if want := "2 5000 1 0 1"; !strings.HasSuffix(got, want) {
		t.Errorf("the story left the counts %s, want %s", got, want)
	}
	if server.Stop(); strings.Contains(server.Log(), "level=ERROR") {
		t.Errorf("the server logged:\n%s", server.Log())
	}
}

// program is an interpreter that finds one version of a driver.
type program struct {
	command, env []string
}

func python(t *testing.T, version string) program {
	path := outside.Tool(t, "python/gremlin-"+version) + string(os.PathListSeparator) + outside.Tool(t, "python/common")
	return program{command: []string{"python3"}, env: []string{"PYTHONPATH=" + path, "PYTHONOPTIMIZE="}}
}

func node(t *testing.T, version string) program {
	return program{command: []string{"node"}, env: []string{"NODE_PATH=" + outside.Tool(t, "javascript/gremlin-"+version+"/node_modules")}}
}

func java(t *testing.T) program {
	jars := filepath.Join(outside.Tool(t, "java/driver"), "*")
	return program{command: append([]string{"java", "-Dfile.encoding=UTF-8", "-cp", jars}, quickJVM...)}
}

// run returns the output of a program that must succeed.
func (p program) run(t *testing.T, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	var stdout, stderr strings.Builder
	command := exec.CommandContext(ctx, p.command[0], append(p.command[1:], args...)...)
	command.Env, command.Stdout, command.Stderr = append(os.Environ(), p.env...), &stdout, &stderr
	command.WaitDelay = time.Second
	if err := command.Run(); err != nil {
		t.Fatalf("%v\n%s%s", err, &stdout, &stderr)
	}
	return stdout.String()
}

func TestPython(t *testing.T) {
	for _, c := range [][2]string{
		{"3.8.2", "graphbinary"}, {"3.8.2", "graphson3"}, {"3.8.2", "graphson2"}, {"3.7.2", "graphbinary"}, {"3.6.8", "graphbinary"},
	} {
		t.Run(c[0]+"-"+c[1], func(t *testing.T) {
			driver := python(t, c[0])
			tell(t, func(server *binary.Server) { driver.run(t, "story.py", server.URL, c[0], c[1]) })
		})
	}
}

func TestJavaScript(t *testing.T) {
	for _, c := range [][2]string{{"3.8.2", "default"}, {"3.7.4", "default"}, {"3.6.4", "default"}, {"3.6.4", "graphbinary"}} {
		t.Run(c[0]+"-"+c[1], func(t *testing.T) {
			driver := node(t, c[0])
			tell(t, func(server *binary.Server) { driver.run(t, "story.cjs", server.URL, c[0], c[1]) })
		})
	}
}

func TestJava(t *testing.T) {
	driver := java(t)
	tell(t, func(server *binary.Server) { driver.run(t, "Story.java", server.URL) })
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// lines returns those that are not empty.
func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}
