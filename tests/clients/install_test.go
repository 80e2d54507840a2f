package clients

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

var root = must(filepath.Abs("../.."))

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// project is a user's folder. Nothing that runs there may use the network.
type project struct {
	dir string
	env []string
}

func (p project) try(t *testing.T, command ...string) (stdout, stderr string, err error) {
	ctx, cancel := context.WithTimeout(t.Context(), 4*time.Minute)
	defer cancel()
	var out, errs strings.Builder
	c := exec.CommandContext(ctx, command[0], command[1:]...)
	c.Dir, c.Stdout, c.Stderr, c.WaitDelay = p.dir, &out, &errs, time.Second
	c.Env = append(c.Environ(), p.env...)
	err = c.Run()
	return strings.ReplaceAll(out.String(), "\r\n", "\n"), errs.String(), err
}

func (p project) run(t *testing.T, command ...string) string {
	t.Helper()
	stdout, stderr, err := p.try(t, command...)
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", command[0], err, stdout, stderr)
	}
	return stdout
}

// copyOf copies a folder, so that building there leaves the original alone.
func copyOf(t *testing.T, folder string) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	return dir
}

// exampleProject starts a project with a client's examples.
func exampleProject(t *testing.T, language string, env ...string) project {
	return project{copyOf(t, filepath.Join(root, "clients", language, "example")), env}
}

func pathList(paths ...string) string { return strings.Join(paths, string(os.PathListSeparator)) }

func testdata(name string) string { return must(filepath.Abs(filepath.Join("testdata", name))) }

func TestGo(t *testing.T) {
	t.Parallel()
	p := exampleProject(t, "go", "GOPROXY=off", "GOWORK=")
	p.run(t, "go", "mod", "init", "example")
	p.run(t, "go", "work", "init", ".", root)
	checkExample(t, p, "go", "run", ".")
	checkReport(t, goTour(t, binary.Serve(t, "--memory").URL))
}

func TestPython(t *testing.T) {
	common := outside.Tool(t, "python/common")
	t.Parallel()
	installed := t.TempDir()
	project{env: []string{"PYTHONPATH=" + common}}.run(t, "python3", "-m", "pip", "install", "--disable-pip-version-check",
		"--no-index", "--no-deps", "--no-build-isolation", "--target", installed, copyOf(t, filepath.Join(root, "clients/python")))
	if _, err := os.Stat(filepath.Join(installed, "trellis_client", "py.typed")); err != nil {
		t.Errorf("type checkers would ignore the package: %v", err)
	}
	for _, version := range []string{"3.8.2", "3.7.2"} {
		t.Run(version, func(t *testing.T) {
			p := exampleProject(t, "python", "PYTHONPATH="+pathList(installed, outside.Tool(t, "python/gremlin-"+version), common))
			checkExample(t, p, "python3", "example.py")
			checkTour(t, p, pythonName, "python3", testdata("tour.py"))
			checkFixture(t, p)
		})
	}
}

func checkFixture(t *testing.T, p project) {
	pytest := func(env ...string) string {
		stdout, stderr, _ := project{p.dir, append(env, p.env...)}.try(t, "python3", "-m", "pytest", "--strict-markers", "-q", "test_garden.py", "test_flags.py")
		return stdout + stderr
	}
	badFlag := "import pytest\n@pytest.mark.trellis('--nonsense')\ndef test_flag(trellis_server): pass\n"
	if err := os.WriteFile(filepath.Join(p.dir, "test_flags.py"), []byte(badFlag), 0o600); err != nil {
		t.Fatal(err)
	}
	// The server would not start if it saw TRELLIS_USERS.
	got := pytest("TRELLIS_TEST_BINARY="+binary.Path(t), "TRELLIS_USERS=missing")
	if !strings.Contains(got, "2 passed") || !strings.Contains(got, "1 error") || !strings.Contains(got, "unknown flag: --nonsense") {
		t.Errorf("want two passes, and the server's own words for the bad flag:\n%s", got)
	}
	if got := pytest("TRELLIS_TEST_BINARY=" + filepath.Join(p.dir, "missing")); !strings.Contains(got, "put trellis on PATH") {
		t.Errorf("without a binary:\n%s", got)
	}
}

func TestJavaScript(t *testing.T) {
	outside.Tool(t, "javascript")
	t.Parallel()
	for _, version := range []string{"3.8.2", "3.7.4"} {
		t.Run(version, func(t *testing.T) {
			p := exampleProject(t, "js", "npm_config_cache="+t.TempDir(), "npm_config_update_notifier=false")
			p.run(t, "npm", "install", "--prefix", p.dir, "--offline", "--no-audit", "--legacy-peer-deps", "--install-links", filepath.Join(root, "clients/js"))
			modules := filepath.Join(p.dir, "node_modules")
			if err := os.Symlink(outside.Tool(t, "javascript/gremlin-"+version+"/node_modules/gremlin"), filepath.Join(modules, "gremlin")); err != nil {
				t.Fatal(err)
			}
			checkExample(t, p, "node", "example.mjs")
			p.env = append(p.env, "NODE_PATH="+modules)
			checkTour(t, p, javaScriptName, "node", testdata("tour.cjs"))
		})
	}
}

func TestJava(t *testing.T) {
	repository, driver := copyOf(t, outside.Tool(t, "maven/repository")), outside.Tool(t, "java/driver")
	t.Parallel()
	const quick = "-Xmx512m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
	p := exampleProject(t, "java", "MAVEN_OPTS="+quick, "JDK_JAVA_OPTIONS="+quick)
	p.run(t, "mvn", "--quiet", "--batch-mode", "--offline", "-Dmaven.repo.local="+repository, "--file", copyOf(t, filepath.Join(root, "clients/java")), "install")
	jars := must(filepath.Glob(filepath.Join(repository, "trellis/trellis-client/*/*.jar")))
	classes := pathList(append(jars, filepath.Join(driver, "*"))...)
	checkExample(t, p, "java", "-cp", classes, "Example.java")
	checkTour(t, p, javaName, "java", "-cp", classes, testdata("Tour.java"))
}
